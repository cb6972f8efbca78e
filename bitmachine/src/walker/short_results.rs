//! The short results of jets that take no input, which cannot change during a run.
//!
//! Such a jet costs little more than a step, so a run can call it ten million times, and the calls would be most of it.

use simval_language::JetId;
use simval_platform::TryVec;

/// What a jet wrote before the padding at its end, if that fits a word.
#[derive(Clone, Copy, Default)]
pub(super) struct ShortResult {
    run: u64,
    pub(super) word: u64,
    pub(super) bits: usize,
}

/// By jet. Only those of the present run hold, so a new run need not clear any.
#[derive(Default)]
pub(super) struct ShortResults {
    results: Vec<ShortResult>,
    run: u64,
}

impl ShortResults {
    /// Forgets all results, and makes room for those of `jets` jets. Without the memory for that, none is kept.
    pub(super) fn restart(&mut self, jets: usize) {
        self.run += 1;
        let _ = self.results.try_resize(self.results.len().max(jets), ShortResult::default());
    }

    #[inline(always)]
    pub(super) fn get(&self, jet: JetId) -> Option<&ShortResult> {
        self.results.get(jet.index()).filter(|result| result.run == self.run)
    }

    /// `word` starts with the `bits` bits that the jet wrote. More than a word of them are not kept.
    #[inline]
    pub(super) fn keep(&mut self, jet: JetId, word: u64, bits: usize) {
        if let Some(result) = self.results.get_mut(jet.index()).filter(|_| bits <= 64) {
            *result = ShortResult { run: self.run, word, bits };
        }
    }
}
