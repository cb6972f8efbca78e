//! Integers modulo n, the order of the curve.

use std::ops::{Add, Mul, Neg};

use crate::inverse::invert;
use crate::limbs::{self, Limbs, Word256, multiply_add, reversed, split};

pub(crate) const N: Limbs =
    reversed([0xffffffff_ffffffff, 0xffffffff_fffffffe, 0xbaaedce6_af48a03b, 0xbfd25e8c_d0364141]);

/// 2^256 modulo n, which has 129 bits.
const WRAP: [u64; 3] = [N[0].wrapping_neg(), !N[1], 1];

/// A scalar, always fully reduced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scalar(Limbs);

/// An integer whose magnitude is below 2^128.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Short {
    pub(crate) is_negative: bool,
    pub(crate) magnitude: u128,
}

impl Scalar {
    /// 0.
    pub const ZERO: Self = Self::from_u128(0);
    #[cfg(test)]
    pub(crate) const ONE: Self = Self::from_u128(1);
    const LAMBDA: Self =
        Self(reversed([0x5363ad4c_c05c30e0, 0xa5261c02_8812645a, 0x122e22ea_20816678, 0xdf02967c_1b23bd72]));

    pub(crate) const fn from_u128(value: u128) -> Self {
        Self([value as u64, (value >> 64) as u64, 0, 0])
    }

    /// The residue of any 256-bit integer.
    #[inline]
    pub fn from_words(words: Word256) -> Self {
        Self::reduce_once(reversed(words), false)
    }

    /// `None` unless the integer is below n.
    #[inline]
    pub(crate) fn from_canonical(words: Word256) -> Option<Self> {
        (words < reversed(N)).then(|| Self(reversed(words)))
    }

    /// The least residue.
    #[inline]
    pub fn to_words(self) -> Word256 {
        reversed(self.0)
    }

    /// Whether it is 0.
    #[inline]
    pub fn is_zero(self) -> bool {
        self.0.iter().all(|&limb| limb == 0)
    }

    /// Its square.
    pub fn square(self) -> Self {
        self * self
    }

    /// Its product with λ, the cube root of 1 that multiplies a point's x by β.
    pub fn times_lambda(self) -> Self {
        self * Self::LAMBDA
    }

    /// Its inverse, or 0 for 0.
    pub fn invert(self) -> Self {
        let (low, [high]) = split(&invert(self.0, N));
        Self::reduce_five(low, high)
    }

    /// The low and the high 128 bits.
    pub(crate) fn halves(self) -> [u128; 2] {
        [0, 2].map(|i| u128::from(self.0[i]) | u128::from(self.0[i + 1]) << 64)
    }

    /// [`limbs::signed_digit`] of the least residue.
    #[inline(always)]
    pub(crate) fn signed_digit(&self, window: usize, width: usize) -> i16 {
        limbs::signed_digit(&self.0, window, width)
    }

    /// The same residue as a short integer, if there is one.
    pub(crate) fn as_short(self) -> Option<Short> {
        let is_negative = self.0[3] >> 63 == 1;
        let [magnitude, high] = self.negated_if(is_negative).halves();
        (high == 0).then_some(Short { is_negative, magnitude })
    }

    /// The k₁ and k₂ with k₁ + λ·k₂ ≡ self that consensus fixes.
    pub(crate) fn split_lambda(self) -> [Short; 2] {
        const E1: [u64; 2] = [0xe86c90e4_9284eb15, 0x3086d221_a7d46bcd];
        const E2: [u64; 2] = [0x6f547fa9_0abfe4c3, 0xe4437ed6_010e8828];
        const F1: Limbs =
            reversed([0x3086d221_a7d46bcd, 0xe86c90e4_9284eb15, 0x3daa8a14_71e8ca7f, 0xe893209a_45dbb031]);
        const F2: Limbs =
            reversed([0xe4437ed6_010e8828, 0x6f547fa9_0abfe4c4, 0x221208ac_9df506c6, 0x1571b4ae_8ac47f71]);
        let [q1, q2] = [F1, F2].map(|f| {
            let product: [u64; 8] = multiply_add(&self.0, &f, &[0; 4]);
            let (low, carry) = product[6].overflowing_add(product[5] >> 63);
            [low, product[7] + u64::from(carry)]
        });
        // Both parts are small as integers, so arithmetic modulo 2^256 gives them.
        let times = |q, e| multiply_add::<2, 2, 4>(&q, &e, &[0; 2]);
        let minus = |a, b| limbs::subtract(a, b).0;
        let k1 = minus(minus(minus(self.0, times(q1, E1)), times(q2, E1)), times(q2, E2));
        [k1, minus(times(q1, E2), times(q2, E1))].map(|k| {
            let is_negative = k[3] >> 63 == 1;
            let [magnitude, high] = Self(if is_negative { minus([0; 4], k) } else { k }).halves();
            debug_assert_eq!(high, 0, "the lattice basis keeps both parts below 2^128");
            Short { is_negative, magnitude }
        })
    }

    #[inline]
    pub(crate) fn negated_if(self, negate: bool) -> Self {
        if negate { -self } else { self }
    }

    /// Reduces `low` + `carry`·2^256, which must be below 2n.
    #[inline(always)]
    fn reduce_once(low: Limbs, carry: bool) -> Self {
        let (reduced, borrow) = limbs::subtract(low, N);
        Self(if carry || !borrow { reduced } else { low })
    }

    #[inline(always)]
    fn reduce_five(low: Limbs, high: u64) -> Self {
        let (sum, carry) = limbs::add(low, multiply_add(&[high], &WRAP, &[0; 3]));
        Self::reduce_once(sum, carry)
    }
}

impl Mul for Scalar {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        // Each fold of the high limbs shortens the number: to 386 bits, then to 260.
        let (low, high) = split::<4>(&multiply_add::<4, 4, 8>(&self.0, &other.0, &[0; 4]));
        let (low, [a, b, c]) = split(&multiply_add::<3, 4, 7>(&WRAP, &high, &low));
        let (low, [high]) = split(&multiply_add::<3, 4, 7>(&WRAP, &[a, b, c, 0], &low));
        Self::reduce_five(low, high)
    }
}

impl Add for Scalar {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (sum, carry) = limbs::add(self.0, other.0);
        Self::reduce_once(sum, carry)
    }
}

impl Neg for Scalar {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        if self.is_zero() { self } else { Self(limbs::subtract(N, self.0).0) }
    }
}
