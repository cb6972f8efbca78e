//! What a caller hands in.

use std::sync::Arc;

use bitcoin::{Transaction, TxOut};

use crate::{Cache, CallError, ScriptSigs, Spend};

/// How to validate. Start from the default, and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Settle signatures and taproot commitments in batches. On by default; it changes no result.
    pub batching: bool,
    /// Also compute the IHR and AMR of each valid spend, which no rule needs. Off by default.
    pub roots: bool,
    /// What the scriptSig jets see. This is a choice of consensus rules.
    pub script_sigs: ScriptSigs,
    /// Where to remember valid spends, and to look for them first.
    pub cache: Option<Arc<Cache>>,
}

impl Default for Options {
    fn default() -> Self {
        Self { batching: true, roots: false, script_sigs: ScriptSigs::default(), cache: None }
    }
}

/// A transaction, with the output that each of its inputs spends.
#[derive(Clone, Copy, Debug)]
pub struct Spending<'a> {
    pub(crate) transaction: &'a Transaction,
    pub(crate) spent: &'a [TxOut],
}

impl<'a> Spending<'a> {
    /// # Errors
    ///
    /// Unless there is exactly one spent output for each input.
    pub fn new(transaction: &'a Transaction, spent: &'a [TxOut]) -> Result<Self, CallError> {
        let (inputs, spent_outputs) = (transaction.input.len(), spent.len());
        if inputs == spent_outputs {
            Ok(Self { transaction, spent })
        } else {
            Err(CallError::SpentOutputCount { inputs, spent_outputs })
        }
    }

    /// The inputs that are Simplicity spends, each with its index.
    pub fn spends(&self) -> impl Iterator<Item = (usize, Spend<'a>)> + use<'a> {
        let inputs = self.transaction.input.iter().zip(self.spent).enumerate();
        inputs.filter_map(|(index, (input, spent))| Some((index, Spend::of(input, spent)?)))
    }
}
