//! Four field elements at once, in AVX2 registers. [`FieldElement`] is the plain twin.
//!
//! An element is nine limbs of 29 bits, the last of 24, and each limb has a 64-bit lane to itself. Sums therefore need
//! no carries until they are multiplied. `assurance/proofs/field` proves that no lane overflows.

use std::arch::x86_64::{
    __m256i, _mm256_add_epi32 as add_low, _mm256_add_epi64 as add, _mm256_and_si256 as and,
    _mm256_extract_epi64 as extract, _mm256_mul_epu32 as multiply_low, _mm256_or_si256 as or,
    _mm256_permute2x128_si256 as pick_halves, _mm256_set1_epi64x as splat, _mm256_setr_epi64x as vector,
    _mm256_slli_epi64 as shift_left, _mm256_srli_epi64 as shift_right, _mm256_sub_epi64 as subtract,
    _mm256_testz_si256 as are_disjoint, _mm256_unpackhi_epi64 as odd_lanes,
    _mm256_unpacklo_epi64 as even_lanes,
};

use super::element::FieldElement;
use super::root;

type Limbs = [__m256i; 9];

const MASK: i64 = (1 << 29) - 1;
const TOP_MASK: i64 = (1 << 24) - 1;

/// 2^256 ≡ 977 + 2^3·2^29, and so 2^261 ≡ `FOLD` + 2^8·2^29.
const FOLD: i64 = 32 * 977;

/// The limbs of p.
const P: [i64; 9] = [MASK - 976, MASK - 8, MASK, MASK, MASK, MASK, MASK, MASK, TOP_MASK];

/// The largest magnitude. A product's column is then below 9·5·2^58 < 2^64.
const MAGNITUDE_MAX: u32 = 5;

/// Four elements of magnitude `M`: each limb is below `M`·2^29, and the last below `M`·(2^24 + 2^20).
#[derive(Clone, Copy)]
pub(crate) struct Lanes<const M: u32 = 1>(Limbs);

/// Repeats `$body` for each value, which a loop of this size would leave to the optimiser's whim.
macro_rules! unrolled {
    ($name:ident in [$($value:literal),*] $body:block) => {
        $({ let $name: usize = $value; $body })*
    };
}

/// The limbs, of magnitude 1, of a product whose column `$k` is `$column`. Each column is computed where it is needed,
/// so that the multiplier works while the carries wait for one another.
macro_rules! reduce {
    (|$k:ident| $column:block) => {{
        // A vector that seems to escape makes the compiler align the stack. Spills that straddle cache lines are slow.
        std::hint::black_box(&splat(0));
        let mut c = [splat(0); 18];
        // Carry from column 7 upwards. That leaves limbs of 29 bits, which can be multiplied again.
        unrolled!($k in [7, 8, 9, 10, 11, 12, 13, 14, 15, 16] {
            c[$k] = add(c[$k], $column);
            carry(&mut c, $k);
        });
        // Limb k + 9 folds into limbs k and k + 1. The top comes first, since it spills over into the bottom again.
        c[8] = add(add(c[8], shift_left::<8>(c[16])), multiply_low(c[17], splat(FOLD)));
        c[0] = multiply_low(c[17], splat(FOLD << 8));
        c[1] = shift_left::<16>(c[17]);
        fold_excess(&mut c);
        unrolled!($k in [0, 1, 2, 3, 4, 5, 6] {
            c[$k] = add(c[$k], add($column, multiply_low(c[$k + 9], splat(FOLD))));
            c[$k + 1] = add(c[$k + 1], shift_left::<8>(c[$k + 9]));
            carry(&mut c, $k);
        });
        c[7] = add(c[7], multiply_low(c[16], splat(FOLD)));
        carry(&mut c, 7);
        [c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7], c[8]]
    }};
}

