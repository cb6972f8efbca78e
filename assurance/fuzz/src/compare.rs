//! Comparisons with the oracle, and the counts of their results.

use std::cell::RefCell;

use simval_bitmachine::{Engine, Machine};
use simval_consensus::ScriptSigs;
use simval_flat_proof::assert_flat_code_is_right;
use simval_jets::Context;
use simval_language::{CostWindow, Failure, Node, ProgramError, Workspace};
use simval_testkit::{Case, Input, Program, Serialised, Table, assert_agreement, liquid};

use crate::counts::{count, excuse, expect, mark_run};

/// In milli weight units. Dearer programs would take most of the time, so they get no padding and must be refused.
const COST_MAX: u32 = 50_000_000;

/// Validating flat code takes time for every bit that a node handles, so programs with more cells are left out.
const VALIDATED_CELLS_MAX: usize = 1 << 13;

const VALIDATIONS: &str = "flat code against the semantics";

/// The groups of one chain's counts.
struct Groups {
    results: &'static str,
    /// For the walker and for flat code: how its runs ended, and the jets of its valid programs, all of which have run.
    engines: [[&'static str; 2]; 2],
}

macro_rules! groups {
    ($chain:literal) => {
        Groups {
            results: concat!($chain, " results"),
            engines: [
                [
                    concat!($chain, " runs on the walker"),
                    concat!($chain, " jets in valid programs on the walker"),
                ],
                [
                    concat!($chain, " runs as flat code"),
                    concat!($chain, " jets in valid programs as flat code"),
                ],
            ],
        }
    };
}

fn groups(table: Table) -> Groups {
    match table {
        Table::Bitcoin => groups!("Bitcoin's"),
        Table::Liquid => groups!("Liquid's"),
    }
}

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
    static WORKSPACE: RefCell<Workspace> = RefCell::default();
    static MACHINES: RefCell<[Machine; 2]> = RefCell::new([Engine::Walker, Engine::Flat].map(Machine::with_engine));
}

/// Lists every result of a spend, and every jet on each engine.
pub fn expect_results(table: Table) {
    let Groups { results, engines } = groups(table);
    expect(results, (-48..=0).step_by(2).map(simval_oracle::name).chain(TAPROOT_RESULTS));
    excuse(results, "AMR", "no spend demands an AMR, only a C caller can; the roots themselves are compared");
    if table == Table::Liquid {
        ["PADDING_NONZERO", "OVERWEIGHT"]
            .into_iter()
            .for_each(|name| excuse(results, name, "Liquid has no padding item"));
    }
    expect(VALIDATIONS, ["right", "too large"]);
    for [runs, jets] in engines {
        expect(runs, RUN_RESULTS);
        expect(jets, crate::jet_names(table));
    }
}

/// Compares all inputs with the oracle, batched and not, and on each engine. Returns their results.
pub fn compare(case: &Case) -> Vec<&'static str> {
    compare_engines(Table::Bitcoin, &case.serialised(), assert_agreement(case))
}

/// The same on Liquid.
pub fn compare_liquid(case: &liquid::Case) -> Vec<&'static str> {
    compare_engines(Table::Liquid, &case.serialised(), case.assert_agreement())
}

/// Each program that the oracle ran must end in the same way on either engine, whichever simval would choose.
fn compare_engines(table: Table, case: &Serialised, results: Vec<&'static str>) -> Vec<&'static str> {
    let groups = groups(table);
    results.iter().for_each(|result| count(groups.results, result));
    for (index, spend) in case.spending().spends().filter(|spend| RUN_RESULTS.contains(&results[spend.0])) {
        mark_run();
        let (claim, mut workspace) = (spend.claim().expect("it has run"), WORKSPACE.take());
        let bounded = workspace.decode(claim.program, table.jets()).and_then(|decoded| {
            decoded
                .infer_types()?
                .read_witness(claim.witness)?
                .check_sharing()?
                .check_bounds(CostWindow::WIDEST)
        });
        let bounded = bounded.expect("it has run");
        let run_on = |machine: &mut Machine| {
            let [runs, jets] = groups.engines[usize::from(machine.compiles(&bounded, table.jets()))];
            let end = case.with_env(index, ScriptSigs::Real, |env| {
                machine.run(&bounded, &mut Context::new(env).expect("there is memory"))
            });
            let result = match end {
                Ok(()) => "OK",
                Err(Failure::Invalid(error)) => error.name(),
                Err(undecided) => panic!("{undecided}"),
            };
            assert_eq!(result, results[index], "{runs}: input {index} of {case:02x?}");
            count(runs, result);
            for node in bounded.nodes() {
                if let (&Node::Jet(jet), "OK") = (node, result) {
                    count(jets, table.jets().spec(jet).name);
                }
            }
        };
        MACHINES.with_borrow_mut(|machines| machines.iter_mut().for_each(run_on));
        let is_validated = bounded.bounds().cells.bits() <= VALIDATED_CELLS_MAX
            && assert_flat_code_is_right(&bounded, table.jets());
        count(VALIDATIONS, if is_validated { "right" } else { "too large" });
        WORKSPACE.set(workspace);
    }
    results
}

/// Compares the analysis of `program`, and if that passes, a spend whose commitment and padding are made to fit.
pub fn compare_program(table: Table, program: &Program) -> Result<(), ProgramError> {
    let bounds = WORKSPACE.with_borrow_mut(|workspace| table.assert_analysis_agreement(program, workspace));
    let is_too_dear =
        bounds.inspect_err(|error| count(groups(table).results, error.name()))?.cost.0 > COST_MAX;
    let script = table.analyse(&program.code, &[], simval_oracle::Stage::Decode, false).1.cmr;
    match (table, is_too_dear) {
        (Table::Bitcoin, false) => compare(&Case::of(program)),
        (Table::Bitcoin, true) => compare(&Case::new([Input::committing_to(script, program, 0)])),
        (Table::Liquid, false) => compare_liquid(&liquid::Case::of(program)),
        (Table::Liquid, true) => {
            compare_liquid(&liquid::Case::new([liquid::Input::committing_to(&script, program, 0)]))
        }
    };
    Ok(())
}
