//! Bit strings held in 64-bit words. Bit 0 is the most significant bit of word 0.
//!
//! Strings are written from first bit to last, so a write keeps the bits before it and may leave anything in the
//! rest of its last word. No reader looks past the end of a value.

/// The bit at `at`.
#[inline]
pub fn get(words: &[u64], at: usize) -> bool {
    words[at / 64] << (at % 64) >> 63 == 1
}

/// The 64 bits that start at `at`, with zeros for those past the last word.
#[inline]
pub fn window(words: &[u64], at: usize) -> u64 {
    funnel(words[at / 64], words.get(at / 64 + 1).copied().unwrap_or(0), at % 64)
}

/// Writes one bit at `at`.
#[inline]
pub fn put(words: &mut [u64], at: usize, bit: bool) {
    put_rest_of_word(words, at, u64::from(bit) << 63);
}

/// Copies `len` bits from `source` at `from` to `target` at `to`.
#[inline(always)]
pub fn copy(target: &mut [u64], to: usize, source: &[u64], from: usize, len: usize) {
    if len == 0 {
        return;
    }
    put_rest_of_word(target, to, window(source, from));
    let head = 64 - to % 64;
    if len > head {
        copy_whole_words(&mut target[to / 64 + 1..], source, from + head, len - head);
    }
}

/// Kept apart, so that a copy within one word is small enough to inline.
#[inline(never)]
fn copy_whole_words(target: &mut [u64], source: &[u64], from: usize, len: usize) {
    fill(&mut target[..len.div_ceil(64)], source, from);
}

/// Fills `target` with the bits of `source` from `from` on. Its last word must start inside `source`.
#[inline]
pub fn fill(target: &mut [u64], source: &[u64], from: usize) {
    let Some((last, body)) = target.split_last_mut() else { return };
    let (source, shift) = (&source[from / 64..], from % 64);
    *last = window(source, 64 * body.len() + shift);
    for (word, (&high, &low)) in body.iter_mut().zip(source.iter().zip(&source[1..])) {
        *word = funnel(high, low, shift);
    }
}

#[inline]
fn put_rest_of_word(words: &mut [u64], at: usize, leading: u64) {
    let word = &mut words[at / 64];
    *word = *word & !(u64::MAX >> (at % 64)) | leading >> (at % 64);
}

#[inline]
fn funnel(high: u64, low: u64, shift: usize) -> u64 {
    // Two right shifts, since one by 64 is not defined.
    high << shift | low >> 1 >> (63 - shift)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_moves_its_bits_and_keeps_earlier_ones_and_later_words() {
        let pattern = |seed: u64| -> Vec<u64> {
            (1..=6).map(|i| (seed + i).wrapping_mul(0x9e3779b97f4a7c15)).collect()
        };
        let (source, before) = (pattern(1), pattern(100));
        for (from, to) in (0..66).flat_map(|from| (0..66).map(move |to| (from, to))) {
            for len in [0usize, 1, 2, 62, 63, 64, 65, 127, 128, 129, 200] {
                let mut target = before.clone();
                copy(&mut target, to, &source[..(from + len).div_ceil(64)], from, len);
                assert!((0..to).all(|i| get(&target, i) == get(&before, i)));
                assert!((0..len).all(|i| get(&target, to + i) == get(&source, from + i)));
                let end = (to + len).div_ceil(64);
                assert_eq!(target[end..], before[end..]);
            }
        }
    }
}
