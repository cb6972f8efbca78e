//! What the command line says about the transactions to be read: their chain, and any outputs that they lack.

use std::cell::Cell;

use bitcoin::BlockHash;
use bitcoin::hashes::Hash;
use simval_consensus::{CallError, Chain};

use super::{Record, arguments, output, record};
use crate::options::{ChainArgs, Network};

/// What a command needs of a transaction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Needs {
    /// All that a verdict depends on.
    Everything,
    /// Not the spent outputs, and not the chain's genesis hash.
    Witnesses,
}

pub(crate) struct Reading<'a> {
    pub(super) chain: ChainArgs,
    pub(super) needs: Needs,
    prevouts: &'a [String],
    are_prevouts_used: Cell<bool>,
}

impl<'a> Reading<'a> {
    pub(crate) fn new(mut chain: ChainArgs, needs: Needs, prevouts: &'a [String]) -> Self {
        if needs == Needs::Witnesses && chain.network() == Network::Elements {
            chain.genesis.get_or_insert(BlockHash::all_zeros());
        }
        Self { chain, needs, prevouts, are_prevouts_used: false.into() }
    }

    /// That a transaction is of the other kind of chain matters more than a missing genesis hash.
    fn chain_of(&self, genesis: Option<BlockHash>, transaction: &[u8]) -> Result<Chain, String> {
        self.chain
            .chain(genesis)
            .or_else(|cause| record::outline(self.chain.any_chain(), transaction).and(Err(cause)))
    }

    pub(super) fn refuse_prevouts(&self) -> Result<(), &'static str> {
        let cause = "the transaction comes with the outputs that it spends: leave --prevout out";
        if self.prevouts.is_empty() { Ok(()) } else { Err(cause) }
    }

    pub(super) fn with_own_outputs(
        &self,
        genesis: Option<BlockHash>,
        transaction: Vec<u8>,
        spent: impl IntoIterator<Item = Result<Vec<u8>, String>>,
    ) -> Result<Record, String> {
        self.refuse_prevouts()?;
        Record::new(self.chain_of(genesis, &transaction)?, transaction, spent)
    }

    /// A transaction that came without its spent outputs. `lack` says so, and where to get them.
    pub(super) fn without_outputs(
        &self,
        genesis: Option<BlockHash>,
        transaction: Vec<u8>,
        lack: &str,
    ) -> Result<Record, String> {
        let inputs = record::outline(self.chain.any_chain(), &transaction)?.inputs;
        if self.prevouts.is_empty() && self.needs == Needs::Everything && inputs > 0 {
            return Err(lack.into());
        }
        let chain = self.chain.chain(genesis)?;
        if self.prevouts.is_empty() {
            // Whatever an input's witness reveals counts as its leaf.
            let taproot = output::placeholder(chain, &[&[0x51, 0x20][..], &[0; 32]].concat())?;
            let mut record = Record::new(chain, transaction, std::iter::repeat_n(Ok(&taproot), inputs))?;
            record.lacks_spent = true;
            return Ok(record);
        }
        if self.are_prevouts_used.replace(true) {
            return Err("--prevout serves one transaction, and this is a second".into());
        }
        if inputs != self.prevouts.len() {
            let error = CallError::SpentOutputCount { inputs, spent_outputs: self.prevouts.len() };
            return Err(format!("{error}: give --prevout once for each input, in order"));
        }
        let spent = self.prevouts.iter().enumerate().map(|(index, text)| {
            arguments::prevout(text, chain)
                .map_err(|cause| format!("the --prevout for input {index} {cause}"))
        });
        Record::new(chain, transaction, spent)
    }
}
