//! The entry point for blocks.

use std::collections::{HashMap, HashSet};

use bitcoin::{Block, OutPoint, Transaction, TxIn, TxOut, Txid};

use crate::batch::Threads;
use crate::schedule::{Until, judge_spends};
use crate::spend::RevealedLeaf;
use crate::{Options, Spend, SpendError, Spending, Undecided, Verdict};

/// How to validate a block. Start from the default, and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BlockOptions {
    /// Nothing is judged below this height. The default is 0.
    pub activation_height: u32,
    /// Report only the first invalid input in block order, and skip the work after it. Off by default.
    pub stop_at_first_invalid: bool,
    /// How each spend is validated.
    pub validation: Options,
}

/// An input of a block. Positions are ordered as the block is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InputPosition {
    /// The position of its transaction; the coinbase is 0.
    pub transaction: usize,
    /// Its index in that transaction.
    pub input: usize,
}

/// What was found in a block. It may be accepted only if [`is_valid`](Self::is_valid).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[must_use = "it may name invalid spends"]
pub struct BlockReport {
    /// How many inputs are known to be Simplicity spends, valid or not.
    pub spends: usize,
    /// The invalid spends, in block order. One is enough to condemn the block.
    pub invalid: Vec<(InputPosition, SpendError)>,
    /// The inputs that are or may be Simplicity spends and got no verdict, in block order.
    pub undecided: Vec<(InputPosition, Undecided)>,
}

impl BlockReport {
    /// Whether every Simplicity spend was judged, and found valid.
    pub fn is_valid(&self) -> bool {
        self.invalid.is_empty() && self.undecided.is_empty()
    }
}

/// Judges every Simplicity spend of the block at `height`, in parallel and batched.
///
/// `spent_output` looks up an output. It is asked only about transactions whose witnesses reveal a Simplicity leaf.
/// Where it has no answer, the outputs made earlier in the block are searched; a second spend of one finds nothing.
pub fn verify_block(
    block: &Block,
    height: u32,
    mut spent_output: impl FnMut(&OutPoint) -> Option<TxOut>,
    options: &BlockOptions,
) -> BlockReport {
    let mut report = BlockReport::default();
    if height < options.activation_height {
        return report;
    }
    let mut earlier = EarlierOutputs { transactions: &block.txdata, ..Default::default() };
    let mut complete: Vec<(usize, Vec<TxOut>)> = Vec::new();
    for (position, transaction) in block.txdata.iter().enumerate() {
        if transaction.is_coinbase() || !transaction.input.iter().any(may_be_simplicity) {
            continue;
        }
        let outpoints = transaction.input.iter().map(|input| &input.previous_output);
        let found: Vec<_> = outpoints
            .map(|outpoint| spent_output(outpoint).or_else(|| earlier.take(outpoint, position)))
            .collect();
        match found.iter().position(Option::is_none) {
            None => complete.push((position, found.into_iter().flatten().collect())),
            Some(missing) => report.leave_undecided(
                position,
                transaction,
                &found,
                transaction.input[missing].previous_output,
            ),
        }
    }

    let spendings: Vec<_> = complete
        .iter()
        .map(|(position, spent)| Spending { transaction: &block.txdata[*position], spent })
        .collect();
    report.spends += spendings.iter().map(|spending| spending.spends().count()).sum::<usize>();
    let until = if options.stop_at_first_invalid { Until::FirstInvalid } else { Until::End };
    judge_spends(
        &spendings,
        Spending::spends,
        &options.validation,
        Threads::Pool,
        until,
        |rank, input, verdict| {
            let position = InputPosition { transaction: complete[rank].0, input };
            match verdict {
                Verdict::Invalid(error) => report.invalid.push((position, error)),
                Verdict::Undecided(reason) => report.undecided.push((position, reason)),
                Verdict::Valid(_) | Verdict::NotSimplicity => {}
            }
        },
    );
    report.invalid.sort_by_key(|&(position, _)| position);
    report.undecided.sort_by_key(|&(position, _)| position);
    if let (Until::FirstInvalid, Some(&(first, _))) = (until, report.invalid.first()) {
        // How far other threads had got must not show.
        report.invalid.truncate(1);
        report.undecided.retain(|&(position, _)| position < first);
    }
    report
}

impl BlockReport {
    fn leave_undecided(
        &mut self,
        position: usize,
        transaction: &Transaction,
        found: &[Option<TxOut>],
        missing: OutPoint,
    ) {
        for (index, (input, spent)) in transaction.input.iter().zip(found).enumerate() {
            let is_spend = spent.as_ref().map(|spent| Spend::of(input, spent).is_some());
            self.spends += usize::from(is_spend == Some(true));
            if is_spend.unwrap_or_else(|| may_be_simplicity(input)) {
                self.undecided.push((
                    InputPosition { transaction: position, input: index },
                    Undecided::MissingOutput(missing),
                ));
            }
        }
    }
}

fn may_be_simplicity(input: &TxIn) -> bool {
    RevealedLeaf::of(&input.witness).is_some_and(|leaf| leaf.script.len() == 32)
}

/// The transactions of a block by id. Ids are computed only as far as a search needs them.
#[derive(Default)]
struct EarlierOutputs<'a> {
    transactions: &'a [Transaction],
    positions: HashMap<Txid, usize>,
    indexed: usize,
    spent: HashSet<OutPoint>,
}

impl EarlierOutputs<'_> {
    /// `before` must not decrease from call to call.
    ///
    /// An output is found only once, so that a block of double spends cannot have a large one copied for each input.
    fn take(&mut self, outpoint: &OutPoint, before: usize) -> Option<TxOut> {
        self.positions.extend(
            (self.indexed..before).map(|position| (self.transactions[position].compute_txid(), position)),
        );
        self.indexed = before;
        let output =
            self.transactions[*self.positions.get(&outpoint.txid)?].output.get(outpoint.vout as usize)?;
        self.spent.insert(*outpoint).then(|| output.clone())
    }
}
