//! Blocks, transactions and undo data as a node serialises them, read in place.
//!
//! No reader panics, allocates for a length before it has seen the bytes, or aborts when memory runs out.

mod block;
#[cfg(feature = "liquid")]
mod elements;
mod output;
mod transaction;
mod undo;

use simval_consensus::{Malformed, OutOfMemory, ReadError};

pub use self::block::{Block, Header};
pub use self::output::{Output, Parents};
pub use self::transaction::Transaction;
pub use self::undo::{Coins, parse_undo};

/// Why some bytes were not read as a block or as undo data. Offsets count from the first of these bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum ParseError {
    #[error(transparent)]
    Malformed(#[from] Malformed),
    #[error("the number at its byte {offset} is too large")]
    Overflow { offset: usize },
    #[error("the public key at its byte {offset} is not on the curve")]
    PublicKey { offset: usize },
    #[error("its transactions do not match its Merkle root")]
    MerkleRoot,
    #[error("its witnesses do not match its witness commitment")]
    WitnessCommitment,
    #[error("it comes without the witnesses that its coinbase commits to")]
    NoWitnesses,
    /// A transaction and its spent outputs are none whose scripts the node would run.
    #[error(transparent)]
    Spending(#[from] ReadError),
    #[error(transparent)]
    OutOfMemory(#[from] OutOfMemory),
}
