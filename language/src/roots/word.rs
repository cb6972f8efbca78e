//! The commitment root of a word: that of a jet whose specification builds the word from single bits.

use std::sync::LazyLock;

use simval_platform::Digest;

use super::tags::{IVS, Tag};
use crate::Cmr;
use crate::types::WORD_LOG_MAX;

const LEVELS: usize = WORD_LOG_MAX as usize + 1;

struct Tables {
    /// The root of the expression for every word of 1, 2, 4 and 8 bits.
    bits: [Digest; 2],
    twos: [Digest; 4],
    nibbles: [Digest; 16],
    bytes: [Digest; 256],
    /// The root of each word type.
    types: [Digest; LEVELS],
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let ivs = &*IVS;
    let zero = &Digest::ZERO;
    let unit = ivs.commit(Tag::Unit, zero, zero);
    let bits = [Tag::InjL, Tag::InjR].map(|tag| ivs.commit(tag, &unit, zero));
    let twos = widen(&bits);
    let nibbles = widen(&twos);
    let bytes = widen(&nibbles);
    let mut types = [ivs.sum_type.compress(&ivs.unit_type, &ivs.unit_type); LEVELS];
    for level in 1..LEVELS {
        types[level] = ivs.product_type.compress(&types[level - 1], &types[level - 1]);
    }
    Tables { bits, twos, nibbles, bytes, types }
});

/// The trees of all `N` words that have two of `halves`.
fn widen<const N: usize>(halves: &[Digest]) -> [Digest; N] {
    std::array::from_fn(|word| {
        IVS.commit(Tag::Pair, &halves[word / halves.len()], &halves[word % halves.len()])
    })
}

/// Words are hashed level by level, in blocks of 2^this bits.
const BLOCK_LOG_BITS: u8 = 9;
const BLOCK_PARTS: usize = 1 << (BLOCK_LOG_BITS - 4);

impl Cmr {
    /// The CMR of the word made of the first 2^`log_bits` bits of `words`.
    ///
    /// # Panics
    ///
    /// If `log_bits` exceeds 31, or `words` is shorter than the word.
    #[doc(hidden)]
    pub fn of_word(log_bits: u8, words: &[u64]) -> Self {
        Self(commit_words([(log_bits, word_tree(log_bits, words)); 2])[0])
    }
}

/// The CMRs of two words, each from the logarithm of its size and its [`word_tree`].
pub(super) fn commit_words(words: [(u8, Digest); 2]) -> [Digest; 2] {
    let (ivs, types) = (&*IVS, &TABLES.types);
    let [(a_log, a), (b_log, b)] = words;
    // The identity hash of the tree, from 1 to the word's type; then the root of a jet that costs the word's size.
    let [a, b] = Digest::compress_two([&a, &b].map(|tree| (&ivs.identity, &Digest::ZERO, tree)));
    let [a, b] = Digest::compress_two(
        [(&a, a_log), (&b, b_log)].map(|(state, log)| (state, &ivs.unit_type, &types[usize::from(log)])),
    );
    let [a_cost, b_cost] = [a_log, b_log].map(|log| Digest([0, 0, 0, 1 << log]));
    Digest::compress_two([(&ivs.jet, &a_cost, &a), (&ivs.jet, &b_cost, &b)])
}

/// The root of the expression that builds the word made of the first 2^`log_bits` bits of `words`.
pub(super) fn word_tree(log_bits: u8, words: &[u64]) -> Digest {
    match log_bits {
        0..=3 => {
            let Tables { bits, twos, nibbles, bytes, .. } = &*TABLES;
            [&bits[..], twos, nibbles, bytes][usize::from(log_bits)]
                [(words[0] >> (64 - (1 << log_bits))) as usize]
        }
        4..=6 => block_tree::<4>(log_bits, words),
        7..=BLOCK_LOG_BITS => block_tree::<BLOCK_PARTS>(log_bits, words),
        _ => tree_of_blocks(log_bits - BLOCK_LOG_BITS, words),
    }
}

fn tree_of_blocks(log_blocks: u8, words: &[u64]) -> Digest {
    // Like a binary counter: `waiting[level]` is a finished left subtree of 2^level blocks.
    let mut waiting = [Digest::ZERO; LEVELS];
    for index in 0..1usize << log_blocks {
        let mut tree = block_tree::<BLOCK_PARTS>(BLOCK_LOG_BITS, &words[index << (BLOCK_LOG_BITS - 6)..]);
        let level = index.trailing_ones() as usize;
        for left in &waiting[..level] {
            tree = IVS.commit(Tag::Pair, left, &tree);
        }
        waiting[level] = tree;
    }
    waiting[usize::from(log_blocks)]
}

/// The tree of a word that has from 1 to `PARTS` parts of 16 bits, level by level.
fn block_tree<const PARTS: usize>(log_bits: u8, words: &[u64]) -> Digest {
    let (ivs, bytes) = (&*IVS, &TABLES.bytes);
    let byte = |index: usize| &bytes[usize::from(words[index / 8].to_be_bytes()[index % 8])];
    let (mut trees, mut count) = ([Digest::ZERO; PARTS], 1 << (log_bits - 4));
    for at in (0..count).step_by(2) {
        [trees[at], trees[at + 1]] = ivs.commit_pairs([0, 1, 2, 3].map(|child| byte(2 * at + child)));
    }
    // Where a level has one tree, the second lane computes one that is not used.
    while count > 1 {
        count /= 2;
        for at in (0..count).step_by(2) {
            [trees[at], trees[at + 1]] = ivs.commit_pairs([0, 1, 2, 3].map(|child| &trees[2 * at + child]));
        }
    }
    trees[0]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bits;
    use crate::roots::identity_hash;

    fn plain_tree(words: &[u64], at: usize, len: usize) -> Digest {
        if len == 1 {
            return TABLES.bits[usize::from(bits::get(words, at))];
        }
        IVS.commit(Tag::Pair, &plain_tree(words, at, len / 2), &plain_tree(words, at + len / 2, len / 2))
    }

    #[test]
    fn a_word_has_the_root_of_its_tree_of_bits() {
        let words =
            Vec::from_iter((1..=128u64).map(|index| (index * index).wrapping_mul(0x9e37_79b9_7f4a_7c15)));
        for log_bits in 0..=13 {
            let tree = plain_tree(&words, 0, 1 << log_bits);
            let specification = identity_hash(&tree, &IVS.unit_type, &TABLES.types[usize::from(log_bits)]);
            let plain = IVS.jet.compress(&Digest([0, 0, 0, 1 << log_bits]), &specification);
            assert_eq!(Cmr::of_word(log_bits, &words), Cmr(plain), "2^{log_bits} bits");
        }
    }
}
