//! The walker's stacks of frames, and the way of a jet's values to and from them.

use simval_jets::{Context, Halt, Native};
use simval_language::{Cells, bits};
use simval_platform::work::{Work, count};
use simval_platform::{OutOfMemory, RETAINED_BYTES, TryVec};

/// A stack of frames. The words above `top` are stale.
#[derive(Default)]
pub(super) struct Stack {
    pub(super) words: Vec<u64>,
    pub(super) top: usize,
    /// The place and size of the value that was last [`aligned`](Self::aligned) by a copy. A size of 0 means that
    /// there is none, and a new frame sets that, since it may overwrite the value.
    in_room: (usize, Cells),
}

impl Stack {
    /// Drops all frames.
    pub(super) fn restart(&mut self) {
        (self.top, self.in_room.1) = (0, Cells(0));
    }

    /// Adds a frame, and returns its first word.
    #[inline(always)]
    pub(super) fn push(&mut self, words: usize) -> Result<usize, OutOfMemory> {
        self.in_room.1 = Cells(0);
        let start = self.top;
        self.top += words;
        if self.top > self.words.len() {
            self.grow()?;
        }
        Ok(start)
    }

    #[cold]
    fn grow(&mut self) -> Result<(), OutOfMemory> {
        self.words.try_resize(self.top, 0)
    }

    /// The value at the bit `at`, starting on a word: in place if it does so there, and otherwise in `room`, which must
    /// be the same throughout a run and written by nothing else.
    #[inline(always)]
    pub(super) fn aligned<'a>(&'a mut self, at: usize, size: Cells, room: &'a mut [u64]) -> &'a [u64] {
        if at.is_multiple_of(64) || size.bits() == 0 {
            return &self.words[at / 64..];
        }
        // Reading words that have just been written stalls the CPU for longer than a cheap jet takes.
        if self.in_room == (at, size) {
            return room;
        }
        self.in_room = (at, size);
        if size.bits() <= 64 {
            room[0] = bits::window(&self.words, at);
        } else {
            bits::fill(&mut room[..size.words()], &self.words, at);
        }
        room
    }

    /// Has a jet write from the bit `at` on: in place if that starts a word, and otherwise by way of `room`.
    #[inline(always)]
    pub(super) fn call(
        &mut self,
        jet: Native,
        given: &[u64],
        at: usize,
        room: &mut [u64],
        context: &mut Context,
    ) -> Result<(), Halt> {
        if at.is_multiple_of(64) {
            return jet(given, &mut self.words[at / 64..], context);
        }
        jet(given, room, context)?;
        count(Work::MovedWord, context.written_bits().div_ceil(64));
        bits::copy_from_start(&mut self.words, at, room, context.written_bits());
        Ok(())
    }

    /// A stack that is kept keeps its stale words too, so that the next call need not zero them again.
    pub(super) fn release(&mut self) {
        if size_of::<u64>() * self.words.capacity() > RETAINED_BYTES {
            self.words = Vec::new();
        }
    }
}
