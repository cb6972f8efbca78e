//! The drop-in's client, compiled for Elements, prints the same with either library.

use std::collections::BTreeSet;
use std::ops::Range;

use bitcoin::hashes::{Hash, sha256};
use simval_oracle::Stage;
use simval_testkit::liquid::{Case, Field, Input, Issuance, TxOut, chosen_case};
use simval_testkit::{Choices, ELEMENTS_JETS, Table, damage, programs, rng};

use crate::cases::{Call, Encode, Encoder};
use crate::drop_in::assert_same_output_with;
use crate::generated::call_on;
use crate::toolchain::Library;

pub const FLAGS: &[&str] = &["-DELEMENTS"];

/// Unlike a node, it hands over the scriptSigs, and the spent outputs as they are.
#[derive(Clone)]
pub struct TestCase {
    name: String,
    case: Case,
    txid: [u8; 32],
    calls: Vec<Call>,
}

impl TestCase {
    fn new(name: impl Into<String>, mut case: Case, calls: Vec<Call>) -> Self {
        for (input, spent) in
            case.transaction.inputs.iter().zip(&mut case.spent).filter(|pair| pair.0.is_pegin)
        {
            *spent = input.pegged_in().unwrap();
        }
        Self { name: name.into(), txid: case.transaction.txid().to_byte_array(), case, calls }
    }
}

/// A null field is a null pointer.
fn field(field: &Field) -> &[u8] {
    if field.is_null() { &[] } else { &field.0 }
}

fn output(out: &mut Encoder, output: &TxOut) {
    out.bytes(field(&output.asset)).bytes(field(&output.value)).bytes(field(&output.nonce));
    out.bytes(&output.script).bytes(&output.surjection_proof).bytes(&output.range_proof);
}

impl Encode for TestCase {
    fn name(&self) -> &str {
        &self.name
    }

    fn calls(&self) -> &[Call] {
        &self.calls
    }

    fn transaction(&self, out: &mut Encoder) {
        let Case { transaction, spent, .. } = &self.case;
        out.bytes(&[]).bytes(&[]).bytes(&self.txid).number(transaction.version).number(transaction.lock_time);
        out.number(spent.len() as u64);
        for (input, spent) in transaction.inputs.iter().zip(spent) {
            output(
                out.bytes(&input.txid).number(input.vout).number(input.sequence).bytes(&input.script_sig),
                spent,
            );
            out.bytes(if input.is_pegin { &input.pegin_witness[2] } else { &[] });
            let issuance = input.issuance.as_ref().map(|Issuance { blinding_nonce, entropy, amounts }| {
                [&blinding_nonce[..], entropy, field(&amounts[0]), field(&amounts[1])]
            });
            issuance.unwrap_or_default().into_iter().for_each(|part| _ = out.bytes(part));
            out.bytes(&input.issuance_proofs[0]).bytes(&input.issuance_proofs[1]);
            out.annex(input.annex().map(|annex| &annex[1..]));
        }
        out.number(transaction.outputs.len() as u64);
        transaction.outputs.iter().for_each(|each| output(out, each));
    }
}

/// The call that a node makes for the first input of each vector, where it makes one.
pub fn vectors() -> Vec<TestCase> {
    let convert = |(name, result, mut case): (&str, &str, Case)| {
        let bytes = case.serialised();
        let (index, spend) = bytes.spending().spends().next()?;
        let call =
            Call { min_cost: 0, genesis: Some(case.genesis.to_byte_array()), ..Call::of(index, spend)? };
        let is_the_nodes = ["WITNESS_MALLEATED", "PROGRAM_MISMATCH", "WRONG_LENGTH"].contains(&result);
        case.transaction.inputs.iter_mut().for_each(|input| input.script_sig.clear());
        (!is_the_nodes).then(|| TestCase::new(name, case, vec![call.expecting(result)]))
    };
    simval_testkit::vectors::liquid().into_iter().filter_map(convert).collect()
}

/// Makes a field null, or starts it with a byte that no parser lets through.
fn make_odd(field: &mut Field, choices: &mut Choices) {
    match choices.below(5) {
        0 => *field = Field::default(),
        1 => *field = Field::prefixed(choices.pick(&[0, 2, 3, 8, 9, 10, 11, 0x80, 0xff]), &choices.bytes(32)),
        _ => {}
    }
}

