//! What was found in a block or a transaction.

use bitcoin::{Block, BlockHash, OutPoint, Transaction, TxOut, Txid};
use simval_consensus::{BlockOptions, InputPosition, Options, SpendError, Undecided, Verdict, verify_block};

/// A block whose Simplicity spends were checked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CheckedBlock {
    /// Its height.
    pub height: u32,
    /// Its hash.
    pub hash: BlockHash,
    /// What was found in it.
    pub findings: Findings,
}

/// The Simplicity spends of some transactions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Findings {
    /// How many inputs are known to be Simplicity spends, valid or not.
    pub spends: usize,
    /// The invalid spends, in order.
    pub invalid: Vec<Finding<SpendError>>,
    /// The inputs that are or may be Simplicity spends and got no verdict, in order.
    pub undecided: Vec<Finding<Undecided>>,
}

/// An input that was not found valid.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding<Cause> {
    /// The id of its transaction.
    pub txid: Txid,
    /// Its index in that transaction.
    pub input: usize,
    /// Why it was not found valid.
    pub cause: Cause,
}

impl Findings {
    /// Judges a block, some of whose spent outputs may be unknown.
    pub(crate) fn of_block(
        block: &Block,
        spent_output: impl FnMut(&OutPoint) -> Option<TxOut>,
        options: &Options,
    ) -> Self {
        let mut block_options = BlockOptions::default();
        block_options.validation = options.clone();
        let report = verify_block(block, block_options.activation_height, spent_output, &block_options);
        Self {
            spends: report.spends,
            invalid: with_txids(block, report.invalid),
            undecided: with_txids(block, report.undecided),
        }
    }

    /// Takes in the verdict of each input of `transaction`.
    pub(crate) fn add(&mut self, transaction: &Transaction, verdicts: Vec<Verdict>) {
        let txid = std::cell::LazyCell::new(|| transaction.compute_txid());
        for (input, verdict) in verdicts.into_iter().enumerate() {
            self.spends += usize::from(verdict != Verdict::NotSimplicity);
            match verdict {
                Verdict::Invalid(cause) => self.invalid.push(Finding { txid: *txid, input, cause }),
                Verdict::Undecided(cause) => self.undecided.push(Finding { txid: *txid, input, cause }),
                _ => {}
            }
        }
    }
}

/// Hashes each transaction once, however many of its inputs are listed.
fn with_txids<Cause>(block: &Block, inputs: Vec<(InputPosition, Cause)>) -> Vec<Finding<Cause>> {
    let mut latest: Option<(usize, Txid)> = None;
    let name = |(InputPosition { transaction, input }, cause)| {
        latest.take_if(|(position, _)| *position != transaction);
        let (_, txid) =
            *latest.get_or_insert_with(|| (transaction, block.txdata[transaction].compute_txid()));
        Finding { txid, input, cause }
    };
    inputs.into_iter().map(name).collect()
}
