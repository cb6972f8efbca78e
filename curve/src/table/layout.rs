//! The shape of the tables, which the build script writes and the crate reads.

use crate::field::FieldElement;
use crate::point::Affine;

/// The width of the digits of a multiple of G whose triple a program can see. Consensus fixes it.
pub(crate) const ODD_WIDTH: u32 = 15;
pub(crate) const ODD_MULTIPLES: usize = 1 << (ODD_WIDTH - 2);

/// The width of the digits where only the point counts. One more bit would save two additions of 23, and double a
/// table of 1.5 MiB.
pub(crate) const WINDOW_WIDTH: usize = 11;
/// Signed digits can carry into one more bit than a scalar has.
pub(crate) const WINDOWS: usize = 257usize.div_ceil(WINDOW_WIDTH);
pub(crate) const WINDOW_MULTIPLES: usize = 1 << (WINDOW_WIDTH - 1);

/// The limbs of x and then of y, each little-endian, whichever machine builds them and whichever reads them.
pub(crate) type Entry = [[u8; 8]; 8];

#[allow(dead_code, reason = "the build script calls it")]
pub(crate) fn encode(Affine { x, y }: Affine) -> Entry {
    std::array::from_fn(|i| [x, y][i / 4].0[i % 4].to_le_bytes())
}

#[inline(always)]
pub(crate) fn decode(entry: &Entry) -> Affine {
    let coordinate =
        |start: usize| FieldElement(std::array::from_fn(|i| u64::from_le_bytes(entry[start + i])));
    Affine { x: coordinate(0), y: coordinate(4) }
}
