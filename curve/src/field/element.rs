//! One element of the field, in four limbs of 64 bits.

use std::ops::{Add, Mul, Neg, Sub};

use super::modulus::{P, WRAP};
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
        #[cfg(target_arch = "x86_64")]
        if let Some(square) = super::adx::square(&self.0) {
            return Self(square);
        }
        Self(multiply_portably(&self.0, &self.0))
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
        let [root] = square_roots([self]);
        root
    }

    #[inline(always)]
    pub(crate) fn half(self) -> Self {
        let odd = (self.0[0] & 1).wrapping_neg();
        let ([a, b, c, d], carry) = limbs::add(self.0, [P[0] & odd, odd, odd, odd]);
        Self([a >> 1 | b << 63, b >> 1 | c << 63, c >> 1 | d << 63, d >> 1 | u64::from(carry) << 63])
    }
}

/// Several roots at once. Each is a long chain of dependent squarings, and the CPU overlaps the chains.
pub(crate) fn square_roots<const N: usize>(values: [FieldElement; N]) -> [Option<FieldElement>; N] {
    // Shifts the exponent of `power` left by `bits`, and adds that of `tail`.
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
    // In binary, (p+1)/4 is 223 ones, a zero, 22 ones, and 00001100. The exponent of `ones_k` is k ones.
    let ones_2 = extend(values, 1, &values);
    let ones_3 = extend(ones_2, 1, &values);
    let ones_5 = extend(ones_3, 2, &ones_2);
    let ones_11 = extend(extend(ones_5, 5, &ones_5), 1, &values);
    let ones_22 = extend(ones_11, 11, &ones_11);
    let ones_44 = extend(ones_22, 22, &ones_22);
    let ones_88 = extend(ones_44, 44, &ones_44);
    let ones_220 = extend(extend(ones_88, 88, &ones_88), 44, &ones_44);
    let ones_223 = extend(ones_220, 3, &ones_3);
    let roots = extend(extend(extend(ones_223, 23, &ones_22), 6, &ones_2), 2, &[FieldElement::ONE; N]);
    std::array::from_fn(|i| (roots[i].square() == values[i]).then_some(roots[i]))
}

/// The safe twin of the kernels.
#[cfg_attr(target_arch = "x86_64", inline(never))]
pub(crate) fn multiply_portably(a: &Limbs, b: &Limbs) -> Limbs {
    let (low, high) = limbs::split::<4>(&limbs::multiply_add::<4, 4, 8>(a, b, &[0; 4]));
    let (low, [high]) = limbs::split(&limbs::multiply_add::<1, 4, 5>(&[WRAP], &high, &low));
    let (wrapped_low, wrapped_high) = high.carrying_mul(WRAP, 0);
    (FieldElement(low) + FieldElement([wrapped_low, wrapped_high, 0, 0])).0
}

impl Mul for FieldElement {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(product) = super::adx::multiply(&self.0, &other.0) {
            return Self(product);
        }
        Self(multiply_portably(&self.0, &other.0))
    }
}

impl Add for FieldElement {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (sum, carry) = limbs::add(self.0, other.0);
        let (mut sum, carry) = limbs::add(sum, [u64::from(carry) * WRAP, 0, 0, 0]);
        // After a second carry the sum is below `WRAP`.
        sum[0] += u64::from(carry) * WRAP;
        Self(sum)
    }
}

impl Sub for FieldElement {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        let (difference, borrow) = limbs::subtract(self.0, other.0);
        let (mut difference, borrow) = limbs::subtract(difference, [u64::from(borrow) * WRAP, 0, 0, 0]);
        // After a second borrow the difference is within `WRAP` of 2^256.
        difference[0] -= u64::from(borrow) * WRAP;
        Self(difference)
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
