//! What a poll tells its caller.

use std::io;
use std::path::PathBuf;

use bitcoin::{BlockHash, Txid};

use super::{RpcError, StateError};
use crate::{CheckedBlock, Findings};

/// Something that the follower saw or did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields name a block or a transaction")]
pub enum Event {
    /// The node answered for the first time. Checking goes on from `height`, which a state file gave if `resumed`.
    #[non_exhaustive]
    Started { height: u32, resumed: bool },
    /// A block of the node's chain was checked.
    Block(CheckedBlock),
    /// The node no longer has a block of its chain, so nothing in it could be decided.
    #[non_exhaustive]
    Unavailable { height: u32, hash: BlockHash, reason: String },
    /// A block has left the node's chain.
    #[non_exhaustive]
    Disconnected { height: u32, hash: BlockHash },
    /// The node dropped a block at the follower's word.
    #[non_exhaustive]
    Invalidated { height: u32, hash: BlockHash },
    /// A transaction of the mempool was checked.
    #[non_exhaustive]
    Transaction { txid: Txid, findings: Findings },
}

/// Why a poll ended early.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum FollowError {
    #[error(transparent)]
    Rpc(#[from] RpcError),
    #[error("the state file {}: {error}", path.display())]
    #[non_exhaustive]
    State { path: PathBuf, error: StateError },
    #[error("the node is still catching up, at height {height}")]
    #[non_exhaustive]
    Behind { height: u32 },
    #[error("the node keeps block {hash} although it agreed to drop it")]
    #[non_exhaustive]
    NotDropped { hash: BlockHash },
    #[error("cannot report: {0}")]
    Report(io::Error),
}

impl FollowError {
    /// Whether to wait and poll again.
    pub fn is_transient(&self) -> bool {
        match self {
            Self::Rpc(error) => error.is_transient(),
            // A node that is shutting down gives up dropping a block, and still answers that it has.
            Self::Behind { .. } | Self::NotDropped { .. } => true,
            Self::State { .. } | Self::Report(_) => false,
        }
    }
}
