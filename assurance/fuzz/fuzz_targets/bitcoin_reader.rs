//! Any bytes as a Bitcoin transaction, and as a block, beside the `bitcoin` crate.
//!
//! simval reads as Bitcoin Core does, which differs from the crate in the two ways that are named below. A third is
//! beyond the size of a case: the crate refuses more than 4 MB, where Core refuses only a length above 2^25.

#![no_main]

use bitcoin::consensus::{deserialize, deserialize_partial, serialize};
use bitcoin::hashes::Hash;
use bitcoin::{Block, TxIn, TxOut};
use simval_consensus::{Chain, Flaw};
use simval_fuzz::chain::{block_after, genesis};
use simval_fuzz::counts::{count, expect};
use simval_fuzz::readers::{COMMON_FLAWS, count_answer, is_list, reads_block};
use simval_fuzz::{start, within_memory};
use simval_primitives::Reader;
use simval_primitives::bitcoin::{HEADER_LEN, Transaction};
use simval_testkit::{random_transaction, rng};

const BLOCKS: &str = "Bitcoin's blocks";
const DIFFERENCES: &str = "differences from the bitcoin crate";

/// The crate takes the count of no outputs for an unknown flag.
const NOTHING_AT_ALL: &str = "only we read no inputs and no outputs";
/// With no input, no witness can be there, and Core refuses a flag that announces none.
const FLAG_WITHOUT_INPUTS: &str = "only it reads a witness flag with no inputs";

fn init() {
    let transactions = Vec::from_iter((0..6).map(|seed| random_transaction(&mut rng(seed)).transaction));
    let blocks = (0..3).map(|len| serialize(&block_after(&genesis(), 0, transactions[..len].to_vec())));
    start("bitcoin_reader", transactions.iter().chain(&genesis().txdata).map(serialize).chain(blocks));
    expect(BLOCKS, ["accepted", "refused"]);
    expect(DIFFERENCES, [NOTHING_AT_ALL, FLAG_WITHOUT_INPUTS]);
}

fn assert_same(ours: &Transaction, theirs: &bitcoin::Transaction) {
    let inputs = ours.inputs().map(|input| TxIn {
        previous_output: bitcoin::OutPoint::new(
            Hash::from_byte_array(*input.previous_txid),
            input.previous_index,
        ),
        script_sig: input.script_sig.to_vec().into(),
        sequence: bitcoin::Sequence(input.sequence),
        witness: Vec::from_iter(input.witness.items()).into(),
    });
    let outputs = ours.outputs().map(|output| TxOut {
        value: bitcoin::Amount::from_sat(output.value),
        script_pubkey: output.script.to_vec().into(),
    });
    assert!(inputs.eq(theirs.input.iter().cloned()) && outputs.eq(theirs.output.iter().cloned()));
    let outline = ours.outline();
    assert_eq!(
        (outline.version, outline.lock_time, outline.txid.compute().to_bytes(), ours.weight()),
        (
            theirs.version.0 as u32,
            theirs.lock_time.to_consensus_u32(),
            theirs.compute_txid().to_byte_array(),
            theirs.weight()
        )
    );
}

/// Compares the two on the front of `bytes`, and passes over what simval has read. Gives its flaw, and the difference.
fn compare(bytes: &mut &[u8]) -> (Option<Flaw>, Option<&'static str>) {
    let mut reader = Reader::new(bytes);
    let ours = within_memory(0, || Transaction::read(&mut reader)).map_err(|error| error.flaw);
    let difference = match (&ours, deserialize_partial::<bitcoin::Transaction>(bytes)) {
        (Ok(ours), Ok((theirs, len))) => {
            assert_eq!(reader.offset(), len);
            assert_same(ours, &theirs);
            None
        }
        (Err(_), Err(_)) => None,
        (Ok(ours), Err(_)) if matches!(ours.bytes(), [_, _, _, _, 0, 0, _, _, _, _]) => Some(NOTHING_AT_ALL),
        (Err(Flaw::EmptyWitnesses), Ok((theirs, _))) if theirs.input.is_empty() => Some(FLAG_WITHOUT_INPUTS),
        (ours, theirs) => panic!("{ours:?}, but the crate has {theirs:?}"),
    };
    difference.into_iter().for_each(|name| count(DIFFERENCES, name));
    *bytes = reader.rest();
    (ours.err(), difference)
}

fn check(bytes: &[u8]) {
    count_answer("Bitcoin's transactions", &COMMON_FLAWS, compare(&mut { bytes }).0);

    let (ours, mut differs) = (reads_block(Chain::Bitcoin, bytes, &[0; 9]), false);
    let skip = |bytes: &mut &[u8]| {
        let (flaw, difference) = compare(bytes);
        differs |= difference.is_some();
        flaw.is_none()
    };
    assert_eq!(ours, bytes.get(HEADER_LEN..).is_some_and(|rest| is_list(rest, skip)));
    assert!(differs || ours == deserialize::<Block>(bytes).is_ok());
    count(BLOCKS, if ours { "accepted" } else { "refused" });
}

libfuzzer_sys::fuzz_target!(init: init(), |bytes: &[u8]| check(bytes));
