//! Bitcoin's rules for the witness stack, and its transactions in their two forms.
//!
//! ```text
//! [padding]  witness data  program  script  control block  [annex]
//! ```

use bitcoin::consensus::Encodable;
use bitcoin::{TxOut, VarInt, Weight};
use sha2::{Digest as _, Sha256};
use simval_language::CostWindow;
use simval_platform::{Digest, OutOfMemory};
use simval_primitives::bitcoin::{Env, HEADER_LEN, Output, TAGS, Transaction};
use simval_primitives::{Input, List, Malformed, Reader, ScriptSigs, TransactionEnv, TxidSource};

use super::{Chain, Rules, View};
use crate::{Spend, SpendError};

pub(crate) static RULES: Rules = Rules {
    tags: &TAGS,
    jets: simval_jets::bitcoin::try_jets,
    // With another length the leaf is one of an unknown version.
    is_leaf_script: |script| script.len() == 32,
    check_stack,
    skip_header: |reader| reader.take(HEADER_LEN).map(drop),
    relays_before_activation: false,
};

const IDENTITY: u8 = 0;

/// # Consensus
///
/// Two or three items lie below the script, and padding is all zero. With padding, the cost must exceed the budget
/// that the next smaller padding would give; below an empty item comes no item.
fn check_stack(spend: &Spend) -> Result<CostWindow, SpendError> {
    let items = spend.items_below_script();
    if !(2..=3).contains(&items) {
        return Err(SpendError::WrongLength { items });
    }
    if let Some(offset) = spend.padding().and_then(first_nonzero) {
        return Err(SpendError::PaddingNonzero { offset });
    }
    let item_size = |len: usize| (VarInt::from(len).size() + len) as u64;
    let budget = spend.budget().to_wu();
    let floor = spend.padding().map_or(0, |padding| {
        budget - item_size(padding.len()) + padding.len().checked_sub(1).map_or(0, item_size)
    });
    Ok(CostWindow::from_weight_units(floor, budget))
}

fn first_nonzero(bytes: &[u8]) -> Option<usize> {
    // Padding can fill a block, and a loop with no early exit is vectorised.
    let is_zero = bytes.iter().fold(0, |all, byte| all | byte) == 0;
    if is_zero { None } else { bytes.iter().position(|&byte| byte != 0) }
}

/// In the bytes that a node holds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Serialised<'a> {
    transaction: Transaction<'a>,
    spent: List<'a>,
}

impl<'a> Serialised<'a> {
    /// Reads an output for each input of `transaction`.
    pub(crate) fn new(transaction: Transaction<'a>, spent: &mut Reader<'a>) -> Result<Self, Malformed> {
        Ok(Self { transaction, spent: spent.items(transaction.outline().inputs, Output::read)? })
    }
}

impl<'a> View<'a> for Serialised<'a> {
    fn chain(self) -> Chain {
        Chain::Bitcoin
    }

    fn inputs(self) -> impl Iterator<Item = (Input<'a>, &'a [u8])> {
        self.transaction.inputs().zip(self.spent.iter(Output::read).map(|output| output.script))
    }

    fn input_count(self) -> usize {
        self.spent.len()
    }

    fn txid(self) -> Digest {
        self.transaction.outline().txid.compute()
    }

    fn weight(self) -> Weight {
        self.transaction.weight()
    }

    fn environment(self, script_sigs: ScriptSigs) -> Result<TransactionEnv<'a>, OutOfMemory> {
        Env::of(&self.transaction, self.spent.iter(Output::read), script_sigs).map(TransactionEnv::Bitcoin)
    }

    fn identify(self, hasher: &mut Sha256) {
        // Each encoding shows its own length.
        [&[IDENTITY], self.transaction.bytes(), self.spent.bytes()]
            .iter()
            .for_each(|part| hasher.update(part));
    }
}

/// In the types of the `bitcoin` crate, with as many spent outputs as inputs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parsed<'a> {
    pub(crate) transaction: &'a bitcoin::Transaction,
    pub(crate) spent: &'a [TxOut],
}

impl<'a> View<'a> for Parsed<'a> {
    fn chain(self) -> Chain {
        Chain::Bitcoin
    }

    fn inputs(self) -> impl Iterator<Item = (Input<'a>, &'a [u8])> {
        let scripts = self.spent.iter().map(|output| output.script_pubkey.as_bytes());
        self.transaction.input.iter().map(Input::from).zip(scripts)
    }

    fn input_count(self) -> usize {
        self.spent.len()
    }

    fn txid(self) -> Digest {
        TxidSource::Parsed(self.transaction).compute()
    }

    fn weight(self) -> Weight {
        self.transaction.weight()
    }

    fn environment(self, script_sigs: ScriptSigs) -> Result<TransactionEnv<'a>, OutOfMemory> {
        Env::of_parsed(self.transaction, self.spent, script_sigs).map(TransactionEnv::Bitcoin)
    }

    /// The same bytes as in the other form, so that one cache serves both.
    fn identify(self, hasher: &mut Sha256) {
        hasher.update([IDENTITY]);
        // Writing to a hasher cannot fail.
        let mut sink = HashSink(hasher);
        let _ = self.transaction.consensus_encode(&mut sink);
        self.spent.iter().for_each(|output| _ = output.consensus_encode(&mut sink));
    }
}

struct HashSink<'a>(&'a mut Sha256);

impl bitcoin::io::Write for HashSink<'_> {
    fn write(&mut self, bytes: &[u8]) -> bitcoin::io::Result<usize> {
        self.0.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> bitcoin::io::Result<()> {
        Ok(())
    }
}
