//! Keeps up with a running node: checks each block that joins its chain, and on request its mempool.
//!
//! A block is reported first and recorded in the state file afterwards. So a follower that is killed may report a
//! block twice, but misses none.

mod block;
mod mempool;
mod state;

use std::io;
use std::path::{Path, PathBuf};

use bitcoin::{BlockHash, Txid};
use serde::Deserialize;
use serde_json::json;
use simval_consensus::Options;

use self::mempool::Mempool;
pub use self::state::StateError;
use self::state::{Position, State, StateFile};
use crate::rpc::{Client, RpcError, code, unless};
use crate::{CheckedBlock, Findings};

/// How many steps along the chain may pass between two writes of the state file.
const STEPS_PER_SAVE: usize = 64;

/// What to follow, and how. Start from the default, and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FollowOptions {
    /// The first block of a run with no saved state. By default the node's tip, or the activation height if enforcing.
    pub from: Option<u32>,
    /// No block below this height is judged.
    pub activation_height: u32,
    /// Have the node drop each block that holds an invalid spend.
    pub enforce: bool,
    /// Also check the transactions in the node's mempool.
    pub mempool: bool,
    /// How each spend is validated.
    pub validation: Options,
}

/// Something that the follower saw or did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields name a block or a transaction")]
pub enum Event {
    /// The node answered for the first time. Checking goes on from `height`, which a state file gave if `resumed`.
    Started { height: u32, resumed: bool },
    /// A block of the node's chain was checked.
    Block(CheckedBlock),
    /// The node no longer has a block of its chain, so nothing in it could be decided.
    Unavailable { height: u32, hash: BlockHash, reason: String },
    /// A block has left the node's chain.
    Disconnected { height: u32, hash: BlockHash },
    /// The node dropped a block at the follower's word.
    Invalidated { height: u32, hash: BlockHash },
    /// A transaction of the mempool was checked.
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
    State { path: PathBuf, error: StateError },
    #[error("the node is still catching up, at height {0}")]
    Behind(u32),
    #[error("the node keeps block {0} although it agreed to drop it")]
    NotDropped(BlockHash),
    #[error("cannot report: {0}")]
    Report(io::Error),
}

impl FollowError {
    /// Whether to wait and poll again.
    pub fn is_transient(&self) -> bool {
        matches!(self, Self::Behind(_)) || matches!(self, Self::Rpc(error) if error.is_transient())
    }
}

/// Takes each event. An event counts as delivered once this returns `Ok`.
pub type Report<'a> = &'a mut dyn FnMut(Event) -> io::Result<()>;

/// Follows one node.
pub struct Follower {
    node: Client,
    options: FollowOptions,
    file: StateFile,
    /// What the file holds.
    saved: Option<State>,
    /// What has been reported, once the node has answered.
    state: Option<State>,
    mempool: Mempool,
}

#[derive(Deserialize)]
struct ChainInfo {
    blocks: u32,
    initialblockdownload: bool,
}

#[derive(Deserialize)]
struct Links {
    /// Negative for a block outside the node's chain.
    confirmations: i64,
    previousblockhash: Option<BlockHash>,
    nextblockhash: Option<BlockHash>,
}

impl Follower {
    /// Locks and reads the state file, which need not exist.
    pub fn new(node: Client, state_file: &Path, options: FollowOptions) -> Result<Self, FollowError> {
        let (file, saved) = StateFile::open(state_file)
            .map_err(|error| FollowError::State { path: state_file.into(), error })?;
        Ok(Self { node, options, file, saved, state: None, mempool: Mempool::default() })
    }

    /// Catches up with the node. After an error it can be called again, and goes on where it stopped.
    pub fn poll(&mut self, report: Report) -> Result<(), FollowError> {
        loop {
            let (mut state, tip) = self.greet(report)?;
            let outcome = self.follow_chain(&mut state, report);
            self.record(state)?;
            outcome?;
            let judges_mempool =
                self.options.mempool && tip.saturating_add(1) >= self.options.activation_height;
            if !judges_mempool || !self.mempool.advance(&self.node, &self.options.validation, report)? {
                return Ok(());
            }
        }
    }

