//! Any bytes as an Elements transaction, beside the oracle's reader and the `elements` crate. If the outputs that it
//! spends follow, its spends are compared too.
//!
//! The crate parses points and proofs, which the node's parser does not look into. Each such difference is named below.
//! One more is beyond the size of a case: the crate refuses more than 7,936 inputs or 16,666 outputs.

#![no_main]

use bitcoin::consensus::serialize;
use elements::confidential::{Asset, Nonce, Value};
use elements::encode::{Decodable, deserialize, deserialize_partial};
use elements::{PeginWitness, RangeProof, SurjectionProof};
use simval_consensus::Flaw;
use simval_fuzz::counts::{count, counting_runs, expect};
use simval_fuzz::readers::{COMMON_FLAWS, count_answer};
use simval_fuzz::{compare_liquid, expect_results, start, within_memory};
use simval_platform::Digest;
use simval_primitives::Reader;
use simval_primitives::liquid::{self as ours, Encoded};
use simval_testkit::liquid::{Case, Field, Issuance, Transaction, TxIn, TxOut, genesis};
use simval_testkit::{Choices, Table, rng, vectors};

const CRATE: &str = "Liquid's transactions beside the elements crate";
const SAME: &str = "both read it";
const NULL_OUTPUT: &str = "only it reads a null asset or value";
const NONCE: &str = "only we read a nonce off the curve";
const COMMITMENT: &str = "only we read an asset or value off the curve";
const PROOF: &str = "only we read a proof that does not parse";
const PEGIN: &str = "only we read a pegin witness of another shape";

fn init() {
    let chosen = (0..30).map(|seed| Case::chosen(&mut Choices::random(&mut rng(seed))));
    let cases =
        vectors::liquid().into_iter().map(|vector| vector.2).chain(chosen).map(|case| case.serialised());
    start("liquid_reader", cases.map(|case| [case.transaction, case.spent].concat()));
    expect(CRATE, [SAME, NULL_OUTPUT, NONCE, COMMITMENT, PROOF, PEGIN]);
    expect_results(Table::Liquid);
}

fn field(field: impl Into<Encoded>) -> Field {
    let Encoded { first, rest, rest_len } = field.into();
    Field::prefixed(first, &Digest(rest).to_bytes()[..rest_len])
}

fn copy(view: &ours::Transaction) -> Transaction {
    let inputs = view.inputs().map(|input| TxIn {
        txid: *input.common.previous_txid,
        vout: input.common.previous_index,
        is_pegin: input.is_pegin,
        script_sig: input.common.script_sig.into(),
        sequence: input.common.sequence,
        issuance: input.issuance.map(|issuance| Issuance {
            blinding_nonce: issuance.blinding_nonce.to_bytes(),
            entropy: issuance.entropy_field.to_bytes(),
            amounts: [issuance.asset_amount, issuance.token_amount].map(field),
        }),
        issuance_proofs: input.issuance_proofs.map(Vec::from),
        stack: input.common.witness.items().map(Vec::from).collect(),
        pegin_witness: input.pegin_witness.items().map(Vec::from).collect(),
    });
    let outputs = view.outputs().map(|output| TxOut {
        asset: field(output.asset),
        value: field(output.value),
        nonce: field(output.nonce),
        script: output.script.into(),
        surjection_proof: output.surjection_proof.into(),
        range_proof: output.range_proof.into(),
    });
    let outline = view.outline();
    Transaction {
        version: outline.version,
        inputs: inputs.collect(),
        outputs: outputs.collect(),
        lock_time: outline.lock_time,
    }
}

/// Whether the crate refuses this part, which is then counted as the difference `name`.
fn refuses<T: Decodable>(part: &[u8], name: &'static str) -> bool {
    deserialize::<T>(part).inspect_err(|_| count(CRATE, name)).is_err()
}

