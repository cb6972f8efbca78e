//! One element of the field, in four limbs of 64 bits.

use std::hint::cold_path;
use std::ops::{Add, Mul, Neg, Sub};

use super::modulus::{P, WRAP};
use super::{product, root};
use crate::inverse::invert;
use crate::limbs::{self, Limbs, Word256, reversed};

/// A field element. Any 256 bits stand for their residue, which is reduced only when it is looked at.
#[derive(Clone, Copy, Debug)]
pub struct FieldElement(pub(crate) Limbs);

impl FieldElement {
    pub(crate) const ZERO: Self = Self::small(0);
    pub(crate) const ONE: Self = Self::small(1);
    const BETA: Self = Self::from_words([
        0x7ae96a2b_657c0710,
        0x6e64479e_ac3434e9,
        0x9cf04975_12f58995,
        0xc1396c28_719501ee,
    ]);

    pub(crate) const fn small(value: u64) -> Self {
        Self([value, 0, 0, 0])
    }

    /// The residue of any 256-bit integer.
    #[inline(always)]
    pub const fn from_words(words: Word256) -> Self {
        Self(reversed(words))
    }

    /// `None` unless the integer is below p.
    #[inline]
    pub(crate) fn from_canonical(words: Word256) -> Option<Self> {
        (words < reversed(P)).then(|| Self::from_words(words))
    }

    /// The least residue.
    #[inline(always)]
    pub fn to_words(self) -> Word256 {
        let [low, a, b, c] = self.0;
        if a & b & c == u64::MAX && low >= P[0] { [0, 0, 0, low - P[0]] } else { reversed(self.0) }
    }

    /// Whether it is 0.
    #[inline(always)]
    pub fn is_zero(self) -> bool {
        let [low, a, b, c] = self.0;
        low | a | b | c == 0 || (low == P[0] && a & b & c == u64::MAX)
    }

    /// Whether the least residue is odd.
    #[inline]
    pub fn is_odd(self) -> bool {
        self.to_words()[3] & 1 == 1
    }

    /// Its square.
    #[inline(always)]
    pub fn square(self) -> Self {
        Self(product::square(&self.0))
    }

    /// Its product with β, the cube root of 1 that acts on x as λ does on points.
    #[inline]
    pub fn times_beta(self) -> Self {
        self * Self::BETA
    }

    /// Its inverse, or 0 for 0.
    pub fn invert(self) -> Self {
        let (low, [high]) = limbs::split(&invert(reversed(self.to_words()), P));
        Self(low) + Self::small(high * WRAP)
    }

    /// The root a^((p+1)/4), if it is one.
    pub fn square_root(self) -> Option<Self> {
        let [root] = root_candidates([self]);
        (root.square() == self).then_some(root)
    }

    /// It has no branch, since the signs of digits cannot be predicted.
    #[inline(always)]
    pub(crate) fn negated_if(self, negate: bool) -> Self {
        // The complement of x is 2^256 − 1 − x.
        let (mask, [a, b, c, d]) = (u64::from(negate).wrapping_neg(), self.0);
        Self([a ^ mask, b ^ mask, c ^ mask, d ^ mask]) - Self::small((WRAP - 1) & mask)
    }

    #[inline(always)]
    pub(crate) fn half(self) -> Self {
        // An odd number first gains p, which is 2^256 less `WRAP`.
        let odd = self.0[0] & 1;
        let ([a, b, c, d], borrow) = limbs::subtract(self.0, [odd * WRAP, 0, 0, 0]);
        let top = odd - u64::from(borrow);
        Self([a >> 1 | b << 63, b >> 1 | c << 63, c >> 1 | d << 63, d >> 1 | top << 63])
    }
}

/// Each value to the power (p+1)/4. Each is a long chain of dependent squarings, and the CPU overlaps the chains.
pub(super) fn root_candidates<const N: usize>(values: [FieldElement; N]) -> [FieldElement; N] {
    #[inline(never)]
    fn extend<const N: usize>(
        mut power: [FieldElement; N],
        bits: u32,
        tail: &[FieldElement; N],
    ) -> [FieldElement; N] {
        for _ in 0..bits {
            for lane in &mut power {
                *lane = lane.square();
            }
        }
        std::array::from_fn(|i| power[i] * tail[i])
    }
    root::candidate(values, [FieldElement::ONE; N], extend)
}

impl Mul for FieldElement {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(product::multiply(&self.0, &other.0))
    }
}

impl Add for FieldElement {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let ([a, b, c, d], carry) = limbs::add(self.0, other.0);
        let (a, carry) = a.overflowing_add(u64::from(carry) * WRAP);
        if !carry {
            return Self([a, b, c, d]);
        }
        cold_path();
        let ([a, b, c, d], carry) = limbs::add([a, b, c, d], [0, 1, 0, 0]);
        // After a second carry out of the top, the sum is below `WRAP`.
        Self([a + u64::from(carry) * WRAP, b, c, d])
    }
}

impl Sub for FieldElement {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        let ([a, b, c, d], borrow) = limbs::subtract(self.0, other.0);
        let (a, borrow) = a.overflowing_sub(u64::from(borrow) * WRAP);
        if !borrow {
            return Self([a, b, c, d]);
        }
        cold_path();
        let ([a, b, c, d], borrow) = limbs::subtract([a, b, c, d], [0, 1, 0, 0]);
        // After a second borrow from the top, the difference is within `WRAP` of 2^256.
        Self([a - u64::from(borrow) * WRAP, b, c, d])
    }
}

impl Neg for FieldElement {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

impl PartialEq for FieldElement {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        (*self - *other).is_zero()
    }
}
