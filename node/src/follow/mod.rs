//! Keeps up with a running node: checks each block that joins its chain, and on request its mempool.
//!
//! A block is reported first and recorded in the state file afterwards. So a follower that is killed may report a
//! block twice, but misses none. A block that stays undecided is kept in that file, and tried again.

mod block;
mod event;
mod greeting;
mod heights;
mod info;
mod mempool;
mod monitor;
mod retries;
mod rpc;
mod source;
mod state;

use std::io;
use std::path::Path;
use std::time::Instant;

use bitcoin::{BlockHash, Network};
use serde::Deserialize;
use serde_json::json;
use simval_consensus::{Chain, Options};

use self::block::Outcome;
pub use self::event::{Event, FollowError};
use self::info::Activation;
use self::mempool::Mempool;
pub use self::monitor::{Monitor, Progress};
use self::retries::Retries;
use self::rpc::{Client, code, unless};
pub use self::rpc::{Credentials, RpcError};
use self::source::Source;
pub use self::state::StateError;
use self::state::{Position, State, StateFile};
use crate::{ChainId, CheckedBlock};

/// How many steps along the chain may pass between two writes of the state file, and how many blocks are tried again
/// before new ones get their turn.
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
    /// The node must be on this chain.
    pub chain: ChainId,
    /// The node must be on this one of Bitcoin's networks.
    pub network: Option<Network>,
    /// Ask the node for the activation height, in place of `activation_height`. An Elements node knows it.
    pub ask_activation: bool,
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
    /// Nothing until the node has been asked, if it is to be.
    activation: Option<Activation>,
    retries: Retries,
    mempool: Mempool,
}

