//! Counts of the work that a thread does, so that tests can bound it without a clock.
//!
//! Only builds with debug assertions count. Nothing that decides a verdict or meters a shortcut reads a count.

/// What is counted.
#[derive(Clone, Copy, Debug)]
pub enum Work {
    /// A byte of a program is given to the decoder.
    DecodedByte,
    /// A node gets its CMR.
    CommittedNode,
    /// A node gets its types.
    TypedNode,
    /// A walk of a witness value looks at a type.
    WitnessStep,
    /// A walk of a witness value reads a tag, or a part without padding.
    WitnessRead,
    /// The compiler enters a node, or makes a move or an instruction.
    CompilerStep,
    /// The compiler zeroes a word of memory.
    SlotWord,
    /// Flat code moves or copies a word, or the walker moves one of a jet's output.
    MovedWord,
    /// A program starts its run.
    Run,
}

/// Adds to this thread's count of `work`.
#[inline(always)]
pub fn count(work: Work, amount: usize) {
    #[cfg(debug_assertions)]
    counting::add(work, amount);
    let _ = (work, amount);
}

#[cfg(debug_assertions)]
pub use counting::{Counts, counted};

#[cfg(debug_assertions)]
mod counting {
    use std::cell::Cell;
    use std::ops::Index;

    use super::Work;

    const KINDS: usize = Work::Run as usize + 1;

    thread_local!(static COUNTS: [Cell<u64>; KINDS] = const { [const { Cell::new(0) }; KINDS] });

    /// How much there was of each kind of [`Work`].
    #[derive(Clone, Copy, Debug)]
    pub struct Counts([u64; KINDS]);

    impl Index<Work> for Counts {
        type Output = u64;

        fn index(&self, work: Work) -> &u64 {
            &self.0[work as usize]
        }
    }

    #[inline]
    pub(super) fn add(work: Work, amount: usize) {
        COUNTS.with(|counts| counts[work as usize].update(|count| count + amount as u64));
    }

    /// What `task` gives, and the work that it does on this thread.
    pub fn counted<T>(task: impl FnOnce() -> T) -> (T, Counts) {
        let now = || COUNTS.with(|counts| counts.each_ref().map(Cell::get));
        let (before, result, after) = (now(), task(), now());
        (result, Counts(std::array::from_fn(|kind| after[kind] - before[kind])))
    }
}
