//! What a poll tells its caller.

use std::io;
use std::path::PathBuf;

use bitcoin::{BlockHash, Txid};
use simval_consensus::OutOfMemory;

use super::{RpcError, StateError};
use crate::{ChainId, CheckedBlock, Findings};

/// Something that the follower saw or did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields name a block or a transaction")]
pub enum Event {
    /// The node answered for the first time. Checking goes on from `height`, which a state file gave if `resumed`.
    /// The chain `may_be_custom_signet` if it is a signet that the node does not show to be the public one.
    #[non_exhaustive]
    Started { height: u32, resumed: bool, may_be_custom_signet: bool },
    /// A block of the node's chain was checked. One with undecided inputs comes again when more is known.
    Block(CheckedBlock),
    /// The node did not give a block of its chain, so nothing in it could be decided. It is tried again unless it
    /// `is_pruned`.
    #[non_exhaustive]
    Unavailable { height: u32, hash: BlockHash, reason: String, is_pruned: bool, is_retry: bool },
    /// A block has left the node's chain.
    #[non_exhaustive]
    Disconnected { height: u32, hash: BlockHash },
    /// The node dropped a block at the follower's word.
    #[non_exhaustive]
    Invalidated { height: u32, hash: BlockHash },
    /// A transaction of the mempool was checked.
    #[non_exhaustive]
    Transaction { txid: Txid, findings: Findings },
    /// The node knows none of the blocks in the state, which may be another chain's. Checking goes on from `height`.
    #[non_exhaustive]
    StartedAgain { height: u32 },
    /// The node was asked from which height Simplicity is active, if at all, and its answer is new.
    #[non_exhaustive]
    Activation { height: Option<u32> },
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
    #[error("the node is on another network than was asked for: {name}, {found}")]
    #[non_exhaustive]
    OtherChain { name: String, found: ChainId },
    #[error(transparent)]
    OutOfMemory(#[from] OutOfMemory),
}

impl FollowError {
    /// Whether to wait and poll again.
    pub fn is_transient(&self) -> bool {
        match self {
            Self::Rpc(error) => error.is_transient(),
            // A node that is shutting down gives up dropping a block, and still answers that it has.
            Self::Behind { .. } | Self::NotDropped { .. } => true,
            Self::OutOfMemory(_) => true,
            Self::State { .. } | Self::Report(_) | Self::OtherChain { .. } => false,
        }
    }
}
