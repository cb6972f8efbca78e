//! When the blocks that stayed undecided are tried again, and when that is worth a word.

use std::collections::HashMap;
use std::ops::Range;
use std::time::{Duration, Instant};

use super::block::Outcome;
use super::heights::Heights;

/// A round is followed by a pause this many times as long, so that a long list does not keep the node busy.
const PAUSE_FACTOR: u32 = 9;

#[derive(Default)]
pub(super) struct Retries {
    /// What is left of this round.
    round: Range<u32>,
    /// How long it has taken.
    spent: Duration,
    not_before: Option<Instant>,
    /// What was last said of each block: its invalid and undecided inputs, unless it could not be had.
    told: HashMap<u32, Option<(usize, usize)>>,
}

impl Retries {
    /// Begins a round over `undecided`, if one is due.
    pub(super) fn begin(&mut self, undecided: &Heights) {
        if self.round.is_empty() && self.not_before.is_none_or(|moment| moment <= Instant::now()) {
            self.round = 0..undecided.last().map_or(0, |last| last.saturating_add(1));
            self.spent = Duration::ZERO;
        }
    }

    /// The next height of the round. Without one, the round is over.
    pub(super) fn next(&mut self, undecided: &Heights) -> Option<u32> {
        let next = undecided.first_from(self.round.start).filter(|next| self.round.contains(next));
        self.round.start = next.unwrap_or(self.round.end);
        next
    }

    /// Notes that the next height was tried, from `start` until now.
    pub(super) fn tried(&mut self, start: Instant) {
        self.round.start += 1;
        self.spent += start.elapsed();
        self.not_before = Some(Instant::now() + self.spent * PAUSE_FACTOR);
    }

    /// Whether `outcome` says more than was last said of the block at `height`.
    pub(super) fn is_news(&self, height: u32, outcome: &Outcome) -> bool {
        !outcome.is_open() || self.told.get(&height) != Some(&gist(outcome))
    }

    pub(super) fn told(&mut self, height: u32, outcome: &Outcome) {
        if outcome.is_open() {
            self.told.insert(height, gist(outcome));
        } else {
            self.told.remove(&height);
        }
    }
}

fn gist(outcome: &Outcome) -> Option<(usize, usize)> {
    match outcome {
        Outcome::Judged(findings) => Some((findings.invalid.len(), findings.undecided.len())),
        Outcome::Unavailable { .. } => None,
    }
}