/// Replaces each part that the crate is known to refuse. It must then read the rest.
fn without_known_differences(mut transaction: Transaction) -> Transaction {
    fn replace<T: Decodable>(field: &mut Field, explicit: Field, name: &'static str) {
        if field.is_commitment() && refuses::<T>(&field.0, name) {
            *field = explicit;
        }
    }
    fn clear<T: Decodable>(proof: &mut Vec<u8>) {
        if refuses::<T>(&serialize(proof), PROOF) {
            proof.clear();
        }
    }
    for input in &mut transaction.inputs {
        let amounts = input.issuance.iter_mut().flat_map(|issuance| &mut issuance.amounts);
        amounts.for_each(|amount| replace::<Value>(amount, Field::amount(1), COMMITMENT));
        input.issuance_proofs.iter_mut().for_each(clear::<RangeProof>);
        if refuses::<PeginWitness>(&serialize(&input.pegin_witness), PEGIN) {
            input.pegin_witness.clear();
        }
    }
    for output in &mut transaction.outputs {
        replace::<Asset>(&mut output.asset, Field::explicit([1; 32]), COMMITMENT);
        replace::<Value>(&mut output.value, Field::amount(1), COMMITMENT);
        replace::<Nonce>(&mut output.nonce, Field::default(), NONCE);
        clear::<SurjectionProof>(&mut output.surjection_proof);
        clear::<RangeProof>(&mut output.range_proof);
    }
    transaction
}

fn compare_with_crate(view: &ours::Transaction, transaction: &Transaction) {
    let Ok(theirs) = deserialize::<elements::Transaction>(view.bytes()) else {
        let rest = without_known_differences(transaction.clone()).to_bytes();
        return drop(deserialize::<elements::Transaction>(&rest).expect("no other difference is known"));
    };
    let indices = theirs.input.iter().map(|input| (input.previous_output.vout, input.is_pegin));
    assert!(indices.eq(transaction.inputs.iter().map(|input| (input.vout, input.is_pegin))));
    assert_eq!(view.outline().txid.compute().to_bytes()[..], elements::encode::serialize(&theirs.txid()));
    assert_eq!(view.weight().to_wu(), theirs.weight() as u64);
    count(CRATE, SAME);
}

fn check(bytes: &[u8]) {
    let (mut reader, mut rest) = (Reader::new(bytes), bytes);
    let view = within_memory(0, || ours::Transaction::read(&mut reader)).map_err(|error| error.flaw);
    let flaws = [&COMMON_FLAWS[..], &["UnknownPrefix", "EmptyIssuance", "NullOutput"]].concat();
    count_answer("Liquid's transactions", &flaws, view.err());
    let transaction = Transaction::read(&mut rest);
    assert_eq!(view.as_ref().ok().map(copy), transaction);
    let (Ok(view), Some(transaction)) = (view, transaction) else {
        if deserialize_partial::<elements::Transaction>(bytes).is_ok() {
            assert_eq!(view.err(), Some(Flaw::NullOutput));
            count(CRATE, NULL_OUTPUT);
        }
        return;
    };
    assert_eq!(reader.rest(), rest);
    compare_with_crate(&view, &transaction);

    let can_run = transaction.inputs.iter().all(|input| !input.is_pegin || input.pegged_in().is_some());
    assert_eq!(view.check_pegins().is_ok(), can_run);
    let spent = |input: &TxIn| {
        TxOut::read(&mut rest)
            .filter(|spent| input.is_pegin || !(spent.asset.is_null() || spent.value.is_null()))
    };
    let spent: Option<Vec<_>> = transaction.inputs.iter().map(spent).collect();
    assert_eq!(view.read_spent(&mut reader).is_ok(), spent.is_some());
    if let Some(spent) = spent.filter(|_| can_run) {
        compare_liquid(&Case { genesis: genesis(), transaction, spent });
    }
}

libfuzzer_sys::fuzz_target!(init: init(), |bytes: &[u8]| counting_runs(|| check(bytes)));
