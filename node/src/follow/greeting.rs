//! How each poll begins: whether the node is the right one, and from where to check its chain.

use bitcoin::{BlockHash, Network};
use serde_json::json;

use super::info::{Activation, ChainInfo};
use super::state::State;
use super::{Event, FollowError, Follower, Report, Visit};
use crate::ChainId;

impl Follower {
    /// Makes sure that the node is on the chain of the options and of the state.
    pub(super) fn greet(&mut self, report: Report) -> Result<Visit, FollowError> {
        let genesis = self.node.call("getblockhash", json!([0]))?;
        let info: ChainInfo = self.node.call("getblockchaininfo", json!([]))?;
        let (found, tip) = (info.id(genesis), info.tip);
        let has_name = |network: Network| info.name.as_ref().is_none_or(|name| name == network.to_core_arg());
        let chain = self.options.chain.and(found).filter(|_| self.options.network.is_none_or(has_name));
        let Some(rules) = chain.and_then(ChainId::rules) else {
            return Err(FollowError::OtherChain { name: info.name.unwrap_or_default(), found });
        };
        if let Some(saved) = &self.saved {
            saved.check(genesis, info.signet_challenge.as_ref()).map_err(|error| self.state_error(error))?;
        }
        self.node.monitor.update().tip = Some(tip);
        self.ask_activation(report)?;
        let state = match self.state.clone() {
            Some(state) => state,
            None => {
                let (state, resumed) = self.first_state(genesis, &info);
                self.record(&state)?;
                let may_be_custom_signet = info.may_be_custom_signet();
                report(Event::Started { height: state.next_height(), resumed, may_be_custom_signet })?;
                state
            }
        };
        // A node that rebuilds its chain has not reorganised, and will come by this height again.
        if info.is_catching_up && state.recent.last().is_some_and(|last| tip < last.height) {
            return Err(FollowError::Behind { height: tip });
        }
        Ok(Visit { state, rules, tip })
    }

    pub(super) fn ask_activation(&mut self, report: Report) -> Result<(), FollowError> {
        if self.options.ask_activation {
            let answer = Activation::ask(&self.node)?;
            if self.activation.map(Activation::known) != Some(answer.known()) {
                report(Event::Activation { height: answer.known() })?;
            }
            self.activation = Some(answer);
        }
        self.node.monitor.update().activation_height = self.activation_height();
        Ok(())
    }

    pub(super) fn activation_height(&self) -> u32 {
        self.activation.map_or(0, Activation::height)
    }

    /// Where to begin with no saved position.
    pub(super) fn fresh_start(&self, tip: u32) -> u32 {
        let default = if self.options.enforce { 0 } else { tip };
        let activation = self.activation.and_then(Activation::known).unwrap_or(0);
        self.options.from.unwrap_or(default).max(activation).max(1)
    }

    fn first_state(&self, genesis: BlockHash, info: &ChainInfo) -> (State, bool) {
        let enforced_from = self.options.enforce.then(|| self.activation_height());
        // Blocks that were only reported, or passed over as too early, have yet to be held to the rule.
        let serves = |saved: &&State| {
            enforced_from.is_none_or(|now| saved.enforced_from.is_some_and(|then| then <= now))
        };
        let resumed = self.saved.as_ref().filter(serves);
        let mut state = resumed.cloned().unwrap_or_else(|| {
            let undecided = self.saved.as_ref().map(|saved| saved.undecided.clone()).unwrap_or_default();
            let mut state = State { undecided, ..State::new(genesis, self.fresh_start(info.tip)) };
            state.undecided.truncate(state.start_height);
            state
        });
        state.enforced_from = enforced_from;
        state.signet_challenge = info.signet_challenge.clone().or(state.signet_challenge);
        (state, resumed.is_some())
    }
}
