//! Multi-scalar multiplication by Pippenger's bucket method, on coefficients of 128 bits with signed digits.

use simval_platform::{OutOfMemory, TryVec};

use crate::bucket_sum::{BucketSum, Entry};
use crate::point::{Affine, Jacobian};
use crate::scalar::{Scalar, Short};

/// Signed digits can carry into one more bit than a coefficient has.
const BITS: usize = 129;

/// Windows are taken together up to about this many points, so that small sums share their inversions too.
const POINTS_PER_PASS: usize = 2048;

struct Term {
    point: Affine,
    /// The digits that have not been taken yet.
    rest: u128,
}

#[derive(Default)]
pub(super) struct Multiplier {
    terms: Vec<Term>,
    digits: Vec<i16>,
    bucket_ends: Vec<u32>,
    buckets: BucketSum,
}

impl Multiplier {
    /// The sum of the multiples. Every point must be on the curve.
    pub(super) fn sum(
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
        let count = self.terms.len().max(1);
        // A window takes an affine addition for each term, and about three times that for each bucket.
        let width =
            (2..=12).min_by_key(|&width| BITS.div_ceil(width) * (count + (3 << (width - 1)))).unwrap_or(2);
        let (windows, per_pass) = (BITS.div_ceil(width), POINTS_PER_PASS.div_ceil(count));

        let mut window_sums = [Jacobian::INFINITY; BITS.div_ceil(2)];
        for pass in window_sums[..windows].chunks_mut(per_pass) {
            self.fill_buckets(width, pass.len())?;
            self.buckets.collapse()?;
            self.weigh_buckets(width, pass);
        }
        Ok(window_sums[..windows]
            .iter()
            .rev()
            .fold(Jacobian::INFINITY, |sum, window| (0..width).fold(sum, |sum, _| sum.double()).add(window)))
    }

    fn add_term(&mut self, coefficient: Short, point: Affine) -> Result<(), OutOfMemory> {
        if coefficient.magnitude == 0 {
            return Ok(());
        }
        self.terms
            .try_push(Term { point: point.negated_if(coefficient.is_negative), rest: coefficient.magnitude })
    }

    /// Takes the next `windows` digits of each term, and sorts the points by window and magnitude of digit.
    fn fill_buckets(&mut self, width: usize, windows: usize) -> Result<(), OutOfMemory> {
        let per_window = 1 << (width - 1);
        let bucket = |window: usize, digit: i16| window * per_window + usize::from(digit.unsigned_abs()) - 1;
        self.digits.try_reset(self.terms.len() * windows)?;
        self.bucket_ends.clear();
        self.bucket_ends.try_resize(windows * per_window, 0)?;
        for term in &mut self.terms {
            for window in 0..windows {
                let low = (term.rest % (1 << width)) as i16;
                let carries = low > per_window as i16;
                let digit = low - (i16::from(carries) << width);
                term.rest = (term.rest >> width) + u128::from(carries);
                self.digits.push(digit);
                if digit != 0 {
                    self.bucket_ends[bucket(window, digit)] += 1;
                }
            }
        }
        let total = self.bucket_ends.iter_mut().fold(0, |before, end| {
            *end += before;
            *end
        });
        self.buckets.entries.try_resize(total as usize, Entry { bucket: 0, point: Affine::GENERATOR })?;
        for (term, digits) in self.terms.iter().zip(self.digits.chunks(windows)) {
            let signed = [term.point, term.point.negate()];
            for (window, &digit) in digits.iter().enumerate().filter(|&(_, &digit)| digit != 0) {
                let bucket = bucket(window, digit);
                self.bucket_ends[bucket] -= 1;
                self.buckets.entries[self.bucket_ends[bucket] as usize] =
                    Entry { bucket: bucket as u32, point: signed[usize::from(digit < 0)] };
            }
        }
        Ok(())
    }

    /// Sums each window's buckets, each times its digit: a running sum from the top counts bucket k exactly k times.
    fn weigh_buckets(&self, width: usize, window_sums: &mut [Jacobian]) {
        let per_window = 1 << (width - 1);
        let mut entries = self.buckets.entries.iter().rev().peekable();
        for (window, sum) in window_sums.iter_mut().enumerate().rev() {
            let mut running = Jacobian::INFINITY;
            for bucket in (window * per_window..(window + 1) * per_window).rev() {
                if let Some(entry) = entries.next_if(|entry| entry.bucket as usize == bucket) {
                    running = running.add_affine(&entry.point);
                }
                *sum = sum.add(&running);
            }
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
