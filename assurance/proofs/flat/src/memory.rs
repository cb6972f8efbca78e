//! The memory of flat code, with a label for each bit.

use std::collections::BTreeSet;

use crate::labels::{Branch, Label, Labels};

pub(crate) type Word = [Label; 64];

/// The contents of each word of memory, as an index into [`Words`], so that a branch copies and compares little.
#[derive(Clone)]
pub(crate) struct Memory(Vec<u32>);

/// All contents that words have had.
pub(crate) struct Words {
    contents: Vec<Word>,
    /// The words that were written since this was last emptied.
    pub(crate) written: BTreeSet<u32>,
}

const JUNK_WORD: u32 = 0;

impl Default for Words {
    fn default() -> Self {
        Self { contents: vec![[Label::JUNK; 64]], written: BTreeSet::new() }
    }
}

impl Words {
    /// What can be relied on whenever a subroutine starts: the words of `initial` that nothing writes.
    pub(crate) fn starting_memory(&mut self, initial: &[u64], written: impl Iterator<Item = u32>) -> Memory {
        let (mut memory, written) = (Memory(vec![JUNK_WORD; initial.len()]), BTreeSet::from_iter(written));
        for (slot, word) in (0..).zip(initial).filter(|(slot, _)| !written.contains(slot)) {
            self.write(
                &mut memory,
                slot,
                &std::array::from_fn::<_, 64, _>(|bit| Label::of(word << bit >> 63 == 1)),
            );
        }
        memory
    }

    /// `None` if any of the bits lies outside the memory.
    pub(crate) fn read(&self, memory: &Memory, from: usize, len: usize) -> Option<Vec<Label>> {
        let words = memory.0.get(from / 64..(from + len).div_ceil(64))?;
        Some(words.iter().flat_map(|&word| self.contents[word as usize]).skip(from % 64).take(len).collect())
    }

    pub(crate) fn word(&self, memory: &Memory, slot: u32) -> Option<&Word> {
        memory.0.get(slot as usize).map(|&word| &self.contents[word as usize])
    }

    /// Writes `bits` from the start of `slot` on, and junk to the rest of their last word.
    pub(crate) fn write(&mut self, memory: &mut Memory, slot: u32, bits: &[Label]) -> Option<()> {
        for (slot, bits) in (slot..).zip(bits.chunks(64)) {
            let mut word = [Label::JUNK; 64];
            word[..bits.len()].copy_from_slice(bits);
            *memory.0.get_mut(slot as usize)? = self.add(word);
            self.written.insert(slot);
        }
        Some(())
    }

    pub(crate) fn spoil(&mut self, memory: &mut Memory, slot: u32) -> Option<()> {
        self.written.insert(slot);
        memory.0.get_mut(slot as usize).map(|word| *word = JUNK_WORD)
    }

    /// Makes `left` the memory after `branch`, whichever way that went.
    pub(crate) fn merge(&mut self, labels: &mut Labels, branch: Branch, left: &mut Memory, right: &Memory) {
        for (left, &right) in left.0.iter_mut().zip(&right.0).filter(|(left, right)| left != right) {
            let sides = [*left, right].map(|word| self.contents[word as usize]);
            *left =
                self.add(std::array::from_fn(|bit| labels.choose(branch, [sides[0][bit], sides[1][bit]])));
        }
    }

    fn add(&mut self, word: Word) -> u32 {
        self.contents.push(word);
        self.contents.len() as u32 - 1
    }
}
