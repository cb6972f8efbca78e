//! Keeps up with a running node: checks each block that joins its chain, and on request its mempool.
//!
//! A block is reported first and recorded in the state file afterwards. So a follower that is killed may report a
//! block twice, but misses none.

mod block;
mod event;
mod mempool;
mod output;
mod rpc;
mod state;

use std::io;
use std::path::Path;

use bitcoin::BlockHash;
use serde::Deserialize;
use serde_json::json;
use simval_consensus::Options;

pub use self::event::{Event, FollowError};
use self::mempool::Mempool;
use self::rpc::{Client, code, unless};
pub use self::rpc::{Credentials, RpcError};
pub use self::state::StateError;
use self::state::{Position, State, StateFile};
use crate::CheckedBlock;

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

type Report<'a> = &'a mut dyn FnMut(Event) -> Result<(), FollowError>;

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
    /// Prepares to follow the node at `http://HOST:PORT`, which is not called yet. Locks and reads the state file.
    ///
    /// # Errors
    ///
    /// If the address has another form, or the state file exists and cannot be used.
    pub fn new(
        address: &str,
        credentials: Credentials,
        state_file: &Path,
        options: FollowOptions,
    ) -> Result<Self, FollowError> {
        let node = Client::new(address, credentials)?;
        let (file, saved) = StateFile::open(state_file)
            .map_err(|error| FollowError::State { path: state_file.into(), error })?;
        Ok(Self { node, options, file, saved, state: None, mempool: Mempool::default() })
    }

    /// Catches up with the node. An event counts as delivered once `report` returns `Ok`.
    ///
    /// # Errors
    ///
    /// If the node, the state file or `report` fails. The next call goes on where this one stopped.
    pub fn poll(&mut self, mut report: impl FnMut(Event) -> io::Result<()>) -> Result<(), FollowError> {
        let report = &mut |event| report(event).map_err(FollowError::Report);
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
                report(Event::Started { height, resumed })?;
                state
            }
        };
        // A node that rebuilds its chain has not reorganised, and will come by this height again.
        if chain.initialblockdownload && state.recent.last().is_some_and(|last| chain.blocks < last.height) {
            return Err(FollowError::Behind { height: chain.blocks });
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
        self.settle_drop(state, report)?;
        let mut steps = 0;
        while let Some(next) = self.next_block(state, report)? {
            // A dropped block is never recorded as done, so it is judged again should the node take it back.
            if self.may_stay(next, report)? {
                state.advance(next);
            } else {
                state.dropping = Some(next);
                self.record(state.clone())?;
                self.node.call::<()>("invalidateblock", json!([next.hash]))?;
                if !self.settle_drop(state, report)? {
                    return Err(FollowError::NotDropped { hash: next.hash });
                }
            }
            steps += 1;
            if steps % STEPS_PER_SAVE == 0 {
                self.record(state.clone())?;
            }
        }
        Ok(())
    }

    /// Reports the block that the node was asked to drop if it is gone, and says whether it is.
    fn settle_drop(&self, state: &mut State, report: Report) -> Result<bool, FollowError> {
        let Some(Position { height, hash }) = state.dropping else { return Ok(false) };
        let is_gone = self.links(hash)?.is_none_or(|links| links.confirmations < 0);
        if is_gone {
            report(Event::Invalidated { height, hash })?;
        }
        state.dropping = None;
        Ok(is_gone)
    }

    fn links(&self, hash: BlockHash) -> Result<Option<Links>, RpcError> {
        unless(code::NOT_FOUND, self.node.call("getblockheader", json!([hash])))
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
            let links = self.links(hash)?;
            if let Some(Links { confirmations: 0.., nextblockhash, .. }) = links {
                return Ok(nextblockhash.map(|hash| Position { height: height.saturating_add(1), hash }));
            }
            let Some(below) = height.checked_sub(1) else {
                return Err(
                    RpcError::malformed("getblockheader", "the genesis block is not in the chain").into()
                );
            };
            if height >= state.start_height {
                report(Event::Disconnected { height, hash })?;
            }
            state.recent.pop();
            state.start_height = state.start_height.min(height);
            if let (None, Some(hash)) = (state.recent.last(), links.and_then(|links| links.previousblockhash))
            {
                state.advance(Position { height: below, hash });
            }
        }
    }

    /// Checks and reports a block, and says whether it may stay in the node's chain.
    fn may_stay(&self, Position { height, hash }: Position, report: Report) -> Result<bool, FollowError> {
        if height < self.options.activation_height {
            return Ok(true);
        }
        let findings = match block::check(&self.node, hash, &self.options.validation)? {
            Ok(findings) => findings,
            Err(reason) => return report(Event::Unavailable { height, hash, reason }).map(|()| true),
        };
        let is_condemned = self.options.enforce && !findings.invalid.is_empty();
        report(Event::Block(CheckedBlock { height, hash, findings }))?;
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
