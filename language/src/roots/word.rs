//! The commitment root of a word: that of a jet whose specification builds the word from single bits.

use std::sync::LazyLock;

use simval_platform::Digest;

use super::identity_hash;
use super::tags::{IVS, Tag};
use crate::Cmr;
use crate::types::WORD_LOG_MAX;

const LEVELS: usize = WORD_LOG_MAX as usize + 1;

struct Tables {
    /// The root of the expression for every word of 1, 2, 4 and 8 bits.
    trees: [Vec<Digest>; 4],
    /// The root of each word type.
    types: [Digest; LEVELS],
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let ivs = &*IVS;
    let zero = &Digest::ZERO;
    let unit = ivs.commit(Tag::Unit, zero, zero);
    let bits = vec![ivs.commit(Tag::InjL, &unit, zero), ivs.commit(Tag::InjR, &unit, zero)];
    let widen = |halves: &[Digest]| -> Vec<Digest> {
        halves
            .iter()
            .flat_map(|high| halves.iter().map(move |low| ivs.commit(Tag::Pair, high, low)))
            .collect()
    };
    let twos = widen(&bits);
    let nibbles = widen(&twos);
    let bytes = widen(&nibbles);
    let mut types = [ivs.sum_type.compress(&ivs.unit_type, &ivs.unit_type); LEVELS];
    for level in 1..LEVELS {
        types[level] = ivs.product_type.compress(&types[level - 1], &types[level - 1]);
    }
    Tables { trees: [bits, twos, nibbles, bytes], types }
});

impl Cmr {
    /// The CMR of the word made of the first 2^`log_bits` bits of `words`.
    ///
    /// # Panics
    ///
    /// If `log_bits` exceeds 31, or `words` is shorter than the word.
    #[doc(hidden)]
    pub fn of_word(log_bits: u8, words: &[u64]) -> Self {
        let (ivs, tables) = (&*IVS, &*TABLES);
        let tree = match tables.trees.get(usize::from(log_bits)) {
            Some(trees) => trees[(words[0] >> (64 - (1 << log_bits))) as usize],
            None => tree_of_bytes(log_bits - 3, words, &tables.trees[3]),
        };
        let specification = identity_hash(&tree, &ivs.unit_type, &tables.types[usize::from(log_bits)]);
        Self(ivs.jet.compress(&Digest([0, 0, 0, 1 << log_bits]), &specification))
    }
}

fn tree_of_bytes(log_bytes: u8, words: &[u64], leaves: &[Digest]) -> Digest {
    let ivs = &*IVS;
    // Like a binary counter: `waiting[level]` is a finished left subtree of 2^level bytes.
    let mut waiting = [Digest::ZERO; LEVELS];
    for index in 0..1usize << log_bytes {
        let mut tree = leaves[usize::from(words[index / 8].to_be_bytes()[index % 8])];
        let level = index.trailing_ones() as usize;
        for left in &waiting[..level] {
            tree = ivs.commit(Tag::Pair, left, &tree);
        }
        waiting[level] = tree;
    }
    waiting[usize::from(log_bytes)]
}
