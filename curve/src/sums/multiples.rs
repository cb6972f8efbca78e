//! Multi-scalar multiplication by Pippenger's bucket method, on coefficients of 128 bits with signed digits.

use simval_platform::{OutOfMemory, TryVec};

use super::buckets::Buckets;
use crate::limbs::signed_digit;
use crate::point::{Affine, Jacobian};
use crate::scalar::{Scalar, Short};

/// Signed digits can carry into one more bit than a coefficient has.
const BITS: usize = 129;

/// With wider windows, the buckets would miss the cache more than they save.
const WIDTH_MAX: usize = 11;

/// The terms are gone through for as many windows at a time as keep the buckets in the cache.
const BUCKETS_PER_PASS: usize = 3072;

struct Term {
    /// The point, and its negation.
    signed: [Affine; 2],
    coefficient: [u64; 2],
}

#[derive(Default)]
pub(crate) struct Multiplier {
    terms: Vec<Term>,
    buckets: Buckets,
}

/// How coefficients are cut into digits.
#[derive(Clone, Copy)]
struct Windows {
    width: usize,
    count: usize,
}

impl Windows {
    /// A window takes about one addition for each term, and one for each bucket.
    fn best_for(terms: usize) -> Self {
        let additions = |&width: &usize| BITS.div_ceil(width) * (terms + (1 << (width - 1)));
        let width = (2..=WIDTH_MAX).min_by_key(additions).unwrap_or(WIDTH_MAX);
        Self { width, count: BITS.div_ceil(width) }
    }

    fn buckets_each(self) -> usize {
        1 << (self.width - 1)
    }

    /// The bucket of the points that count `digit`·2^(`width`·`window`) times. The digit is not 0.
    fn bucket(self, window: usize, digit: usize) -> usize {
        window * self.buckets_each() + digit - 1
    }
}

impl Multiplier {
    /// The sum of the multiples. Every point must be on the curve.
    pub(crate) fn sum(
        &mut self,
        multiples: impl Iterator<Item = (Scalar, Affine)>,
    ) -> Result<Jacobian, OutOfMemory> {
        self.terms.clear();
        for (coefficient, point) in multiples {
            if let Some(short) = coefficient.as_short() {
                self.add_term(short, point)?;
            } else {
                let [k1, k2] = coefficient.split_lambda();
                self.add_term(k1, point)?;
                self.add_term(k2, point.times_lambda())?;
            }
        }
        let windows = Windows::best_for(self.terms.len());
        self.buckets.reset(windows.count * windows.buckets_each())?;
        self.fill_buckets(windows);
        self.fold_buckets(windows);

        let mut sum = Jacobian::INFINITY;
        for bit in (0..windows.count * windows.width).rev() {
            sum.double_in_place();
            if let Some(point) =
                self.buckets.get(windows.bucket(bit / windows.width, 1 << (bit % windows.width)))
            {
                sum.add_in_place(&point);
            }
        }
        Ok(sum)
    }

    fn add_term(&mut self, short: Short, point: Affine) -> Result<(), OutOfMemory> {
        if short.magnitude == 0 {
            return Ok(());
        }
        let point = point.negated_if(short.is_negative);
        let coefficient = [short.magnitude as u64, (short.magnitude >> 64) as u64];
        self.terms.try_push(Term { signed: [point, point.negate()], coefficient })
    }

    fn fill_buckets(&mut self, windows: Windows) {
        let per_pass = BUCKETS_PER_PASS / windows.buckets_each();
        for first in (0..windows.count).step_by(per_pass) {
            for Term { signed, coefficient } in &self.terms {
                for window in first..windows.count.min(first + per_pass) {
                    let digit = signed_digit(coefficient, window, windows.width);
                    if digit != 0 {
                        let bucket = windows.bucket(window, digit.unsigned_abs().into());
                        self.buckets.add(bucket, &signed[usize::from(digit < 0)]);
                    }
                }
            }
        }
        self.buckets.finish();
    }

    /// A digit is its top bit plus the rest. Once each bucket is added to those two, only powers of two still count.
    fn fold_buckets(&mut self, windows: Windows) {
        for top_bit in (1..windows.width - 1).rev().map(|bit| 1 << bit) {
            for rest in 1..top_bit {
                for window in 0..windows.count {
                    if let Some(point) = self.buckets.get(windows.bucket(window, top_bit + rest)) {
                        self.buckets.add(windows.bucket(window, top_bit), &point);
                        self.buckets.add(windows.bucket(window, rest), &point);
                    }
                }
            }
            self.buckets.finish();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::combination::generate;

    /// `settle` would hide a wrong sum, by deciding every claim alone.
    #[test]
    fn sums_are_right_for_distinct_repeated_and_opposite_points() {
        let mut multiplier = Multiplier::default();
        let spread = |index: usize| Scalar::from_u128(index as u128 + 2).invert();
        let distinct: Vec<_> = (0..5000).map(spread).collect();
        let repeated = [Scalar::ONE, Scalar::ONE, -Scalar::ONE, Scalar::ONE.times_lambda()];
        for keys in [&distinct[..], &repeated] {
            let points: Vec<_> = keys.iter().map(|&key| generate(key).normalize().unwrap()).collect();
            for count in [0, 1, 2, 3, 10, 30, 100, 300, 1000, 5000] {
                let longest = Scalar::from_u128(u128::MAX);
                let coefficient = |index: usize| {
                    [spread(index), longest, -longest, Scalar::ZERO, spread(index + 9)][index % 5]
                };
                let terms = (0..count).map(|index| (coefficient(index), points[index % keys.len()]));
                let total =
                    (0..count).fold(Scalar::ZERO, |sum, i| sum + coefficient(i) * keys[i % keys.len()]);
                assert_eq!(
                    multiplier.sum(terms).unwrap().normalize(),
                    generate(total).normalize(),
                    "{count}"
                );
            }
        }
    }
}