impl Lanes {
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(crate) fn new([a, b, c, d]: [&FieldElement; 4]) -> Self {
        let row = |&FieldElement([a, b, c, d]): &_| vector(a as i64, b as i64, c as i64, d as i64);
        let [a, b, c, d] = transposed([row(a), row(b), row(c), row(d)]);
        let low = |bits| and(bits, splat(MASK));
        Self([
            low(a),
            low(shift_right::<29>(a)),
            low(or(shift_right::<58>(a), shift_left::<6>(b))),
            low(shift_right::<23>(b)),
            low(or(shift_right::<52>(b), shift_left::<12>(c))),
            low(shift_right::<17>(c)),
            low(or(shift_right::<46>(c), shift_left::<18>(d))),
            low(shift_right::<11>(d)),
            shift_right::<40>(d),
        ])
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub(crate) fn elements(&self) -> [FieldElement; 4] {
        // Rarely, an element has reached 2^256. One more round of carries then takes p away.
        let fit = are_disjoint(self.0[8], splat(!TOP_MASK)) == 1;
        let Self([a, b, c, d, e, f, g, h, i]) = if fit { *self } else { self.carried() };
        let [a, b, c, d] = transposed([
            or(or(a, shift_left::<29>(b)), shift_left::<58>(c)),
            or(or(shift_right::<6>(c), shift_left::<23>(d)), shift_left::<52>(e)),
            or(or(shift_right::<12>(e), shift_left::<17>(f)), shift_left::<46>(g)),
            or(or(shift_right::<18>(g), shift_left::<11>(h)), shift_left::<40>(i)),
        ]);
        let element = |row| {
            let [a, b, c, d] = [extract::<0>(row), extract::<1>(row), extract::<2>(row), extract::<3>(row)];
            FieldElement([a as u64, b as u64, c as u64, d as u64])
        };
        [element(a), element(b), element(c), element(d)]
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub(crate) fn times<const M: u32>(&self, other: &Lanes<M>) -> Self {
        Self::from_limbs(product(&self.0, &other.0))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub(crate) fn square(&self) -> Self {
        Self::from_limbs(square(&self.0))
    }

    /// Moving the limbs one by one keeps the compiler from calling `memcpy`.
    #[inline(always)]
    fn from_limbs([a, b, c, d, e, f, g, h, i]: Limbs) -> Self {
        Self([a, b, c, d, e, f, g, h, i])
    }
}

impl<const M: u32> Lanes<M> {
    /// The difference, plus 2p, which keeps each limb from borrowing.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(crate) fn minus<const R: u32>(&self, other: &Lanes) -> Lanes<R> {
        const { assert!(R == M + 2 && R <= MAGNITUDE_MAX) };
        let mut limbs = self.0;
        for (i, limb) in limbs.iter_mut().enumerate() {
            *limb = subtract(add(*limb, splat(2 * P[i])), other.0[i]);
        }
        Lanes(limbs)
    }

    /// The same elements, of magnitude 1.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(crate) fn carried(&self) -> Lanes {
        let mut limbs = self.0;
        fold_excess(&mut limbs);
        for i in 0..8 {
            carry(&mut limbs, i);
        }
        Lanes(limbs)
    }
}

#[inline(never)]
#[target_feature(enable = "avx2")]
fn product(a: &Limbs, b: &Limbs) -> Limbs {
    reduce!(|k| {
        let mut sum = splat(0);
        for i in k.saturating_sub(8)..k.min(8) + 1 {
            sum = add(sum, multiply_low(a[i], b[k - i]));
        }
        sum
    })
}

#[inline(never)]
#[target_feature(enable = "avx2")]
fn square(a: &Limbs) -> Limbs {
    let mut twice = *a;
    for limb in &mut twice {
        *limb = add_low(*limb, *limb);
    }
    reduce!(|k| {
        let mut sum = if k.is_multiple_of(2) { multiply_low(a[k / 2], a[k / 2]) } else { splat(0) };
        for i in k.saturating_sub(8)..k.div_ceil(2) {
            sum = add(sum, multiply_low(twice[i], a[k - i]));
        }
        sum
    })
}

/// Leaves 24 bits in limb 8, and adds the rest at the bottom.
#[inline]
#[target_feature(enable = "avx2")]
fn fold_excess(limbs: &mut [__m256i]) {
    let excess = shift_right::<24>(limbs[8]);
    limbs[8] = and(limbs[8], splat(TOP_MASK));
    limbs[0] = add(limbs[0], multiply_low(excess, splat(977)));
    limbs[1] = add(limbs[1], shift_left::<3>(excess));
}

/// Leaves 29 bits in limb `i`, and adds the rest to the next.
#[inline]
#[target_feature(enable = "avx2")]
fn carry(limbs: &mut [__m256i], i: usize) {
    limbs[i + 1] = add(limbs[i + 1], shift_right::<29>(limbs[i]));
    limbs[i] = and(limbs[i], splat(MASK));
}

#[inline]
#[target_feature(enable = "avx2")]
fn transposed([a, b, c, d]: [__m256i; 4]) -> [__m256i; 4] {
    let [ab_even, ab_odd, cd_even, cd_odd] =
        [even_lanes(a, b), odd_lanes(a, b), even_lanes(c, d), odd_lanes(c, d)];
    [
        pick_halves::<0x20>(ab_even, cd_even),
        pick_halves::<0x20>(ab_odd, cd_odd),
        pick_halves::<0x31>(ab_even, cd_even),
        pick_halves::<0x31>(ab_odd, cd_odd),
    ]
}

/// Each value to the power (p+1)/4. The CPU overlaps the two chains of squarings.
#[target_feature(enable = "avx2")]
pub(super) fn root_candidates([a, b, c, d, e, f, g, h]: [FieldElement; 8]) -> [FieldElement; 8] {
    let values = [Lanes::new([&a, &b, &c, &d]), Lanes::new([&e, &f, &g, &h])];
    let one = Lanes::new([&FieldElement::ONE; 4]);
    let [low, high] = root::candidate(values, [one; 2], |[mut low, mut high], bits, tail| {
        for _ in 0..bits {
            low = low.square();
            high = high.square();
        }
        [low.times(&tail[0]), high.times(&tail[1])]
    });
    let ([a, b, c, d], [e, f, g, h]) = (low.elements(), high.elements());
    [a, b, c, d, e, f, g, h]
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Four elements with the same limbs, and their value.
    #[target_feature(enable = "avx2")]
    fn with_limbs<const M: u32>(limbs: [i64; 9]) -> (Lanes<M>, FieldElement) {
        let value = limbs.iter().rev().fold(FieldElement::ZERO, |value, &limb| {
            value * FieldElement::small(1 << 29) + FieldElement::small(limb as u64)
        });
        (Lanes(limbs.map(|limb| splat(limb))), value)
    }

    /// Each limb is 0 or at its bound, as the bits of `pattern` say.
    #[target_feature(enable = "avx2")]
    fn extreme<const M: u32>(pattern: usize) -> (Lanes<M>, FieldElement) {
        let bound = |i| i64::from(M) * if i < 8 { 1 << 29 } else { (1 << 24) + (1 << 20) };
        with_limbs(std::array::from_fn(|i| if pattern >> i & 1 == 1 { bound(i) - 1 } else { 0 }))
    }

    #[target_feature(enable = "avx2")]
    fn compare_at_bounds() {
        for (first, second) in (0..512).flat_map(|first| [0, first, 511 - first, 511].map(|b| (first, b))) {
            let ((a, x), (b, y)) = (extreme::<1>(first), extreme::<MAGNITUDE_MAX>(second));
            let (c, z) = extreme::<3>(second);
            assert_eq!(a.elements(), [x; 4]);
            assert_eq!(b.carried().elements(), [y; 4]);
            assert_eq!(a.square().elements(), [x.square(); 4]);
            assert_eq!(a.times(&b).elements(), [x * y; 4]);
            assert_eq!(a.times(&c.minus::<5>(&a)).elements(), [x * (z - x); 4]);
        }
        assert!(with_limbs::<1>(P).0.elements()[0].is_zero());
    }

    #[test]
    #[allow(unsafe_code)]
    fn limbs_at_their_bounds_agree_with_the_plain_twin() {
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the CPU has AVX2.
            unsafe { compare_at_bounds() }
        }
    }
}
