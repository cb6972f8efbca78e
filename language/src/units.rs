//! The units of the static bounds. Both stop growing at 2^32 − 1, as consensus requires.

use std::fmt;
use std::ops::Add;

/// The cost of one program, in thousandths of a weight unit.
///
/// `+` stops at 2^32 − 1, as consensus requires. Add up the costs of many spends in a `u64`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MilliWeight(pub u32);

/// A number of one-bit cells: the size of a type, or an amount of working memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cells(pub u32);

impl Cells {
    /// The number, as a length of a bit string.
    #[inline]
    #[doc(hidden)]
    pub fn bits(self) -> usize {
        self.0 as usize
    }

    /// How many 64-bit words hold this many cells.
    #[inline]
    #[doc(hidden)]
    pub fn words(self) -> usize {
        self.0.div_ceil(64) as usize
    }
}

impl Add for MilliWeight {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Add for Cells {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl fmt::Display for MilliWeight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{:03} WU", self.0 / 1000, self.0 % 1000)
    }
}

impl fmt::Display for Cells {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.0, if self.0 == 1 { "cell" } else { "cells" })
    }
}