/// What a poll works on, once the node has been greeted.
struct Visit {
    state: State,
    rules: Chain,
    tip: u32,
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
        node.monitor.update().undecided_blocks = saved.as_ref().map_or(0, |saved| saved.undecided.len());
        let activation = (!options.ask_activation).then_some(Activation::At(options.activation_height));
        let (retries, mempool) = Default::default();
        Ok(Self { node, options, file, saved, state: None, activation, retries, mempool })
    }

    /// A way for another thread to watch it, and to stop it.
    pub fn monitor(&self) -> Monitor {
        self.node.monitor.clone()
    }

    /// Catches up with the node, and tries the undecided blocks of earlier polls again if that is due.
    /// An event counts as delivered once `report` returns `Ok`.
    ///
    /// # Errors
    ///
    /// If the node, the state file or `report` fails. The next call goes on where this one stopped.
    pub fn poll(&mut self, mut report: impl FnMut(Event) -> io::Result<()>) -> Result<(), FollowError> {
        let report = &mut |event| report(event).map_err(FollowError::Report);
        if let Some(saved) = &self.saved {
            self.retries.begin(&saved.undecided);
        }
        loop {
            let mut visit = self.greet(report)?;
            let outcome = self.follow_chain(&mut visit, report).and_then(|()| self.retry(&mut visit, report));
            self.record(&visit.state)?;
            let mut has_more = outcome?;
            if self.options.mempool && visit.tip.saturating_add(1) >= self.activation_height() {
                has_more |=
                    self.mempool.advance(Source::new(&self.node, &self.options, visit.rules), report)?;
            }
            if !has_more {
                return Ok(());
            }
        }
    }

    fn follow_chain(&mut self, visit: &mut Visit, report: Report) -> Result<(), FollowError> {
        self.settle_drop(&mut visit.state, report)?;
        let mut steps = 0;
        while let Some(next) = self.next_block(visit, report)? {
            // A dropped block is never recorded as done, so it is judged again should the node take it back.
            if self.check(visit, next, false, report)? {
                visit.state.advance(next);
            }
            steps += 1;
            if steps % STEPS_PER_SAVE == 0 {
                self.record(&visit.state)?;
            }
        }
        Ok(())
    }

    /// Tries some undecided blocks again, and says whether there is more to do.
    fn retry(&mut self, visit: &mut Visit, report: Report) -> Result<bool, FollowError> {
        for _ in 0..STEPS_PER_SAVE {
            let Some(height) = self.retries.next(&visit.state.undecided) else { return Ok(false) };
            let (start, hash) = (Instant::now(), self.node.hash_at(height)?);
            // After a reorganisation that has yet to be followed, another block may be at that height.
            if let Some(last) = visit.state.recent.last()
                && !self.is_in_chain(last.hash)?
            {
                break;
            }
            // A block that is dropped leaves the list when the follower steps back over it.
            let stays = match hash {
                Some(hash) => self.check(visit, Position { height, hash }, true, report)?,
                None => false,
            };
            self.retries.tried(start);
            if !stays {
                break;
            }
        }
        Ok(true)
    }

    /// Checks and reports a block, has the node drop it if need be, and says whether it stays.
    fn check(
        &mut self,
        visit: &mut Visit,
        at: Position,
        is_retry: bool,
        report: Report,
    ) -> Result<bool, FollowError> {
        let (Position { height, hash }, state) = (at, &mut visit.state);
        if matches!(self.activation, Some(Activation::NotBefore(earliest)) if earliest <= height) {
            self.ask_activation(report)?;
        }
        if height < self.activation_height() {
            state.undecided.remove(height);
            return Ok(true);
        }
        let outcome = block::check(Source::new(&self.node, &self.options, visit.rules), hash)?;
        let is_condemned = self.options.enforce
            && matches!(&outcome, Outcome::Judged(findings) if !findings.invalid.is_empty());
        if !is_retry || is_condemned || self.retries.is_news(height, &outcome) {
            report(match &outcome {
                Outcome::Judged(findings) => {
                    Event::Block(CheckedBlock { height, hash, findings: findings.clone(), is_retry })
                }
                Outcome::Unavailable { reason, is_pruned } => Event::Unavailable {
                    height,
                    hash,
                    reason: reason.clone(),
                    is_pruned: *is_pruned,
                    is_retry,
                },
            })?;
            self.retries.told(height, &outcome);
        }
        if is_condemned {
            state.dropping = Some(at);
            self.record(state)?;
            self.node.call::<()>("invalidateblock", json!([hash]))?;
            if !self.settle_drop(state, report)? {
                return Err(FollowError::NotDropped { hash });
            }
        } else if outcome.is_open() {
            state.undecided.insert(height);
        } else {
            state.undecided.remove(height);
        }
        Ok(!is_condemned)
    }

    /// Reports the block that the node was asked to drop if it is gone, and says whether it is.
    fn settle_drop(&self, state: &mut State, report: Report) -> Result<bool, FollowError> {
        let Some(Position { height, hash }) = state.dropping else { return Ok(false) };
        let is_gone = !self.is_in_chain(hash)?;
        if is_gone {
            report(Event::Invalidated { height, hash })?;
        }
        state.dropping = None;
        Ok(is_gone)
    }

    fn is_in_chain(&self, hash: BlockHash) -> Result<bool, RpcError> {
        Ok(self.links(hash)?.is_some_and(|links| links.confirmations >= 0))
    }

    fn links(&self, hash: BlockHash) -> Result<Option<Links>, RpcError> {
        unless(code::NOT_FOUND, self.node.call("getblockheader", json!([hash])))
    }

    /// Steps back to the node's chain if need be, and finds the block that follows there.
    fn next_block(&self, visit: &mut Visit, report: Report) -> Result<Option<Position>, FollowError> {
        let state = &mut visit.state;
        loop {
            let Some(&Position { height, hash }) = state.recent.last() else {
                let height = state.start_height.saturating_sub(1);
                let Some(hash) = self.node.hash_at(height)? else { return Ok(None) };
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
            state.undecided.truncate(height);
            state.start_height = state.start_height.min(height);
            let has_no_foothold = links.is_none() && state.recent.iter().all(|known| known.height == 0);
            if let (None, Some(hash)) = (state.recent.last(), links.and_then(|links| links.previousblockhash))
            {
                state.advance(Position { height: below, hash });
            }
            // Either the node has lost its latest blocks, or it is on another chain with the same genesis block.
            if has_no_foothold {
                state.start_height = state.start_height.min(self.fresh_start(visit.tip));
                state.undecided.truncate(state.next_height());
                report(Event::StartedAgain { height: state.next_height() })?;
            }
        }
    }

    fn record(&mut self, state: &State) -> Result<(), FollowError> {
        if self.saved.as_ref() != Some(state) {
            self.file.save(state).map_err(|error| self.state_error(error))?;
            self.saved = Some(state.clone());
        }
        self.state = Some(state.clone());
        let mut progress = self.node.monitor.update();
        (progress.next_height, progress.undecided_blocks) =
            (Some(state.next_height()), state.undecided.len());
        Ok(())
    }

    fn state_error(&self, error: StateError) -> FollowError {
        FollowError::State { path: self.file.path.clone(), error }
    }
}
