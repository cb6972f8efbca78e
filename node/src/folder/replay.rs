//! Reads the chosen chain in batches, and judges the spends of each batch together.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use bitcoin::{Block, OutPoint, Transaction, TxOut};
use rayon::prelude::*;
use simval_consensus::{Options, Spending, Verdict, verify_batch};

use super::{Folder, FolderError};
use crate::{CheckedBlock, Findings};

/// How much is read at a time: enough to keep many threads busy, and little enough to keep memory small.
const READ_BYTES: u64 = 16 << 20;
const READ_BLOCKS: usize = 4096;
/// Blocks share a batch until their spends have this many witness bytes for each thread. A block with as many of
/// its own is judged, and timed, alone.
const BATCH_WITNESS_BYTES: u64 = 128 << 10;
/// About what a taproot commitment costs, in milli weight units.
const COMMITMENT_COST: u64 = 50_000;

/// A block of the chain, checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReplayedBlock {
    /// What was found in it.
    pub block: CheckedBlock,
    /// Its size in bytes.
    pub size: u32,
    /// The time that its spends took. Blocks that shared a batch share its time by their programs' costs.
    pub time: Duration,
}

struct Replay<'a> {
    folder: &'a Folder,
    options: &'a Options,
    next: u32,
    last: u32,
    failure: Option<FolderError>,
}

/// A block with what it spends.
struct Loaded {
    height: u32,
    witness_bytes: u64,
    content: Content,
}

enum Content {
    /// The transactions that have a Simplicity spend, with the outputs that they spend.
    Complete(Vec<(Transaction, Vec<TxOut>)>),
    /// A block whose undo record is in doubt, with the outputs that are certain.
    Partial(Block, HashMap<OutPoint, TxOut>),
}

impl Folder {
    /// Checks the blocks of the chosen chain at these heights, on the current thread pool. The genesis block is left out.
    ///
    /// Blocks come in consecutive runs. An error comes after all the blocks before it, and ends the replay.
    pub fn replay<'a>(
        &'a self,
        heights: RangeInclusive<u32>,
        options: &'a Options,
    ) -> impl Iterator<Item = Result<Vec<ReplayedBlock>, FolderError>> + 'a {
        let (next, last) = (1.max(*heights.start()), self.tip_height().min(*heights.end()));
        Replay { folder: self, options, next, last, failure: None }
    }

    fn entry(&self, height: u32) -> &super::index::Entry {
        &self.index[self.chain[height as usize]]
    }

    fn load(&self, height: u32) -> Result<Loaded, FolderError> {
        let id = self.chain[height as usize];
        let block = self.index.block(id)?;
        let spent = self.pairing.spent(&self.index, id, &block, height == self.tip_height())?;
        if spent.iter().flatten().any(Option::is_none) {
            let outpoints =
                block.txdata.iter().skip(1).flat_map(|tx| &tx.input).map(|input| input.previous_output);
            let known = outpoints
                .zip(spent.into_iter().flatten())
                .filter_map(|(point, output)| Some((point, output?)));
            let known = known.collect();
            return Ok(Loaded { height, witness_bytes: 0, content: Content::Partial(block, known) });
        }
        let (mut transactions, mut witness_bytes) = (Vec::new(), 0);
        for (transaction, spent) in block.txdata.into_iter().skip(1).zip(spent) {
            let spent: Vec<_> = spent.into_iter().flatten().collect();
            let bytes: u64 =
                spending(&transaction, &spent).spends().map(|(_, spend)| spend.budget().to_wu()).sum();
            if bytes > 0 {
                witness_bytes += bytes;
                transactions.push((transaction, spent));
            }
        }
        Ok(Loaded { height, witness_bytes, content: Content::Complete(transactions) })
    }
}

fn spending<'a>(transaction: &'a Transaction, spent: &'a [TxOut]) -> Spending<'a> {
    Spending::new(transaction, spent)
        .expect("a record is paired with a block only if their input counts agree")
}

impl Iterator for Replay<'_> {
    type Item = Result<Vec<ReplayedBlock>, FolderError>;

    fn next(&mut self) -> Option<Self::Item> {
        let loaded = self.read();
        if loaded.is_empty() {
            return self.failure.take().map(Err);
        }
        let enough = BATCH_WITNESS_BYTES * rayon::current_num_threads() as u64;
        let mut gathered = 0;
        let batches = loaded.chunk_by(|previous, next| {
            gathered += previous.witness_bytes;
            let goes_on = gathered < enough && next.witness_bytes < enough;
            gathered *= u64::from(goes_on);
            goes_on
        });
        Some(Ok(batches.flat_map(|batch| self.judge(batch)).collect()))
    }
}

impl Replay<'_> {
    fn read(&mut self) -> Vec<Loaded> {
        let (folder, mut bytes) = (self.folder, 0);
        let heights = (self.next..=self.last).take(READ_BLOCKS).take_while(|&height| {
            let has_room = bytes < READ_BYTES;
            bytes += u64::from(folder.entry(height).place.len);
            has_room
        });
        let heights: Vec<u32> = heights.collect();
        self.next += heights.len() as u32;
        let mut loaded = Vec::new();
        for block in heights.par_iter().map(|&height| folder.load(height)).collect::<Vec<_>>() {
            match block {
                Ok(block) => loaded.push(block),
                Err(failure) => {
                    (self.failure, self.last) = (Some(failure), 0);
                    break;
                }
            }
        }
        loaded
    }

    fn judge(&self, batch: &[Loaded]) -> Vec<ReplayedBlock> {
        let complete = batch.iter().flat_map(|loaded| match &loaded.content {
            Content::Complete(transactions) => &transactions[..],
            Content::Partial(..) => &[],
        });
        let spendings: Vec<_> = complete.map(|(transaction, spent)| spending(transaction, spent)).collect();
        let start = Instant::now();
        let verdicts = verify_batch(&spendings, self.options);
        let batch_time = start.elapsed();
        let batch_cost = verdicts.iter().flatten().map(cost).sum::<u64>().max(1);

        let mut verdicts = verdicts.into_iter();
        let conclude = |loaded: &Loaded| {
            let (findings, time) = match &loaded.content {
                Content::Complete(transactions) => {
                    let (mut findings, mut block_cost) = (Findings::default(), 0);
                    for ((transaction, _), verdicts) in transactions.iter().zip(&mut verdicts) {
                        block_cost += verdicts.iter().map(cost).sum::<u64>();
                        findings.add(transaction, verdicts);
                    }
                    (findings, batch_time.mul_f64(block_cost as f64 / batch_cost as f64))
                }
                Content::Partial(block, known) => {
                    let start = Instant::now();
                    (
                        Findings::of_block(block, |point| known.get(point).cloned(), self.options),
                        start.elapsed(),
                    )
                }
            };
            let entry = self.folder.entry(loaded.height);
            let block = CheckedBlock { height: loaded.height, hash: entry.hash, findings };
            ReplayedBlock { block, size: entry.place.len, time }
        };
        batch.iter().map(conclude).collect()
    }
}

fn cost(verdict: &Verdict) -> u64 {
    match verdict {
        Verdict::NotSimplicity => 0,
        Verdict::Valid(report) => COMMITMENT_COST + u64::from(report.cost.0),
        _ => COMMITMENT_COST,
    }
}
