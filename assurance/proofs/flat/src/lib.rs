//! Checks that the flat code of a program does what the program means, for all inputs and on every path.
//!
//! The code and the program are run side by side on *labels* in place of bits. A jet is any function: both must call it
//! on the same labels, and get the same new ones. Memory that is not a constant starts as junk. Both arms of each branch
//! are followed, and then merged into labels that say "this on the left, that on the right", so the work does not grow
//! with the number of paths. Each subroutine is checked once, on an input that is all labels; a call of it is then like
//! that of a jet, but turns all that the subroutine writes into junk.
//!
//! Nothing here is shared with the compiler, and nothing of it is in the product.

mod labels;
mod lockstep;
mod memory;

use simval_bitmachine::listing::{Action, Listing};
use simval_jets::Jets;
use simval_language::{Bounded, NodeId};

use crate::lockstep::{Lockstep, Summaries};
use crate::memory::Words;

/// Where flat code parts from the meaning of its program.
#[derive(Clone, Debug, thiserror::Error)]
#[error("instruction {instruction}, in the subroutine of {subroutine}: {problem}")]
pub struct Mismatch {
    subroutine: NodeId,
    instruction: usize,
    problem: &'static str,
}

/// Checks `listing`, which was compiled from `program`. It takes time in proportion to the bits that all nodes handle.
pub fn validate(program: &Bounded, jets: &Jets, listing: &Listing) -> Result<(), Mismatch> {
    let mut words = Words::default();
    let start = words.starting_memory(&listing.memory, written_words(program, listing));
    let mut summaries = Summaries::default();
    for subroutine in &listing.subroutines {
        let lockstep = Lockstep::new(program, jets, listing, &summaries, &mut words);
        let writes = lockstep.check(subroutine, &start)?;
        summaries.insert(subroutine.node, (*subroutine, writes));
    }
    match summaries.get(&program.root()) {
        Some((root, _)) if root.target == listing.entry => Ok(()),
        _ => Err(Mismatch {
            subroutine: program.root(),
            instruction: listing.entry as usize,
            problem: "the code does not start at the root",
        }),
    }
}

/// Compiles `program` as the product does, but also where that does not pay, and checks the code.
///
/// Returns whether there was any: the compiler gives up on the largest programs.
///
/// # Panics
///
/// If the code is wrong.
pub fn assert_flat_code_is_right(program: &Bounded, jets: &Jets) -> bool {
    let listing = Listing::compile(program, jets, None);
    let result = listing.as_ref().map(|listing| validate(program, jets, listing));
    result.transpose().unwrap_or_else(|mismatch| panic!("{mismatch}")).is_some()
}

/// Every word that some instruction can write.
fn written_words(program: &Bounded, listing: &Listing) -> impl Iterator<Item = u32> {
    let by_actions = listing.instructions.iter().flat_map(|instruction| match instruction.action {
        Action::Copy { slot, words, .. } => slot..slot + words,
        Action::Jet { call, output_slot, .. } => {
            output_slot
                ..output_slot + program.types().size(program.jets().arrow(call.jet).target).words() as u32
        }
        Action::Call { link_slot, .. } => link_slot..link_slot + 1,
        _ => 0..0,
    });
    by_actions.chain(listing.moves.iter().map(|step| step.to))
}
