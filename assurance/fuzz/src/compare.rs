//! Comparisons with the oracle, and the counts of their results.

use std::cell::RefCell;

use simval_bitmachine::Machine;
use simval_language::{CostWindow, Node, ProgramError, Workspace};
use simval_testkit::{Case, Input, Program, assert_agreement, assert_analysis_agreement};

use crate::counts::{count, excuse, expect};

/// In milli weight units. Dearer programs would take most of the time, so they get no padding and must be refused.
const COST_MAX: u32 = 50_000_000;

const RESULT: &str = "results";

/// For the walker and for flat code: how its runs ended, and the jets of its valid programs, all of which have run.
const ENGINES: [[&str; 2]; 2] = [
    ["runs on the walker", "jets in valid programs on the walker"],
    ["runs as flat code", "jets in valid programs as flat code"],
];

const RUN_RESULTS: [&str; 4] = ["OK", "EXEC_JET", "EXEC_ASSERT", "ANTIDOS"];

/// What the taproot rules add to libsimplicity's results.
const TAPROOT_RESULTS: [&str; 6] = [
    "NOT_SIMPLICITY",
    "WITNESS_MALLEATED",
    "WRONG_CONTROL_SIZE",
    "PROGRAM_MISMATCH",
    "WRONG_LENGTH",
    "PADDING_NONZERO",
];

thread_local! {
    static SCRATCH: RefCell<(Workspace, Machine)> = RefCell::default();
}

/// Lists every result of a spend, and every jet on each engine.
pub fn expect_results() {
    expect(RESULT, (-48..=0).step_by(2).map(simval_oracle::name).chain(TAPROOT_RESULTS));
    excuse(RESULT, "AMR", "no spend demands an AMR, only a C caller can; the roots themselves are compared");
    for [runs, jets] in ENGINES {
        expect(runs, RUN_RESULTS);
        expect(jets, crate::jet_names());
    }
}

/// Compares all inputs with the oracle, batched and not, and returns their results.
pub fn compare(case: &Case) -> Vec<&'static str> {
    let results = assert_agreement(case);
    results.iter().for_each(|result| count(RESULT, result));
    results
}

/// Compares the analysis of `program`, and if that passes, a spend whose commitment and padding are made to fit.
pub fn compare_program(program: &Program) -> Result<(), ProgramError> {
    SCRATCH.with_borrow_mut(|(workspace, machine)| {
        let bounds =
            assert_analysis_agreement(program, workspace).inspect_err(|error| count(RESULT, error.name()))?;
        let decoded = workspace.decode(&program.code, simval_jets::bitcoin::jets()).expect("it was decoded before");
        let mut input = Input::committing_to(decoded.cmr().to_bytes(), program, 0);
        if bounds.cost.0 <= COST_MAX {
            input.pad_for(bounds.cost);
        }
        let result = compare(&Case::new([input]))[0];
        if RUN_RESULTS.contains(&result) {
            let bounded = decoded
                .infer_types()
                .and_then(|typed| {
                    typed.read_witness(&program.witness)?.check_sharing()?.check_bounds(CostWindow::WIDEST)
                })
                .expect("it has run");
            let [runs, jets] = ENGINES[usize::from(machine.compiles(&bounded, simval_jets::bitcoin::jets()))];
            count(runs, result);
            for node in bounded.nodes() {
                if let (&Node::Jet(jet), "OK") = (node, result) {
                    count(jets, simval_jets::bitcoin::jets().spec(jet).name);
                }
            }
        }
        Ok(())
    })
}
