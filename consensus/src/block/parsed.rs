//! A Bitcoin block in the types of the `bitcoin` crate, whose spent outputs have to be looked up.

use std::collections::{HashMap, HashSet};

use bitcoin::{Block, OutPoint, Transaction, TxIn, TxOut, Txid};
use simval_platform::{OutOfMemory, Salted, TryVec};
use simval_primitives::Input;

use crate::chain::bitcoin::RULES;
use crate::spend::revealed_script;
use crate::{BlockOptions, BlockReport, InputPosition, Spend, Spending, Undecided, Verdict};

/// Judges every Simplicity spend of the block at `height`, in parallel and batched.
///
/// `spent_output` looks up an output. It is asked only about transactions whose witnesses reveal a Simplicity leaf.
/// Where it has no answer, the outputs made earlier in the block are searched; a second spend of one finds nothing.
pub fn verify_block(
    block: &Block,
    height: u32,
    spent_output: impl FnMut(&OutPoint) -> Option<TxOut>,
    options: &BlockOptions,
) -> BlockReport {
    if height < options.activation_height {
        return BlockReport::default();
    }
    let mut report = judge(block, spent_output, options).unwrap_or_else(|OutOfMemory| {
        let mut report = BlockReport::default();
        for (position, transaction) in candidates(block) {
            report.leave_undecided(position, transaction, &[], Undecided::OutOfMemory);
        }
        report
    });
    report.undecided.sort_unstable_by_key(|&(position, _)| position);
    if let Some(&(first, _)) = report.invalid.first().filter(|_| options.stop_at_first_invalid) {
        report.undecided.retain(|&(position, _)| position < first);
    }
    report
}

fn judge(
    block: &Block,
    mut spent_output: impl FnMut(&OutPoint) -> Option<TxOut>,
    options: &BlockOptions,
) -> Result<BlockReport, OutOfMemory> {
    let mut report = BlockReport::default();
    let mut earlier = EarlierOutputs { transactions: &block.txdata, ..Default::default() };
    let (mut positions, mut spent, mut found) = (Vec::new(), Vec::new(), Vec::new());
    for (position, transaction) in candidates(block) {
        found.try_reset(transaction.input.len())?;
        for TxIn { previous_output, .. } in &transaction.input {
            let known = spent_output(previous_output);
            found.try_push(if known.is_some() {
                known
            } else {
                earlier.take(previous_output, position)?
            })?;
        }
        if let Some(missing) = found.iter().position(Option::is_none) {
            let reason = Undecided::MissingOutput(transaction.input[missing].previous_output);
            report.leave_undecided(position, transaction, &found, reason);
        } else {
            positions.try_push(position)?;
            found.drain(..).flatten().try_for_each(|output| spent.try_push(output))?;
        }
    }

    let mut spent = &spent[..];
    let spendings = Vec::try_collect(positions.iter().map_while(|&position| {
        let transaction = &block.txdata[position];
        Spending::new(transaction, spent.split_off(..transaction.input.len())?).ok()
    }))?;
    report.spends += options.judge(&spendings, &positions, |at, verdict| match verdict {
        Verdict::Invalid(error) => report.invalid.push((at, error)),
        Verdict::Undecided(reason) => report.undecided.push((at, reason)),
        Verdict::Valid(_) | Verdict::NotSimplicity => {}
    });
    Ok(report)
}

/// The transactions whose witnesses reveal a Simplicity leaf.
fn candidates(block: &Block) -> impl Iterator<Item = (usize, &Transaction)> {
    let transactions = block.txdata.iter().enumerate();
    transactions.filter(|(_, transaction)| {
        !transaction.is_coinbase() && transaction.input.iter().any(may_be_simplicity)
    })
}

fn may_be_simplicity(input: &TxIn) -> bool {
    revealed_script(&Input::from(input).witness.top()).is_some_and(RULES.is_leaf_script)
}

impl BlockReport {
    /// `found` has the spent outputs, as far as they are known.
    fn leave_undecided(
        &mut self,
        position: usize,
        transaction: &Transaction,
        found: &[Option<TxOut>],
        reason: Undecided,
    ) {
        for (index, input) in transaction.input.iter().enumerate() {
            let is_spend =
                found.get(index).and_then(Option::as_ref).map(|spent| Spend::of(input, spent).is_some());
            self.spends += usize::from(is_spend == Some(true));
            if is_spend.unwrap_or_else(|| may_be_simplicity(input)) {
                self.undecided.push((InputPosition { transaction: position, input: index }, reason));
            }
        }
    }
}

/// The transactions of a block by id. Ids are computed only as far as a search needs them.
#[derive(Default)]
struct EarlierOutputs<'a> {
    transactions: &'a [Transaction],
    positions: HashMap<Txid, usize, Salted>,
    indexed: usize,
    spent: HashSet<OutPoint, Salted>,
}

impl EarlierOutputs<'_> {
    /// `before` must not decrease from call to call.
    ///
    /// An output is found only once, so that a block of double spends cannot have a large one copied for each input.
    fn take(&mut self, outpoint: &OutPoint, before: usize) -> Result<Option<TxOut>, OutOfMemory> {
        self.positions.try_reserve(before - self.indexed)?;
        self.spent.try_reserve(1)?;
        for position in std::mem::replace(&mut self.indexed, before)..before {
            self.positions.insert(self.transactions[position].compute_txid(), position);
        }
        let parent = self.positions.get(&outpoint.txid).map(|&position| &self.transactions[position]);
        let output = parent.and_then(|parent| parent.output.get(outpoint.vout as usize));
        let Some(output) = output.filter(|_| self.spent.insert(*outpoint)) else { return Ok(None) };
        let script = Vec::try_collect(output.script_pubkey.bytes())?;
        Ok(Some(TxOut { value: output.value, script_pubkey: script.into() }))
    }
}
