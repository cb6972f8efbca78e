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

/// The same from the first bit of `source`, which must have a spare word after its `len` bits. It suits a few words.
#[inline(always)]
pub fn copy_from_start(target: &mut [u64], to: usize, source: &[u64], len: usize) {
    if len == 0 {
        return;
    }
    let (first, shift) = (to / 64, to % 64);
    let (rest_of_word, mut carried) = (u64::MAX >> shift, target[first]);
    let mut put = |index: usize| {
        let rotated = source[index].rotate_right(shift as u32);
        target[first + index] = (carried ^ rotated) & rest_of_word ^ carried;
        carried = rotated;
    };
    put(0);
    let mut index = 1;
    while 64 * index < shift + len {
        put(index);
        index += 1;
    }
}

/// Kept apart, so that a copy within one word is small enough to inline.
#[inline(never)]
fn copy_whole_words(target: &mut [u64], source: &[u64], from: usize, len: usize) {
    fill_long(&mut target[..len.div_ceil(64)], source, from);
}

/// The same as [`fill`], and faster for many words that start on a word.
#[inline]
pub fn fill_long(target: &mut [u64], source: &[u64], from: usize) {
    if from.is_multiple_of(64) && target.len() >= 8 {
        copy_words(target, &source[from / 64..][..target.len()]);
    } else {
        fill(target, source, from);
    }
}

/// Copies between slices of one length.
///
/// For longer copies libc uses `rep movsb`, which takes some CPUs ten times as long if the two places lie a few bytes
/// apart within their pages. A program chooses those places.
#[inline]
pub fn copy_words(target: &mut [u64], source: &[u64]) {
    const PIECE: usize = 256;
    if target.len() <= PIECE {
        return target.copy_from_slice(source);
    }
    target
        .chunks_mut(PIECE)
        .zip(source.chunks(PIECE))
        .for_each(|(target, source)| target.copy_from_slice(source));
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
    fn a_long_fill_gives_the_words_of_a_plain_one() {
        let source = Vec::from_iter((1..=1100u64).map(|i| i.wrapping_mul(0x9e3779b97f4a7c15)));
        for (from, len) in
            [0, 1, 64, 192].into_iter().flat_map(|from| [7, 8, 256, 257, 1025].map(|len| (from, len)))
        {
            let (mut plain, mut long) = (vec![0; len], vec![0; len]);
            fill(&mut plain, &source, from);
            fill_long(&mut long, &source, from);
            assert_eq!(plain, long);
        }
    }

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
                if from == 0 {
                    let mut other = before.clone();
                    copy_from_start(&mut other, to, &source[..=len.div_ceil(64)], len);
                    assert!(
                        (0..to + len).all(|i| get(&other, i) == get(&target, i))
                            && other[end..] == before[end..]
                    );
                }
            }
        }
    }
}
