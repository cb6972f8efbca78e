//! What a mempool says of a transaction.

use bitcoin::Weight;
use simval_language::{Cells, MilliWeight};

use crate::{SpendError, Undecided};

/// Why a transaction is not relayed. It may well be valid, and its sender is not to blame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum NonStandard {
    #[error(
        "input {input} is a Simplicity spend, and Simplicity is not active before height {activation_height}"
    )]
    NotActive { input: usize, activation_height: u32 },
    #[error("the transaction weighs {weight} WU, above the limit of {limit} WU")]
    TooHeavy { weight: Weight, limit: Weight },
    #[error("input {input} has an annex")]
    Annex { input: usize },
    #[error("input {input} reveals a 0xbe leaf whose script has {len} bytes, not 32")]
    ScriptLength { input: usize, len: usize },
    #[error("the program of input {input} has {bytes} bytes, above the limit of {limit}")]
    ProgramTooLarge { input: usize, bytes: usize, limit: usize },
    #[error("input {input} costs {cost}, above the limit of {limit}")]
    TooCostly { input: usize, cost: MilliWeight, limit: MilliWeight },
    #[error("input {input} needs {cells}, above the limit of {limit}")]
    TooManyCells { input: usize, cells: Cells, limit: Cells },
    /// Only on Liquid.
    #[error("input {input} has a pegin witness or an issuance proof that it does not use")]
    StrayWitness { input: usize },
    #[error(
        "the spends cost {}.{:03} WU together, above the limit of {limit}",
        cost_milliweight / 1000,
        cost_milliweight % 1000
    )]
    TotalTooCostly { cost_milliweight: u64, limit: MilliWeight },
}

impl NonStandard {
    /// A stable name for the reason.
    pub fn name(&self) -> &'static str {
        match self {
            Self::NotActive { .. } => "NOT_ACTIVE",
            Self::TooHeavy { .. } => "TX_WEIGHT",
            Self::Annex { .. } => "ANNEX",
            Self::ScriptLength { .. } => "SCRIPT_LENGTH",
            Self::ProgramTooLarge { .. } => "PROGRAM_SIZE",
            Self::TooCostly { .. } => "COST",
            Self::TooManyCells { .. } => "CELLS",
            Self::StrayWitness { .. } => "STRAY_WITNESS",
            Self::TotalTooCostly { .. } => "TOTAL_COST",
        }
    }
}

/// The mempool's answer for a transaction.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant says what its fields are")]
#[must_use = "the transaction may have been refused"]
pub enum Admission {
    /// All of its Simplicity spends, which may be none, are standard and valid. Their costs add up to
    /// `cost_milliweight`.
    #[non_exhaustive]
    Accepted { spends: usize, cost_milliweight: u64 },
    /// It is refused by policy.
    NonStandard(NonStandard),
    /// `input` is the first that breaks a consensus rule.
    Invalid { input: usize, error: SpendError },
    /// None is invalid, and `input` is the first that got no verdict.
    Undecided { input: usize, reason: Undecided },
}

impl Admission {
    pub(super) const NO_SPENDS: Self = Self::Accepted { spends: 0, cost_milliweight: 0 };
}
