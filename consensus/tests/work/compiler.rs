//! The compiler to flat code, and the runs of what it makes or gives up.

use simval_bitmachine::{Engine, Machine};
use simval_jets::Context;
use simval_language::{CostWindow, Workspace};
use simval_platform::work::Work::{CompilerStep, MovedWord, SlotWord};
use simval_platform::work::{Counts, counted};
use simval_testkit::{Case, Program, Table, assert_agreement, programs};

const TABLE: Table = Table::Bitcoin;

/// The work of a valid program's run, and its number of nodes, by default and under `SIMVAL_ENGINE=flat`.
fn runs(program: &Program) -> [(Counts, u64); 2] {
    let (case, mut workspace) = (Case::of(program), Workspace::default());
    assert_eq!(assert_agreement(&case), ["OK"]);
    let typed = workspace.decode(&program.code, TABLE.jets()).unwrap().infer_types().unwrap();
    let shared = typed.read_witness(&program.witness).unwrap().check_sharing().unwrap();
    let bounded = shared.check_bounds(CostWindow::WIDEST).unwrap();
    [Engine::Faster, Engine::Flat].map(|engine| {
        case.serialised().with_env(0, Default::default(), |env| {
            let run = || Machine::with_engine(engine).run(&bounded, &mut Context::new(env).unwrap()).unwrap();
            (counted(run).1, bounded.nodes().len() as u64)
        })
    })
}

#[test]
fn slots_are_paid_for_before_they_are_zeroed() {
    // Unmetered, these take 8 MiB and give up, take just under 8 MiB, and take many smaller slots.
    for program in [TABLE.wide_slots(64, 20), TABLE.wide_slots(50, 20), TABLE.wide_slots(200, 18)] {
        for (work, _) in runs(&program) {
            assert!(8 * work[SlotWord] <= 1 << 20, "{work:?}");
        }
    }
}

#[test]
fn a_run_that_could_be_long_buys_no_compiling() {
    for program in [TABLE.skipped_work(7, 20), TABLE.skipped_work(6, 60)] {
        for (work, nodes) in runs(&program) {
            assert!(work[CompilerStep] <= 6 * nodes, "{work:?} for {nodes} nodes");
        }
    }
}

#[test]
fn flat_code_does_not_copy_what_the_walker_would_leave_in_place() {
    for (log_calls, log_bits) in [(10, 18), (14, 16), (6, 20)] {
        for (work, _) in runs(&TABLE.wide_calls(log_calls, log_bits)) {
            // The walker writes the wide value and moves it once, and a call has a dozen steps.
            assert!(work[MovedWord] <= (4 << log_bits) / 64 + ((12 * 48) << log_calls), "{work:?}");
        }
    }
}

/// Each level of calls would copy all the results below it again, and the walker would copy each one's padding.
#[test]
fn a_jet_that_gives_nothing_costs_no_copy_of_its_padding() {
    for (work, _) in runs(&TABLE.kept_results("input_annex_hash", 14)) {
        assert!(work[MovedWord] <= 1 << 14 && 8 * work[SlotWord] <= 512 << 10, "{work:?}");
    }
}

#[test]
fn the_walker_calls_a_jet_without_input_once_if_its_result_is_short() {
    for (work, _) in runs(&TABLE.kept_results("current_annex_hash", 14)) {
        assert!(work[MovedWord] <= 1, "{work:?}");
    }
}

#[test]
fn the_meter_lets_ordinary_loops_be_compiled() {
    for (work, _) in runs(&programs::branching_loop(1000, 1)) {
        assert!(work[MovedWord] >= 1000, "{work:?}");
    }
}