    /// Makes sure that the node is on the state's chain, and gives the state and the height of the node's tip.
    fn greet(&mut self, report: Report) -> Result<(State, u32), FollowError> {
        let genesis = self.node.call("getblockhash", json!([0]))?;
        let chain: ChainInfo = self.node.call("getblockchaininfo", json!([]))?;
        if let Some(saved) = self.saved.as_ref().filter(|saved| saved.genesis != genesis) {
            return Err(self.state_error(StateError::OtherChain { saved: saved.genesis, node: genesis }));
        }
        let state = match self.state.clone() {
            Some(state) => state,
            None => {
                let (state, resumed) = self.first_state(genesis, chain.blocks);
                self.record(state.clone())?;
                let height =
                    state.recent.last().map_or(state.start_height, |last| last.height.saturating_add(1));
                report(Event::Started { height, resumed }).map_err(FollowError::Report)?;
                state
            }
        };
        // A node that rebuilds its chain has not reorganised, and will come by this height again.
        if chain.initialblockdownload && state.recent.last().is_some_and(|last| chain.blocks < last.height) {
            return Err(FollowError::Behind(chain.blocks));
        }
        Ok((state, chain.blocks))
    }

    fn first_state(&self, genesis: BlockHash, tip: u32) -> (State, bool) {
        let FollowOptions { from, activation_height, enforce, .. } = self.options;
        let enforced_from = enforce.then_some(activation_height);
        // Blocks that were only reported, or passed over as too early, have yet to be held to the rule.
        let serves =
            |saved: &&State| !enforce || saved.enforced_from.is_some_and(|then| then <= activation_height);
        match self.saved.as_ref().filter(serves) {
            Some(saved) => {
                let mut state = saved.clone();
                state.enforced_from = enforced_from;
                (state, true)
            }
            None => {
                let start = from.or(enforced_from).unwrap_or(tip).max(activation_height).max(1);
                (State::new(genesis, start, enforced_from), false)
            }
        }
    }

    fn follow_chain(&mut self, state: &mut State, report: Report) -> Result<(), FollowError> {
        let (mut dropped, mut steps) = (None, 0);
        while let Some(next) = self.next_block(state, report)? {
            if dropped == Some(next.hash) {
                return Err(FollowError::NotDropped(next.hash));
            }
            // A dropped block is never recorded as done, so it is judged again should the node take it back.
            if self.keeps(next, report)? {
                state.advance(next);
            } else {
                dropped = Some(next.hash);
            }
            steps += 1;
            if steps % STEPS_PER_SAVE == 0 {
                self.record(state.clone())?;
            }
        }
        Ok(())
    }

    /// Steps back to the node's chain if need be, and finds the block that follows there.
    fn next_block(&self, state: &mut State, report: Report) -> Result<Option<Position>, FollowError> {
        loop {
            let Some(&Position { height, hash }) = state.recent.last() else {
                let height = state.start_height.saturating_sub(1);
                let found = unless(code::OUT_OF_RANGE, self.node.call("getblockhash", json!([height])))?;
                let Some(hash) = found else { return Ok(None) };
                state.advance(Position { height, hash });
                continue;
            };
            let links: Option<Links> =
                unless(code::NOT_FOUND, self.node.call("getblockheader", json!([hash])))?;
            if let Some(Links { confirmations: 0.., nextblockhash, .. }) = links {
                return Ok(nextblockhash.map(|hash| Position { height: height.saturating_add(1), hash }));
            }
            let Some(below) = height.checked_sub(1) else {
                return Err(
                    RpcError::malformed("getblockheader", "the genesis block is not in the chain").into()
                );
            };
            if height >= state.start_height {
                report(Event::Disconnected { height, hash }).map_err(FollowError::Report)?;
            }
            state.recent.pop();
            state.start_height = state.start_height.min(height);
            if let (None, Some(hash)) = (state.recent.last(), links.and_then(|links| links.previousblockhash))
            {
                state.advance(Position { height: below, hash });
            }
        }
    }

    /// Checks and reports a block, and says whether it stays in the node's chain.
    fn keeps(&self, Position { height, hash }: Position, report: Report) -> Result<bool, FollowError> {
        if height < self.options.activation_height {
            return Ok(true);
        }
        let mut report = |event| report(event).map_err(FollowError::Report);
        let findings = match block::check(&self.node, hash, &self.options.validation)? {
            Ok(findings) => findings,
            Err(reason) => return report(Event::Unavailable { height, hash, reason }).map(|()| true),
        };
        let is_condemned = self.options.enforce && !findings.invalid.is_empty();
        report(Event::Block(CheckedBlock { height, hash, findings }))?;
        if is_condemned {
            self.node.call::<()>("invalidateblock", json!([hash]))?;
            report(Event::Invalidated { height, hash })?;
        }
        Ok(!is_condemned)
    }

    fn record(&mut self, state: State) -> Result<(), FollowError> {
        if self.saved.as_ref() != Some(&state) {
            self.file.save(&state).map_err(|error| self.state_error(error))?;
            self.saved = Some(state.clone());
        }
        self.state = Some(state);
        Ok(())
    }

    fn state_error(&self, error: StateError) -> FollowError {
        FollowError::State { path: self.file.path.clone(), error }
    }
}
