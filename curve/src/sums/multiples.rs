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
        // A window takes about one addition for each term, and one for each bucket.
        let additions = |&width: &usize| BITS.div_ceil(width) * (self.terms.len() + (1 << (width - 1)));
        let width = (2..=WIDTH_MAX).min_by_key(additions).unwrap_or(WIDTH_MAX);
        let windows = BITS.div_ceil(width);
        // What lies in a bucket counts `digit`·2^(`width`·`window`) times.
        let bucket = |window: usize, digit: usize| (window << (width - 1)) + digit - 1;
        let buckets = &mut self.buckets;
        buckets.reset(windows << (width - 1))?;

        let per_pass = BUCKETS_PER_PASS >> (width - 1);
        for first in (0..windows).step_by(per_pass) {
            for Term { signed, coefficient } in &self.terms {
                for window in first..windows.min(first + per_pass) {
                    let digit = signed_digit(coefficient, window, width);
                    if digit != 0 {
                        buckets.add(
                            bucket(window, digit.unsigned_abs().into()),
                            &signed[usize::from(digit < 0)],
                        );
                    }
                }
            }
        }
        buckets.finish();

        // A digit is its top bit plus the rest. Once each bucket is added to those two, only powers of two count.
        for top_bit in (1..width - 1).rev().map(|bit| 1 << bit) {
            for (rest, window) in (1..top_bit).flat_map(|rest| (0..windows).map(move |window| (rest, window)))
            {
                if let Some(point) = buckets.get(bucket(window, top_bit + rest)) {
                    buckets.add(bucket(window, top_bit), &point);
                    buckets.add(bucket(window, rest), &point);
                }
            }
            buckets.finish();
        }

        let mut sum = Jacobian::INFINITY;
        for bit in (0..windows * width).rev() {
            sum.double_in_place();
            if let Some(point) = buckets.get(bucket(bit / width, 1 << (bit % width))) {
                sum.add_in_place(&point);
            }
        }
        Ok(sum)
    }

    fn add_term(
        &mut self,
        Short { is_negative, magnitude }: Short,
        point: Affine,
    ) -> Result<(), OutOfMemory> {
        if magnitude == 0 {
            return Ok(());
        }
        let coefficient = [magnitude as u64, (magnitude >> 64) as u64];
        self.terms.try_push(Term {
            signed: [is_negative, !is_negative].map(|sign| point.negated_if(sign)),
            coefficient,
        })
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
