//! Runs the checks of flat code that its arguments name, or all of them, and fails at the first that does.

mod bit_moves;
mod planted;
mod small;
mod vectors;

use std::time::Instant;

use simval_flat_proof::assert_flat_code_is_right;
use simval_jets::{Jets, bitcoin};
use simval_language::{Bounded, CostWindow, Workspace};
use simval_testkit::{Choices, chosen_program, random_program, rng};

/// Gives a summary, or panics.
type Check = fn() -> String;

const CHECKS: [(&str, Check); 5] = [
    ("moves", bit_moves::check),
    ("small", small::check),
    ("random", random_programs),
    ("planted", planted::check),
    ("vectors", vectors::check),
];

fn main() {
    let (start, asked) = (Instant::now(), Vec::from_iter(std::env::args().skip(1)));
    let names = CHECKS.map(|(name, _)| name);
    assert!(asked.iter().all(|name| names.contains(&name.as_str())), "the checks are {names:?}");
    for (name, check) in CHECKS {
        if asked.is_empty() || asked.iter().any(|asked| asked == name) {
            let summary = check();
            println!("{:3}s {name}: {summary}", start.elapsed().as_secs());
        }
    }
}

/// The program, if it is one that may run. Neither engine relies on maximal sharing, so that is not asked for.
fn load<'w>(
    workspace: &'w mut Workspace,
    code: &[u8],
    witness: &[u8],
    jets: &'w Jets,
) -> Option<Bounded<'w>> {
    let typed = workspace.decode(code, jets).ok()?.infer_types().ok()?;
    typed.read_witness(witness).ok()?.assume_shared().check_bounds(CostWindow::WIDEST).ok()
}

fn random_programs() -> String {
    let (mut workspace, mut count) = (Workspace::default(), 0);
    for seed in 0..500 {
        for program in [random_program(&mut rng(seed)), chosen_program(&mut Choices::random(&mut rng(seed)))]
        {
            let program = load(&mut workspace, &program.code, &program.witness, bitcoin::jets());
            count += usize::from(
                program.is_some_and(|program| assert_flat_code_is_right(&program, bitcoin::jets())),
            );
        }
    }
    assert!(count > 800, "only {count} random programs were compiled");
    format!("the code of {count} random programs is right")
}
