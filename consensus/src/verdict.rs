//! The answer for one input.

use bitcoin::Weight;
use simval_language::{Amr, Cells, Cmr, Failure, Ihr, MilliWeight};

use crate::error::Stopped;
use crate::{SpendError, Undecided};

/// The answer for one input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use = "the spend may be invalid"]
pub enum Verdict {
    /// The input is no Simplicity spend. It stays with the node's own script rules.
    NotSimplicity,
    /// The spend is valid.
    Valid(Report),
    /// The spend breaks a consensus rule.
    Invalid(SpendError),
    /// No verdict was reached.
    Undecided(Undecided),
}

impl Verdict {
    pub(crate) const NO_MEMORY: Self = Self::Undecided(Undecided::OutOfMemory);

    /// `OK`, `NOT_SIMPLICITY`, `UNDECIDED`, or the [name of the error](SpendError::name).
    pub fn name(&self) -> &'static str {
        match self {
            Self::NotSimplicity => "NOT_SIMPLICITY",
            Self::Valid(_) => "OK",
            Self::Invalid(error) => error.name(),
            Self::Undecided(_) => "UNDECIDED",
        }
    }

    pub(crate) fn of(outcome: Result<Report, Stopped>) -> Self {
        match outcome {
            Ok(report) => Self::Valid(report),
            Err(Stopped(Failure::Invalid(error))) => Self::Invalid(error),
            Err(Stopped(Failure::OutOfMemory(_))) => Self::NO_MEMORY,
        }
    }
}

/// What is known of a valid spend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The program's static cost.
    pub cost: MilliWeight,
    /// The budget that the size of the witness gives, before it is capped.
    pub budget: Weight,
    /// The program's static memory.
    pub cells: Cells,
    /// The program's commitment root.
    pub cmr: Cmr,
    /// The program's identity hash, if [`Options::roots`](crate::Options::roots) asked for it.
    pub ihr: Option<Ihr>,
    /// The program's annotated root, likewise.
    pub amr: Option<Amr>,
}

/// An input of a block, or of a list of transactions. Positions are ordered as those are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InputPosition {
    /// The position of its transaction; the coinbase of a block is 0.
    pub transaction: usize,
    /// Its index in that transaction.
    pub input: usize,
}
