//! Liquid's rules for the witness stack, and its transactions.
//!
//! ```text
//! witness data  program  script  control block  [annex]
//! ```

use bitcoin::hashes::Hash;
use bitcoin::{BlockHash, Weight};
use sha2::{Digest as _, Sha256};
use simval_language::CostWindow;
use simval_platform::{Digest, OutOfMemory};
use simval_primitives::liquid::{Env, Header, TAGS, Transaction, Value};
use simval_primitives::{Input, List, Malformed, Reader, ScriptSigs, TransactionEnv};

use super::{Chain, Rules, View};
use crate::{Spend, SpendError};

pub(crate) static RULES: Rules = Rules {
    tags: &TAGS,
    jets: simval_jets::liquid::try_jets,
    // A script of the wrong length makes an invalid spend.
    is_leaf_script: |_| true,
    check_stack,
    skip_header: |reader| Header::read(reader).map(drop),
    relays_before_activation: true,
};

const IDENTITY: u8 = 1;

/// # Consensus
///
/// Exactly two items lie below the script, which has 32 bytes. There is no padding item, and no least cost.
fn check_stack(spend: &Spend) -> Result<CostWindow, SpendError> {
    match (spend.items_below_script(), spend.script().len()) {
        (2, 32) => Ok(CostWindow::from_weight_units(0, spend.budget().to_wu())),
        (items, script_len) => Err(SpendError::WrongItems { items, script_len }),
    }
}

/// In the bytes that a node holds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Serialised<'a> {
    genesis: BlockHash,
    transaction: Transaction<'a>,
    spent: List<'a>,
}

/// Reads a transaction whose scripts the node would run.
pub(crate) fn read_transaction<'a>(reader: &mut Reader<'a>) -> Result<Transaction<'a>, Malformed> {
    let start = reader.offset();
    let transaction = Transaction::read(reader)?;
    transaction.check_pegins().map_err(|error| error.flaw.at(start + error.offset))?;
    Ok(transaction)
}

impl<'a> Serialised<'a> {
    /// Reads an output for each input of `transaction`, which comes from [`read_transaction`].
    pub(crate) fn new(
        genesis: BlockHash,
        transaction: Transaction<'a>,
        spent: &mut Reader<'a>,
    ) -> Result<Self, Malformed> {
        Ok(Self { genesis, transaction, spent: transaction.read_spent(spent)? })
    }
}

impl<'a> View<'a> for Serialised<'a> {
    fn chain(self) -> Chain {
        Chain::Liquid { genesis: self.genesis }
    }

    fn inputs(self) -> impl Iterator<Item = (Input<'a>, &'a [u8])> {
        self.transaction.inputs_with(self.spent).map(|(input, spent)| (input.common, spent.script))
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

    fn environment(self, _: ScriptSigs) -> Result<TransactionEnv<'a>, OutOfMemory> {
        let genesis = Digest::from_bytes(self.genesis.as_byte_array());
        Env::of(genesis, &self.transaction, self.spent).map(TransactionEnv::Liquid)
    }

    fn identify(self, hasher: &mut Sha256) {
        let parts =
            [&[IDENTITY][..], self.genesis.as_byte_array(), self.transaction.bytes(), self.spent.bytes()];
        parts.iter().for_each(|part| hasher.update(part));
    }

    fn stray_witness(self) -> Option<usize> {
        self.transaction.inputs().position(|input| {
            let amounts =
                input.issuance.map_or([None; 2], |issuance| [issuance.asset_amount, issuance.token_amount]);
            let is_stray = |(proof, amount): (&[u8], Option<Value>)| {
                !proof.is_empty() && !amount.is_some_and(|amount| amount.is_commitment())
            };
            (!input.is_pegin && !input.pegin_witness.is_empty())
                || input.issuance_proofs.into_iter().zip(amounts).any(is_stray)
        })
    }
}