/// For each jet a program that demands what libsimplicity sees of a transaction with such fields.
pub fn odd_transactions(seeds: Range<u64>) -> Vec<TestCase> {
    let case = |seed: u64| {
        let choices = &mut Choices::random(&mut rng(seed));
        let mut case = chosen_case((0..3).map(Input::pay_to_key), choices);
        for TxOut { asset, value, nonce, .. } in case.spent.iter_mut().chain(&mut case.transaction.outputs) {
            [asset, value, nonce].into_iter().for_each(|field| make_odd(field, choices));
        }
        for input in &mut case.transaction.inputs {
            input
                .issuance
                .iter_mut()
                .flat_map(|issuance| &mut issuance.amounts)
                .for_each(|field| make_odd(field, choices));
            input.vout |= choices.pick(&[0, 1 << 30, 1 << 31]);
        }
        let index = seed as usize % 3;
        let control_block =
            [vec![choices.byte()], choices.bytes(32 + 32 * [0, 1, 2, 128][seed as usize % 4])].concat();
        let ask = |&jet| {
            let observation = [(index, jet, case.aimed_input(jet, choices))];
            // A jet can see the leaf, so that is fixed first.
            case.edit_stack(index, |stack| stack[3] = control_block.clone());
            let first = call_on(Table::Liquid, &case.checks(&observation)[0]);
            case.edit_stack(index, |stack| stack[2] = first.script.into());
            let (program, genesis) =
                (case.checks(&observation).remove(0), Some(case.genesis.to_byte_array()));
            let call =
                Call { index: index as u32, control_block: control_block.clone(), program, genesis, ..first };
            let spec = Table::Liquid.jets().spec(jet);
            let takes_context =
                Table::Liquid.jets().types().size(Table::Liquid.jets().arrow(jet).source).bits() > 800;
            let can_fail = takes_context || spec.name.contains("check_lock") || spec.name == "build_taptweak";
            if can_fail { call } else { call.expecting("OK") }
        };
        let calls = ELEMENTS_JETS.iter().map(ask).collect();
        TestCase::new(format!("odd transaction {seed}"), case, calls)
    };
    seeds.map(case).collect()
}

fn assert_same_output(cases: &[TestCase], library: Library, threads: &str) -> BTreeSet<&'static str> {
    assert_same_output_with(FLAGS, cases, library, threads)
}

#[test]
fn vectors_and_edges_reach_every_error_number_through_both_libraries() {
    let program = programs::wide_copies(10, 40);
    let (call, found) =
        (call_on(Table::Liquid, &program), Table::Liquid.analyse(&program.code, &[], Stage::Bound, true).1);
    let least = i64::from(found.cost.div_ceil(1000));
    let edges = vec![
        Call { min_cost: least - 1, budget: least, ..call.clone() }.expecting("OK"),
        Call { min_cost: least, ..call.clone() }.expecting("OVERWEIGHT"),
        Call { min_cost: i64::MAX, ..call.clone() }.expecting("OVERWEIGHT"),
        Call { budget: 1 << 32, amr: Some(found.amr), ..call.clone() }.expecting("OK"),
        Call { budget: 0, amr: Some(found.ihr), ..call }.expecting("AMR"),
    ];
    let cases = [vectors(), vec![TestCase::new("edges", Case::pay_to_keys(0..1), edges)]].concat();
    let every_result = BTreeSet::from_iter((-48..=0).step_by(2).map(simval_oracle::name));
    assert_eq!(assert_same_output(&cases, Library::Static, "1"), every_result);
    assert_eq!(assert_same_output(&cases, Library::Shared, "2"), every_result);
}

#[test]
fn eight_threads_see_fields_that_no_parser_lets_through_as_libsimplicity_does() {
    assert_same_output(&odd_transactions(0..40), Library::Shared, "8");
}

#[test]
fn random_programs_get_the_same_errors_and_roots() {
    let (rng, mut calls) = (&mut rng(0), Vec::new());
    for _ in 0..60 {
        let program = Table::Liquid.random_program(rng);
        calls.extend((0..4).map(|_| call_on(Table::Liquid, &damage(&program, rng))));
        calls.push(call_on(Table::Liquid, &program));
    }
    let cases = [TestCase::new("programs", Case::pay_to_keys(0..1), calls)];
    assert!(assert_same_output(&cases, Library::Shared, "2").len() > 10);
}

#[test]
fn the_callers_word_counts_for_script_sigs_the_txid_and_each_calls_genesis() {
    let demand = |jet, digest: [u8; 32]| {
        let mut call = call_on(Table::Liquid, &Table::Liquid.digest_check(jet));
        call.program.witness = digest.into();
        call.expecting("OK")
    };
    let mut case = Case::pay_to_keys(0..1);
    case.transaction.inputs[0].script_sig = vec![0x51];
    let calls = vec![
        demand("current_script_sig_hash", sha256::Hash::hash(&[0x51]).to_byte_array()),
        demand("transaction_id", [9; 32]),
        demand("genesis_block_hash", [7; 32]),
        Call { genesis: Some([8; 32]), ..demand("genesis_block_hash", [8; 32]) },
        demand("genesis_block_hash", [8; 32]).expecting("EXEC_JET"),
    ];
    assert_same_output(
        &[TestCase { txid: [9; 32], ..TestCase::new("trust", case, calls) }],
        Library::Shared,
        "1",
    );
}

#[test]
fn jets_treat_an_index_out_of_range_alike() {
    let (choices, mut calls) = (&mut Choices::random(&mut rng(0)), Vec::new());
    for &jet in ELEMENTS_JETS.iter() {
        let call = call_on(
            Table::Liquid,
            &Table::Liquid.jet_calls(jet, &[Table::Liquid.jet_input(jet, choices)], 1),
        );
        calls.extend([2, 3, u32::MAX].map(|index| Call { index, ..call.clone() }));
    }
    let full = TestCase::new("jets", Case::pay_to_keys(0..3), calls);
    let mut empty = TestCase { name: "jets on nothing".into(), ..full.clone() };
    (empty.case.transaction, empty.case.spent) = Default::default();
    let results = assert_same_output(&[full, empty], Library::Shared, "1");
    assert!(results.contains("OK") && results.contains("EXEC_JET"));
}
