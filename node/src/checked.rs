//! What was found in a block or a transaction.

use bitcoin::{BlockHash, Txid};
use simval_consensus::{SpendError, Undecided};

/// A block whose Simplicity spends were checked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CheckedBlock {
    /// Its height.
    pub height: u32,
    /// Its hash.
    pub hash: BlockHash,
    /// What was found in it.
    pub findings: Findings,
    /// Whether a follower has come back to it from a later block, because it had stayed undecided.
    pub is_retry: bool,
}

/// The Simplicity spends of some transactions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Findings {
    /// How many inputs are known to be Simplicity spends, valid or not.
    pub spends: usize,
    /// The invalid spends, in order.
    pub invalid: Vec<Finding<SpendError>>,
    /// The inputs that are or may be Simplicity spends and got no verdict, in order.
    pub undecided: Vec<Finding<Undecided>>,
}

/// An input that was not found valid.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding<Cause> {
    /// The id of its transaction.
    pub txid: Txid,
    /// Its index in that transaction.
    pub input: usize,
    /// Why it was not found valid.
    pub cause: Cause,
}
