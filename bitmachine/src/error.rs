//! Why a run fails.

use std::fmt;

use simval_jets::{Halt, JetCall};
use simval_language::{Cmr, Decoded, Failure, JetTable, NodeId};
use simval_platform::OutOfMemory;

/// One of the two branches of a `case`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The first child, for the tag 0.
    Left,
    /// The second child, for the tag 1.
    Right,
}

impl Side {
    #[inline]
    pub(crate) fn of_tag(is_right: bool) -> Self {
        if is_right { Self::Right } else { Self::Left }
    }
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Left => "left",
            Self::Right => "right",
        })
    }
}

/// A rule that the run of a program broke.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum RunError {
    #[error("the jet {jet}, at {node}, failed")]
    Jet { node: NodeId, jet: &'static str },
    #[error("the assertion at {node} reached its pruned branch {pruned}")]
    Assertion { node: NodeId, pruned: Cmr },
    #[error("the case at {node} never took its {side} branch, which must then be pruned")]
    UnusedBranch { node: NodeId, side: Side },
}

impl RunError {
    /// The failure of a jet, whether it was found at once or when a deferred check was settled.
    #[doc(hidden)]
    pub fn of_jet(call: JetCall, jets: &JetTable) -> Self {
        Self::Jet { node: call.node, jet: jets.spec(call.jet).name }
    }

    /// libsimplicity's name for this error, without its prefix `SIMPLICITY_ERR_`.
    pub fn name(&self) -> &'static str {
        self.in_libsimplicity().0
    }

    /// libsimplicity's number for this error.
    pub fn code(&self) -> i32 {
        self.in_libsimplicity().1
    }

    fn in_libsimplicity(&self) -> (&'static str, i32) {
        match self {
            Self::Jet { .. } => ("EXEC_JET", -38),
            Self::Assertion { .. } => ("EXEC_ASSERT", -40),
            Self::UnusedBranch { .. } => ("ANTIDOS", -42),
        }
    }
}

impl From<RunError> for Failure<RunError> {
    fn from(error: RunError) -> Self {
        Self::Invalid(error)
    }
}

#[cold]
pub(crate) fn halted(halt: Halt, call: JetCall, jets: &JetTable) -> Failure<RunError> {
    match halt {
        Halt::Failed => RunError::of_jet(call, jets).into(),
        Halt::OutOfMemory => OutOfMemory.into(),
    }
}

#[cold]
pub(crate) fn failed_assertion(program: &Decoded, node: NodeId) -> Failure<RunError> {
    let mut children = program.nodes()[node.index()].children().into_iter().flatten();
    // An assertion has a hidden child by construction.
    let pruned = children.find_map(|child| program.hidden_root(child)).unwrap_or(Cmr::from_words([0; 4]));
    RunError::Assertion { node, pruned }.into()
}
