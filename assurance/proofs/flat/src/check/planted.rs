//! Faults planted in right code, which the validation must find.

use simval_bitmachine::listing::{Action, Listing};
use simval_flat_proof::validate;
use simval_jets::bitcoin;
use simval_language::Workspace;
use simval_testkit::{Choices, chosen_program, rng};

use crate::load;

/// Spoils the move or instruction at an index, if it is of the right kind.
type Fault = fn(&mut Listing, usize) -> Option<()>;

/// Not every such change is a fault: some touch only padding, a tag that is a constant, or code that no path reaches.
/// So most of each kind must be refused, and not all.
const FAULTS: [(&str, Fault); 9] = [
    ("a move rotates too far", |code, at| {
        code.moves.get_mut(at).map(|step| step.rotation = (step.rotation + 1) % 64)
    }),
    ("a move reads the word before", |code, at| code.moves.get_mut(at).map(|step| step.from -= 1)),
    ("a copy is a word short", |code, at| match action(code, at)? {
        Action::Copy { words, .. } => words.checked_sub(1).map(|fewer| *words = fewer),
        _ => None,
    }),
    ("a jet reads the word before", |code, at| match action(code, at)? {
        Action::Jet { input_slot, .. } => input_slot.checked_sub(1).map(|before| *input_slot = before),
        _ => None,
    }),
    ("a branch tests the bit before", |code, at| match action(code, at)? {
        Action::Branch { bit, .. } => bit.checked_sub(1).map(|before| *bit = before),
        _ => None,
    }),
    ("the other side is recorded or asserted", |code, at| match action(code, at)? {
        Action::Cover { is_right, .. } | Action::Assert { is_right, .. } => {
            *is_right ^= true;
            Some(())
        }
        _ => None,
    }),
    ("an assertion is left out", |code, at| {
        let action = action(code, at).filter(|action| matches!(action, Action::Assert { .. }))?;
        *action = Action::Jump { target: at as u32 + 1 };
        Some(())
    }),
    ("an arm runs on into the other", |code, at| match action(code, at)? {
        Action::Jump { target } if *target as usize > at + 1 => {
            *target = at as u32 + 1;
            Some(())
        }
        _ => None,
    }),
    ("a subroutine returns through another word", |code, at| match action(code, at)? {
        Action::Return { link_slot } => link_slot.checked_sub(1).map(|before| *link_slot = before),
        _ => None,
    }),
];

fn action(code: &mut Listing, at: usize) -> Option<&mut Action> {
    code.instructions.get_mut(at).map(|instruction| &mut instruction.action)
}

pub(crate) fn check() -> String {
    let (mut workspace, jets, mut counts) = (Workspace::default(), bitcoin::jets(), [[0; 2]; FAULTS.len()]);
    for seed in 0..100 {
        let program = chosen_program(&mut Choices::random(&mut rng(seed)));
        let Some(program) = load(&mut workspace, &program.code, &program.witness, jets) else { continue };
        let Some(right) = Listing::compile(&program, jets, None) else { continue };
        for ((_, plant), [planted, found]) in FAULTS.iter().zip(&mut counts) {
            let mut wrong = right.clone();
            // The first place of its kind, from a start that varies.
            let len = right.instructions.len();
            if (0..len).any(|at| plant(&mut wrong, (at + 7 * seed as usize) % len).is_some()) {
                *planted += 1;
                *found += usize::from(validate(&program, jets, &wrong).is_err());
            }
        }
    }
    for ((name, _), [planted, found]) in FAULTS.iter().zip(counts) {
        assert!(planted >= 10 && 2 * found > planted, "{name}: {found} of {planted} were refused");
    }
    let [planted, found] = [0, 1].map(|which| counts.iter().map(|count| count[which]).sum::<usize>());
    format!(
        "{found} of {planted} changes to right code are refused, and most of each of {} kinds",
        FAULTS.len()
    )
}
