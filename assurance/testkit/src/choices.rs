//! The decisions of a generator, made by a fuzzer's bytes or by a seed.

use std::hash::{DefaultHasher, Hasher};

use rand::Rng as _;

use crate::assembler::unpack;

/// The generator behind every seed.
pub type Rng = rand_chacha::ChaCha8Rng;

/// A generator that gives the same numbers on every platform.
pub fn rng(seed: u64) -> Rng {
    rand::SeedableRng::seed_from_u64(seed)
}

/// A source of decisions. Each takes as few bytes as it can, so that a changed byte changes little.
pub struct Choices<'a> {
    given: &'a [u8],
    rest: Rng,
}

impl<'a> Choices<'a> {
    /// Decides by `given`, and once that is used up, by a generator that it seeds.
    pub fn new(given: &'a [u8]) -> Self {
        let mut hasher = DefaultHasher::new();
        hasher.write(given);
        Self { given, rest: rng(hasher.finish()) }
    }

    /// Decides at random.
    pub fn random(seeds: &mut Rng) -> Self {
        Self { given: &[], rest: rng(seeds.random()) }
    }

    /// Any byte.
    pub fn byte(&mut self) -> u8 {
        self.given.split_off_first().copied().unwrap_or_else(|| self.rest.random())
    }

    /// Any `N` bytes.
    pub fn array<const N: usize>(&mut self) -> [u8; N] {
        std::array::from_fn(|_| self.byte())
    }

    /// Any `len` bytes.
    pub fn bytes(&mut self, len: usize) -> Vec<u8> {
        (0..len).map(|_| self.byte()).collect()
    }

    /// Any `len` bits.
    pub fn bits(&mut self, len: usize) -> Vec<bool> {
        let mut bits = unpack(&self.bytes(len.div_ceil(8)));
        bits.truncate(len);
        bits
    }

    /// A number below `end`.
    pub fn below(&mut self, end: usize) -> usize {
        let number = match end {
            ..=64 => self.byte().into(),
            65..=4096 => u16::from_le_bytes(self.array()).into(),
            _ => u32::from_le_bytes(self.array()) as usize,
        };
        number % end
    }

    /// True for one of `odds` choices, and never for zeros.
    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 1
    }

    /// One of `options`.
    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }
}
