//! Seeded cases, and those at the edges of the drop-in's contract.

use rand::Rng;
use simval_oracle::Stage;
use simval_testkit::{Case, Input, Op, Program, Table, programs};
use simval_testkit::{damage, jet_code, pack, random_jet_input, random_program, random_transaction, rng};

use crate::cases::{Call, TestCase};

/// A call with room for any cost.
pub fn call_on(table: Table, program: &Program) -> Call {
    Call {
        control_block: vec![0xbe; 33],
        script: table.analyse(&program.code, &program.witness, Stage::Decode, false).1.cmr,
        index: 0,
        min_cost: 0,
        budget: i64::MAX,
        amr: None,
        program: program.clone(),
        genesis: (table == Table::Liquid).then_some([7; 32]),
        expected: None,
    }
}

fn call_of(program: &Program) -> Call {
    call_on(Table::Bitcoin, program)
}

fn among_three_inputs(name: &str, seed: u64, calls: Vec<Call>) -> TestCase {
    TestCase { calls, ..TestCase::new(name, random_transaction(&mut rng(seed))) }
}

/// The digest that libsimplicity's jet gives at an input.
fn digest(jet: &str, case: &Case, index: usize) -> Vec<u8> {
    let code = pack(&jet_code(simval_jets::bitcoin::jets().find(jet).unwrap()));
    pack(&simval_oracle::run_jet(&code, &[], 256, (&case.transaction, &case.spent, index)).unwrap())
}

/// Its first input is valid only if it sees the scriptSig of its second, which is no Simplicity spend.
pub fn sees_a_script_sig() -> Case {
    let input = Input::new(&Table::Bitcoin.digest_check("input_script_sigs_hash"), 0);
    let mut case = Case::new([input.clone(), Input { stack: Vec::new(), ..input }]);
    case.transaction.input[1].script_sig = vec![0x51].into();
    let seen = digest("input_script_sigs_hash", &case, 0);
    case.edit_stack(0, |stack| stack[0] = seen);
    case
}

/// Random programs, whole and damaged.
pub fn random_programs(seeds: std::ops::Range<u64>) -> Vec<TestCase> {
    let case = |seed| {
        let mut rng = rng(seed);
        let program = random_program(&mut rng);
        let calls = (0..4).map(|_| call_of(&damage(&program, &mut rng))).chain([call_of(&program)]).collect();
        among_three_inputs(&format!("program {seed}"), seed, calls)
    };
    seeds.map(case).collect()
}

/// Between them these three digests cover every field of the raw structures.
pub fn environments(seeds: std::ops::Range<u64>) -> Vec<TestCase> {
    let case = |seed: u64| {
        let (mut case, index) = (random_transaction(&mut rng(seed)), seed as usize % 3);
        let path_len = [0, 1, 2, 127, 128][seed as usize % 5];
        let control_block =
            Vec::from_iter((0..33 + 32 * path_len).map(|at| (37 * seed + at + at / 256) as u8));
        let mut ask = |jet| {
            let mut call = Call {
                index: index as u32,
                control_block: control_block.clone(),
                ..call_of(&Table::Bitcoin.digest_check(jet))
            };
            case.edit_stack(index, |stack| {
                stack[2..4].clone_from_slice(&[call.script.to_vec(), control_block.clone()])
            });
            let wrong = call.clone().expecting("EXEC_JET");
            call.program.witness = digest(jet, &case, index);
            [call.expecting("OK"), wrong]
        };
        let mut calls = ["sig_all_hash", "input_script_sigs_hash"].map(&mut ask).concat();
        let (txid, mut asks_txid) =
            (rng(seed).random::<[u8; 32]>(), call_of(&Table::Bitcoin.digest_check("transaction_id")));
        asks_txid.program.witness = txid.to_vec();
        calls.push(asks_txid.expecting("OK"));
        TestCase { name: format!("environment {seed}"), case, txid, calls }
    };
    seeds.map(case).collect()
}

/// Every jet at the last input, just past it and far past it, and in a transaction that has nothing.
pub fn jets_at_any_index() -> Vec<TestCase> {
    let (mut rng, mut calls) = (rng(0), Vec::new());
    for jet in simval_jets::bitcoin::jets().ids() {
        let call = call_of(&programs::jet_calls(jet, &[random_jet_input(jet, &mut rng)], 1));
        calls.extend([2, 3, u32::MAX].map(|index| Call { index, ..call.clone() }));
    }
    let full = among_three_inputs("jets", 0, calls);
    let mut empty = TestCase { name: "jets on nothing".into(), ..full.clone() };
    (empty.case.transaction.input, empty.case.transaction.output, empty.case.spent) = Default::default();
    empty.calls.retain(|call| call.index == 2);
    vec![full, empty]
}

/// The ends of the window of costs, and the AMR's place in the order of errors.
pub fn contract_edges() -> Vec<TestCase> {
    const BUDGET_MAX: i64 = 4_000_050;
    let mut calls = Vec::new();
    for program in
        [Program { code: vec![0x24], witness: vec![] }, whole_cost(), programs::wide_copies(10, 40)]
    {
        let (call, found) = (
            call_of(&program),
            simval_oracle::analyse(&program.code, &program.witness, Stage::Bound, true).1,
        );
        let least = i64::from(found.cost.div_ceil(1000));
        for (min_cost, budget, result) in [
            (0, 0, "EXEC_BUDGET"),
            (0, least - 1, "EXEC_BUDGET"),
            (least - 1, least - 1, "EXEC_BUDGET"),
            (0, least, "OK"),
            (least - 1, least, "OK"),
            (least, least, "OVERWEIGHT"),
            (0, BUDGET_MAX + 1, "OK"),
            (0, 1 << 32, "OK"),
            (1 << 32, 1 << 33, "OVERWEIGHT"),
            (i64::MAX, i64::MAX, "OVERWEIGHT"),
        ] {
            calls.push(Call { min_cost, budget, ..call.clone() }.expecting(result));
        }
        let (right, wrong) =
            (Call { amr: Some(found.amr), ..call.clone() }, Call { amr: Some(found.ihr), ..call });
        let longer = Program { witness: [program.witness, vec![0]].concat(), code: program.code };
        calls.extend([
            right.clone().expecting("OK"),
            Call { budget: 0, ..right }.expecting("EXEC_BUDGET"),
            wrong.clone().expecting("AMR"),
            Call { budget: 0, ..wrong.clone() }.expecting("AMR"),
            Call { script: [0; 32], ..wrong.clone() }.expecting("CMR"),
            Call { program: longer, ..wrong }.expecting("WITNESS_TRAILING_BYTES"),
        ]);
    }
    calls.push(call_of(&programs::branching_loop(1 << 30, 0)).expecting("EXEC_BUDGET"));
    vec![among_three_inputs("edges", 0, calls)]
}

/// A program whose cost is a whole number of weight units, and so lies on the ends of a window.
fn whole_cost() -> Program {
    let injections = |times| {
        programs::assemble(|a| {
            let unit = a.add(Op::Unit);
            let all = (0..times).fold(unit, |all, _| a.add(Op::InjL(all)));
            let end = a.add(Op::Unit);
            a.chain(&[all, end])
        })
    };
    let cost = |program: &Program| simval_oracle::analyse(&program.code, &[], Stage::Bound, false).1.cost;
    (1..=1000)
        .map(injections)
        .find(|program| cost(program) % 1000 == 0)
        .expect("an injection costs 101, which is coprime to 1000")
}
