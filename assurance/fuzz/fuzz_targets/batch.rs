//! Transactions full of signatures, curve equations and commitments, some of them false: batched, against one by one,
//! against the oracle.

#![no_main]

use std::collections::HashMap;
use std::sync::LazyLock;

use simval_fuzz::counts::{count, counting_runs, expect};
use simval_fuzz::{compare, expect_results, mutate_choices, start};
use simval_language::JetId;
use simval_testkit::programs::assemble;
use simval_testkit::{
    Assembler, Case, Choices, Expr, Input, Op, assert_jet_agreement, jet_input, random_jet_input, rng,
};

const CHECKS: &str = "checks put into batches";
const BATCHES: &str = "batches, by their checks";
const NAMES: [&str; 4] = ["linear_verify_1", "point_verify_1", "bip_0340_verify", "check_sig_verify"];

/// By size, and then without and with a false check. Fewer than 6 are decided one by one, and from 12 on they are halved.
const KINDS: [[&str; 2]; 4] = [
    ["1 to 5, true", "1 to 5, some false"],
    ["6 to 11, true", "6 to 11, some false"],
    ["12 to 47, true", "12 to 47, some false"],
    ["48 or more, true", "48 or more, some false"],
];

type Call = (JetId, Vec<bool>);

/// Calls that succeed. Many share a point.
static TRUE_CALLS: LazyLock<Vec<Call>> = LazyLock::new(|| {
    let (rng, case) = (&mut rng(0), Case::pay_to_keys(0..1));
    let calls = NAMES.into_iter().cycle().map(find).map(|jet| (jet, random_jet_input(jet, rng)));
    calls.filter(|(jet, input)| assert_jet_agreement(*jet, input, &case, 0)).take(1024).collect()
});

fn find(name: &str) -> JetId {
    simval_jets::bitcoin::jets().find(name).expect("the jet exists")
}

fn init() {
    start("batch", []);
    expect_results(simval_testkit::Table::Bitcoin);
    expect(CHECKS, NAMES.into_iter().chain(["commitment"]));
    expect(BATCHES, KINDS.concat());
}

/// One call in `odds` may be false.
fn call(odds: usize, choices: &mut Choices) -> Call {
    let (jet, mut input) = choices.pick(&TRUE_CALLS);
    let name = simval_jets::bitcoin::jets().spec(jet).name;
    count(CHECKS, name);
    if choices.one_in(odds) {
        let at = match (choices.below(4), name) {
            (0, _) => return (jet, jet_input(jet, choices)),
            (1, _) => choices.below(input.len()),
            // The generator's factor is off by one, up or down, so that two errors cancel under equal weights.
            (_, "linear_verify_1") => 1023,
            (_, "point_verify_1") => 768,
            _ => input.len() - 1,
        };
        input[at] ^= true;
    }
    (jet, input)
}

/// A step that fails, in one of the ways that a false check before it must outrank.
fn failure(a: &mut Assembler, choices: &mut Choices) -> Expr {
    let (bit, unit, arm) = (a.add(Op::Witness(vec![false])), a.add(Op::Unit), a.add(Op::Unit));
    let left = choices.pick(&[arm, a.add(Op::Hidden([7; 32]))]);
    let steps = [a.add(Op::Pair(bit, unit)), a.add(Op::Case(left, arm))];
    a.chain(&steps)
}

fn input(calls: usize, odds: usize, choices: &mut Choices) -> Input {
    let program = assemble(|a| {
        let mut shared = HashMap::new();
        let mut add = |op: Op| *shared.entry(op.clone()).or_insert_with(|| a.add(op));
        let mut step = |(jet, input): Call| {
            let call = Op::Comp(add(Op::Witness(input)), add(Op::Jet(jet)));
            add(call)
        };
        let mut steps: Vec<_> = (0..calls).map(|_| step(call(odds, choices))).collect();
        if choices.one_in(odds) {
            steps.insert(choices.below(calls + 1), failure(a, choices));
        }
        if steps.is_empty() { a.add(Op::Unit) } else { a.chain(&steps) }
    });
    let mut input = Input::new(&program, choices.byte().into());
    count(CHECKS, "commitment");
    if choices.one_in(odds) {
        let control_block = input.stack.last_mut().expect("a spend has items");
        match choices.below(3) {
            0 => control_block[0] ^= 1,
            1 => control_block[1 + choices.below(32)] ^= 1,
            _ => input.spent.script_pubkey.as_mut_bytes()[2 + choices.below(32)] ^= 1,
        }
    }
    // With this much budget its commitment is settled in a batch before all others.
    if choices.one_in(8) {
        input.stack.push(vec![0x50; 1000]);
    }
    input
}

fn check(bytes: &[u8]) {
    let choices = &mut Choices::new(bytes);
    let (inputs, odds) = (
        choices.pick(&[1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 5, 6, 8, 12, 16, 32]),
        choices.pick(&[1, 3, 8, 24, 64]),
    );
    let calls: Vec<_> = (0..inputs).map(|_| choices.pick(&[0, 1, 1, 1, 2, 3, 5, 11])).collect();
    let results = compare(&Case::new(calls.iter().map(|&calls| input(calls, odds, choices))));
    let checks = inputs + calls.iter().sum::<usize>();
    let has_false = results.iter().any(|result| matches!(*result, "EXEC_JET" | "PROGRAM_MISMATCH"));
    count(BATCHES, KINDS[[6, 12, 48].partition_point(|&least| least <= checks)][usize::from(has_false)]);
}

libfuzzer_sys::fuzz_target!(init: init(), |bytes: &[u8]| counting_runs(|| check(bytes)));
libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], len: usize, max: usize, seed: u32| {
    mutate_choices(data, len, max, seed, 128)
});
