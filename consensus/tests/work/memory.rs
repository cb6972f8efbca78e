//! What a call takes from the allocator.

use simval_consensus::{MilliWeight, Policy};
use simval_testkit::{Case, Input, Op, Program, Serialised, Table, liquid, programs, random_program, rng};

use crate::allocator::taken_by;
use crate::{judged, on_this_thread};

/// On a new thread, which has kept nothing, with and without a policy that measures each program.
#[track_caller]
fn assert_within_the_rule(case: &Serialised) {
    simval_consensus::warm_up();
    let spending = case.spending();
    let mut policy = Policy::default();
    (policy.validation, policy.allow_annex) = (on_this_thread(), true);
    (policy.max_weight, policy.max_total_cost) = (spending.weight(), Some(MilliWeight(u32::MAX)));
    let taken = std::thread::scope(|scope| {
        let by_policy = scope.spawn(|| taken_by(|| spending.check_policy(0, &policy)));
        let plain = scope.spawn(|| taken_by(|| spending.verify(&policy.validation)));
        [by_policy, plain].map(|thread| thread.join().unwrap().all)
    });
    assert!(
        taken.iter().all(|&bytes| bytes as u64 <= case.memory_allowed()),
        "{taken:?} of {}",
        case.memory_allowed()
    );
}

/// Two frames, of about 3 and then 4 million cells, so that the walker's stacks grow twice.
fn growing_frames() -> Program {
    programs::assemble(|a| {
        let word = a.add(Op::Word(vec![true; 512]));
        let levels = Vec::from_iter((0..12).scan(word, |half, _| {
            *half = a.add(Op::Pair(*half, *half));
            Some(*half)
        }));
        let narrower = a.add(Op::Pair(levels[11], levels[10]));
        let wider = a.add(Op::Pair(narrower, levels[10]));
        let steps = [narrower, wider].map(|value| {
            let unit = a.add(Op::Unit);
            a.chain(&[value, unit])
        });
        a.chain(&steps)
    })
}

#[test]
fn a_call_takes_memory_in_proportion_to_sizes_and_budgets() {
    for table in [Table::Bitcoin, Table::Liquid] {
        for program in [
            table.wide_slots(64, 20),
            table.wide_slots(7, 20),
            table.wide_slots(500, 17),
            table.wide_calls(10, 18),
            table.skipped_work(6, 20),
            table.optional_words(12, 4, &[false], 0),
            table.optional_words(12, 5, &[false], 0),
            table.optional_words(10, 10, &[false], 2),
            table.deep_and_jets(40_000, "fe_invert", 100),
            programs::deep(40_000),
            programs::witness_tree(5000),
            programs::wide_copies(20, 3),
            programs::signatures(0..40),
            growing_frames(),
            // As many nodes as the bytes can hold, and a claim of more.
            Program { code: [vec![0xf0, 0x6e, 0x84, 0x80], vec![0x77; 30_000]].concat(), witness: vec![] },
        ] {
            assert_within_the_rule(&match table {
                Table::Bitcoin => Case::of(&program).serialised(),
                Table::Liquid => liquid::Case::of(&program).serialised(),
            });
        }
    }
    (0..50).for_each(|seed| assert_within_the_rule(&Case::of(&random_program(&mut rng(seed))).serialised()));
    let unit = Program { code: vec![0x24], witness: vec![] };
    assert_within_the_rule(&Case::new((0..500).map(|seed| Input::new(&unit, seed))).serialised());
    assert_within_the_rule(&Case::pay_to_keys(0..4).serialised());
}

#[test]
fn a_liquid_output_of_data_takes_memory_in_proportion_to_its_size() {
    let (jet, first_of_first) = (Table::Liquid.jets().find("output_null_datum").unwrap(), vec![false; 64]);
    let mut case = liquid::Case::of(&Table::Liquid.jet_calls(jet, &[first_of_first], 1));
    case.transaction.outputs[0].script = [vec![0x6a], vec![0x51; 33_000]].concat();
    assert_within_the_rule(&case.serialised());
    case.transaction.outputs = vec![liquid::explicit_output(1, &[]); 5000];
    assert_within_the_rule(&case.serialised());
}

/// Cost buys up to 125 bytes of frame for a weight unit, which is more than fresh pages are worth.
#[test]
fn the_memory_that_cost_buys_is_not_taken_again_by_the_next_call() {
    for program in [growing_frames(), Table::Bitcoin.wide_slots(64, 20), Table::Bitcoin.wide_slots(7, 20)] {
        let case = Case::of(&program);
        assert_eq!(judged(&case, &on_this_thread()).0, ["OK"]);
        assert_eq!(taken_by(|| judged(&case, &on_this_thread())).large, 0);
    }
}
