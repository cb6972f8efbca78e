//! Multiples of G, which `build.rs` computes. They are 2.5 MiB of read-only data, of which a process loads only the
//! pages that it reads.

mod layout;

pub(crate) use self::layout::ODD_WIDTH;
use self::layout::{Entry, ODD_MULTIPLES, WINDOW_MULTIPLES, WINDOW_WIDTH, WINDOWS, decode};
use crate::point::Affine;
use crate::scalar::Scalar;

/// Each entry fills one cache line.
#[repr(align(64))]
struct Table<const BYTES: usize>([u8; BYTES]);

static ODD: Table<{ 2 * ODD_MULTIPLES * size_of::<Entry>() }> =
    Table(*include_bytes!(concat!(env!("OUT_DIR"), "/odd-multiples")));

static BY_WINDOW: Table<{ WINDOWS * WINDOW_MULTIPLES * size_of::<Entry>() }> =
    Table(*include_bytes!(concat!(env!("OUT_DIR"), "/window-multiples")));

impl<const BYTES: usize> Table<BYTES> {
    #[inline(always)]
    fn point(&self, index: usize) -> Affine {
        decode(&self.0.as_chunks().0.as_chunks().0[index])
    }
}

/// `digit`·2^(128·`half`)·G, for an odd digit below 2^(`ODD_WIDTH` − 1) in magnitude.
#[inline(always)]
pub(crate) fn odd_multiple(half: usize, digit: i16) -> Affine {
    ODD.point(half * ODD_MULTIPLES + usize::from(digit.unsigned_abs() / 2)).negated_if(digit < 0)
}

/// Hands `add` points whose sum is `scalar`·G: one for each digit that is not 0.
#[inline(always)]
pub(crate) fn for_each_term(scalar: &Scalar, mut add: impl FnMut(&Affine)) {
    let digits: [_; WINDOWS] = std::array::from_fn(|window| scalar.signed_digit(window, WINDOW_WIDTH));
    // All entries are read first, so that their cache misses overlap.
    let points: [_; WINDOWS] = std::array::from_fn(|window| {
        BY_WINDOW
            .point(window * WINDOW_MULTIPLES + usize::from(digits[window].unsigned_abs()).saturating_sub(1))
    });
    for (point, digit) in points.iter().zip(digits).filter(|&(_, digit)| digit != 0) {
        add(&point.negated_if(digit < 0));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::point::Jacobian;
    use crate::samples::public;

    #[test]
    fn every_multiple_of_every_window_is_right() {
        let mut base = Scalar::ONE;
        for window in 0..WINDOWS {
            let (mut expected, step) = (Jacobian::INFINITY, public(base).unwrap());
            for index in window * WINDOW_MULTIPLES..(window + 1) * WINDOW_MULTIPLES {
                expected.add_in_place(&step);
                assert!(expected.is_at(BY_WINDOW.point(index)), "{index}");
            }
            base = base * Scalar::from_u128(1 << WINDOW_WIDTH);
        }
    }
}
