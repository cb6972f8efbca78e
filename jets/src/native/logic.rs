//! Bit logic.

use simval_platform::Digest;

use crate::layout::Word;

pub(crate) type Two<const W: u32> = (Word<W>, Word<W>);
pub(crate) type Three<const W: u32> = (Word<W>, Word<W>, Word<W>);

pub(crate) fn verify(bit: bool) -> Option<()> {
    bit.then_some(())
}

pub(crate) fn low<const W: u32>((): ()) -> Word<W> {
    Word(0)
}

pub(crate) fn high<const W: u32>((): ()) -> Word<W> {
    Word(u64::MAX)
}

pub(crate) fn complement<const W: u32>(x: Word<W>) -> Word<W> {
    Word(!x.0)
}

pub(crate) fn and<const W: u32>((x, y): Two<W>) -> Word<W> {
    Word(x.0 & y.0)
}

pub(crate) fn or<const W: u32>((x, y): Two<W>) -> Word<W> {
    Word(x.0 | y.0)
}

pub(crate) fn xor<const W: u32>((x, y): Two<W>) -> Word<W> {
    Word(x.0 ^ y.0)
}

pub(crate) fn xor_xor<const W: u32>((x, y, z): Three<W>) -> Word<W> {
    Word(x.0 ^ y.0 ^ z.0)
}

pub(crate) fn maj<const W: u32>((x, y, z): Three<W>) -> Word<W> {
    Word(x.0 & y.0 | y.0 & z.0 | z.0 & x.0)
}

pub(crate) fn ch<const W: u32>((x, y, z): Three<W>) -> Word<W> {
    Word(x.0 & y.0 | !x.0 & z.0)
}

pub(crate) fn some<const W: u32>(x: Word<W>) -> bool {
    x.0 != 0
}

pub(crate) fn all<const W: u32>(x: Word<W>) -> bool {
    x.0 == Word::<W>::MAX
}

pub(crate) fn eq<const W: u32>((x, y): Two<W>) -> bool {
    x.0 == y.0
}

pub(crate) fn eq_256((x, y): (Digest, Digest)) -> bool {
    x == y
}
