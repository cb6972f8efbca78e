//! Slices, pads, shifts and rotations. "Left" is towards the most significant bit.
//!
//! `W` is the width of the word, `M` that of a slice or of the padded word, and `K` that of a distance.

use crate::layout::Word;

pub(crate) fn leftmost<const W: u32, const M: u32>(x: Word<W>) -> Word<M> {
    Word(x.0 >> (W - M))
}

pub(crate) fn rightmost<const W: u32, const M: u32>(x: Word<W>) -> Word<M> {
    Word(x.0)
}

/// Both full shifts leave the bits as they are; only their type changes.
pub(crate) fn full_shift<const W: u32, const M: u32>(bits: (Word<W>, Word<M>)) -> (Word<W>, Word<M>) {
    bits
}

pub(crate) fn left_pad_low<const W: u32, const M: u32>(x: Word<W>) -> Word<M> {
    Word(x.0)
}

pub(crate) fn left_pad_high<const W: u32, const M: u32>(x: Word<W>) -> Word<M> {
    Word(u64::MAX << W | x.0)
}

pub(crate) fn left_extend<const W: u32, const M: u32>(x: Word<W>) -> Word<M> {
    Word(repeated(x.0 >> (W - 1) == 1) << W | x.0)
}

pub(crate) fn right_pad_low<const W: u32, const M: u32>(x: Word<W>) -> Word<M> {
    Word(x.0 << (M - W))
}

pub(crate) fn right_pad_high<const W: u32, const M: u32>(x: Word<W>) -> Word<M> {
    Word(!(!x.0 << (M - W)))
}

pub(crate) fn right_extend<const W: u32, const M: u32>(x: Word<W>) -> Word<M> {
    let fill = repeated(x.0 & 1 == 1);
    Word((x.0 ^ fill) << (M - W) ^ fill)
}

pub(crate) fn left_shift<const W: u32, const K: u32>((k, x): (Word<K>, Word<W>)) -> Word<W> {
    Word(x.0.unbounded_shl(k.0 as u32))
}

pub(crate) fn right_shift<const W: u32, const K: u32>((k, x): (Word<K>, Word<W>)) -> Word<W> {
    Word(x.0.unbounded_shr(k.0 as u32))
}

/// Ones enter a word as zeros enter its complement.
pub(crate) fn left_shift_with<const W: u32, const K: u32>((fill, k, x): (bool, Word<K>, Word<W>)) -> Word<W> {
    let fill = repeated(fill) & Word::<W>::MAX;
    Word(left_shift((k, Word::<W>(x.0 ^ fill))).0 ^ fill)
}

pub(crate) fn right_shift_with<const W: u32, const K: u32>(
    (fill, k, x): (bool, Word<K>, Word<W>),
) -> Word<W> {
    let fill = repeated(fill) & Word::<W>::MAX;
    Word(right_shift((k, Word::<W>(x.0 ^ fill))).0 ^ fill)
}

pub(crate) fn left_rotate<const W: u32, const K: u32>((k, x): (Word<K>, Word<W>)) -> Word<W> {
    let k = k.0 as u32 % W;
    Word(x.0 << k | x.0 >> ((W - k) % W))
}

pub(crate) fn right_rotate<const W: u32, const K: u32>((k, x): (Word<K>, Word<W>)) -> Word<W> {
    let k = k.0 as u32 % W;
    Word(x.0 >> k | x.0 << ((W - k) % W))
}

fn repeated(bit: bool) -> u64 {
    u64::from(bit).wrapping_neg()
}
