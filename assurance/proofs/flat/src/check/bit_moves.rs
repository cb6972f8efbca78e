//! The code that moves bits, from every offset in a word to every other, at every length up to a limit.
//!
//! It only shifts, masks and joins words, and no branch of it looks at them. So each bit of the result is a constant or
//! the OR of some bits of the memory, whatever those are. Each bit of the memory gets a name with seven ones among
//! fourteen digits, and the code runs once for each digit. No constant, and no OR of two names, spells a name.

use simval_bitmachine::listing::Listing;
use simval_language::bits;

/// Enough for a flat copy in bulk, with the moves before and after it.
const LEN_MAX: usize = 450;

/// A value lies within this many words. The memory has one such place for the target, and a source on either side.
const WORDS: usize = (63 + LEN_MAX + 1).div_ceil(64);
const TARGET: usize = WORDS + 1;
const DIGITS: usize = 14;

type Memory = [u64; 3 * WORDS + 1];

pub(crate) fn check() -> String {
    let names = Vec::from_iter((0..1u32 << DIGITS).filter(|name| name.count_ones() == 7));
    let memories: [Memory; DIGITS] =
        std::array::from_fn(|digit| words_of(|bit| names[bit] >> digit & 1 == 1));
    for (offset, to) in (0..64).flat_map(|offset| (0..64).map(move |to| (offset, to))) {
        for from in [64 + offset, 64 * (TARGET + WORDS) + offset] {
            // What the target must start with: the start of the memory's first word, and then the source.
            let meant = memories.each_ref().map(|memory| {
                let source = |bit: usize| (from + bit - to).min(64 * memory.len() - 1);
                words_of(|bit| bits::get(memory, if bit < to { bit } else { source(bit) }))
            });
            for len in 1..=LEN_MAX {
                let ways = Ways::new(from, to, len);
                let is_right =
                    memories.iter().zip(&meant).all(|(memory, meant)| ways.all_give(memory, meant));
                assert!(is_right, "{len} bits from bit {from} to bit {to} of the target");
            }
        }
    }
    format!("bits are moved rightly between all 64 × 64 offsets, at every length up to {LEN_MAX}")
}

/// The ways to make one move.
struct Ways {
    from: usize,
    to: usize,
    len: usize,
    /// Flat code for the move as the last part of a value, and as one that a bit follows.
    flat: [Listing; 2],
}

impl Ways {
    fn new(from: usize, to: usize, len: usize) -> Self {
        let parts = [(0, to), (from, len), (0, 1)].map(|(from, len)| (from as u32, len as u32));
        Self { from, to, len, flat: [2, 3].map(|count| Listing::gathering(&parts[..count], TARGET as u32)) }
    }

    fn all_give(&self, before: &Memory, meant: &[u64; WORDS]) -> bool {
        let &Self { from, to, len, .. } = self;
        // The target must start rightly, and no word after the value's last may change.
        let gives = |end: usize, make: &dyn Fn(&mut Memory)| {
            let mut memory = *before;
            make(&mut memory);
            let (whole, after) = ((to + len) / 64, TARGET + end.div_ceil(64));
            let rest_differs = (memory[TARGET + whole] ^ meant[whole]) & !(u64::MAX >> ((to + len) % 64));
            memory[TARGET..][..whole] == meant[..whole]
                && rest_differs == 0
                && (&memory[..TARGET], &memory[after..]) == (&before[..TARGET], &before[after..])
        };
        // The source ends with its last word, so that reading past that would panic.
        let source = &before[..(from + len).div_ceil(64)];
        gives(to + len, &|memory| self.flat[0].make_moves(memory))
            && gives(to + len + 1, &|memory| self.flat[1].make_moves(memory))
            && gives(to + len, &|memory| {
                memory[TARGET] = before[0];
                bits::copy(memory, 64 * TARGET + to, source, from, len)
            })
            && (to > 0
                || gives(len, &|memory| bits::fill(&mut memory[TARGET..][..len.div_ceil(64)], source, from)))
    }
}

fn words_of<const N: usize>(bit: impl Fn(usize) -> bool) -> [u64; N] {
    std::array::from_fn(|word| (0..64).fold(0, |bits, at| bits << 1 | u64::from(bit(64 * word + at))))
}
