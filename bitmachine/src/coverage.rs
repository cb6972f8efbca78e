//! The anti-DoS rule: a program may carry nothing that its run did not use.

use simval_language::{Decoded, NodeId};
use simval_platform::{OutOfMemory, TryVec};

use crate::{RunError, Side};

const BOTH_SIDES: u8 = 0b11;

/// For each `case`, a bit for each side that it has taken.
#[derive(Default)]
pub(crate) struct Coverage(Vec<u8>);

impl Coverage {
    pub(crate) fn restart(&mut self, program: &Decoded) -> Result<(), OutOfMemory> {
        self.0.clear();
        self.0.try_resize(program.nodes().len(), 0)
    }

    #[inline]
    pub(crate) fn record(&mut self, case: NodeId, is_right: bool) {
        self.0[case.index()] |= 1 << u8::from(is_right);
    }

    /// # Consensus
    ///
    /// Every node that is not hidden must have run, and every `case` must have gone both ways. The second implies the
    /// first: the root reaches every node, and any other node that runs to its end runs all its visible children.
    ///
    /// The `case` that is blamed is the one nearest the root, which did run.
    pub(crate) fn check(&self, program: &Decoded) -> Result<(), RunError> {
        match program.cases().iter().rfind(|case| self.0[case.index()] != BOTH_SIDES) {
            Some(&node) => {
                Err(RunError::UnusedBranch { node, side: Side::of_tag(self.0[node.index()] & 1 == 1) })
            }
            None => Ok(()),
        }
    }

    pub(crate) fn release(&mut self) {
        self.0.release();
    }
}
