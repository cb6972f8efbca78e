//! Reads the chosen chain in batches, and judges the spends of each batch together.

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use bitcoin::BlockHash;
use rayon::prelude::*;
use simval_consensus::Options;

use super::index::BlockId;
use super::{Flaw, Folder, FolderError};
use crate::CheckedBlock;
use crate::candidate::{Candidate, Judged, judge};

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
    /// The cost of its valid spends, in milli weight units.
    pub cost: u64,
}

struct Replay<'a> {
    folder: &'a Folder,
    options: &'a Options,
    next: u32,
    last: u32,
    failure: Option<FolderError>,
}

/// What is left to do for a block that has been read and checked for damage.
struct Loaded {
    height: u32,
    hash: BlockHash,
    size: u32,
    witness_bytes: u64,
    candidates: Vec<Candidate>,
}

impl Folder {
    /// Checks the blocks of the chosen chain at these heights, on the current thread pool. The genesis block is left out.
    ///
    /// Blocks come in consecutive runs. An error comes after all the blocks before it, and ends the replay. A
    /// height below the [first](Self::first_height) is such an error.
    pub fn replay<'a>(
        &'a self,
        heights: RangeInclusive<u32>,
        options: &'a Options,
    ) -> impl Iterator<Item = Result<Vec<ReplayedBlock>, FolderError>> + 'a {
        let (next, last) = (1.max(*heights.start()), self.tip_height().min(*heights.end()));
        Replay { folder: self, options, next, last, failure: None }
    }

    fn id_at(&self, height: u32) -> Option<BlockId> {
        self.chain.get(height.checked_sub(self.base_height)? as usize).copied()
    }

    fn size_at(&self, height: u32) -> u32 {
        self.id_at(height).map_or(0, |id| self.index[id].place.len)
    }

    fn load(&self, height: u32) -> Result<Loaded, FolderError> {
        let id =
            self.id_at(height).ok_or_else(|| self.gap.clone().expect("only a gap cuts a chain short"))?;
        let candidates = self.index.with_block(id, |block| {
            let spent = self.pairing.spent(&self.index, id, block, height == self.tip_height())?;
            Candidate::of_block(self.rules, block, &spent)
                .map_err(|error| self.index.damage(id, Flaw::Content(error)))
        })?;
        let witness_bytes = candidates.iter().map(|candidate| candidate.budget).sum();
        let (hash, size) = (self.index[id].hash, self.size_at(height));
        Ok(Loaded { height, hash, size, witness_bytes, candidates })
    }
}

impl Iterator for Replay<'_> {
    type Item = Result<Vec<ReplayedBlock>, FolderError>;

    fn next(&mut self) -> Option<Self::Item> {
        let loaded = self.read();
        let enough = BATCH_WITNESS_BYTES * rayon::current_num_threads() as u64;
        let mut gathered = 0;
        let mut batches = loaded.chunk_by(|previous, next| {
            gathered += previous.witness_bytes;
            let goes_on = gathered < enough && next.witness_bytes < enough;
            gathered *= u64::from(goes_on);
            goes_on
        });
        let mut replayed = Vec::new();
        if let Err(failure) = batches.try_for_each(|batch| self.judge(batch, &mut replayed)) {
            self.fail(failure);
        }
        if replayed.is_empty() { self.failure.take().map(Err) } else { Some(Ok(replayed)) }
    }
}

impl Replay<'_> {
    fn fail(&mut self, failure: FolderError) {
        (self.failure, self.last) = (Some(failure), 0);
    }

    fn read(&mut self) -> Vec<Loaded> {
        let (folder, mut bytes) = (self.folder, 0);
        let heights = (self.next..=self.last).take(READ_BLOCKS).take_while(|&height| {
            let has_room = bytes < READ_BYTES;
            bytes += u64::from(folder.size_at(height));
            has_room
        });
        let heights: Vec<u32> = heights.collect();
        self.next += heights.len() as u32;
        let mut loaded = Vec::new();
        for block in heights.par_iter().map(|&height| folder.load(height)).collect::<Vec<_>>() {
            match block {
                Ok(block) => loaded.push(block),
                Err(failure) => {
                    self.fail(failure);
                    break;
                }
            }
        }
        loaded
    }

    fn judge(&self, batch: &[Loaded], replayed: &mut Vec<ReplayedBlock>) -> Result<(), FolderError> {
        let start = Instant::now();
        let judged = judge(batch.iter().map(|loaded| &loaded.candidates[..]), self.options)?;
        let batch_time = start.elapsed();
        let effort = |judged: &Judged| judged.cost + COMMITMENT_COST * judged.findings.spends as u64;
        let batch_effort = judged.iter().map(effort).sum::<u64>().max(1);
        replayed.extend(batch.iter().zip(judged).map(|(&Loaded { height, hash, size, .. }, judged)| {
            let time = batch_time.mul_f64(effort(&judged) as f64 / batch_effort as f64);
            let Judged { findings, cost } = judged;
            ReplayedBlock {
                block: CheckedBlock { height, hash, findings, is_retry: false },
                size,
                time,
                cost,
            }
        }));
        Ok(())
    }
}
