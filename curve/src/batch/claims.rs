//! The distinct equations of a batch, over its distinct points, with their weights.

use std::collections::HashMap;
use std::ops::Range;

use simval_platform::{Digest, OutOfMemory, Salted, TryVec};

use crate::check::{Equation, EvenPoint};
use crate::field::many::{ROOTS, square_roots};
use crate::limbs::Word256;
use crate::point::{Affine, Jacobian, curve_equation};
use crate::scalar::Scalar;
use crate::sums::Multiplier;

/// `a`·P + `g`·G = Q, where P and Q are the points at `p` and `q`.
struct Claim {
    a: Scalar,
    p: usize,
    g: Scalar,
    q: usize,
    /// 0 for a claim that is in no sum.
    weight: Scalar,
}

#[derive(Default)]
pub(super) struct Claims {
    claims: Vec<Claim>,
    points: Vec<EvenPoint>,
    /// The place of each x among the points, so that each is lifted and multiplied once.
    places: HashMap<Word256, usize, Salted>,
    /// One for each point, and zero between sums.
    coefficients: Vec<Scalar>,
    multiplier: Multiplier,
}

impl Claims {
    /// With room for `count` claims.
    pub(super) fn with_capacity(count: usize) -> Result<Self, OutOfMemory> {
        let mut this = Self::default();
        this.claims.try_reserve(count)?;
        this.points.try_reserve(2 * count)?;
        this.places.try_reserve(2 * count)?;
        Ok(this)
    }

    /// Returns the number of the new claim.
    pub(super) fn push(&mut self, Equation { a, p, g, q }: Equation) -> Result<usize, OutOfMemory> {
        let (p, q) = (self.place(p)?, self.place(q)?);
        self.claims.try_push(Claim { a, p, g, q, weight: Scalar::ZERO })?;
        Ok(self.claims.len() - 1)
    }

    fn place(&mut self, point: EvenPoint) -> Result<usize, OutOfMemory> {
        self.places.try_reserve(1)?;
        let place = *self.places.entry(point.x.to_words()).or_insert(self.points.len());
        if place == self.points.len() {
            self.points.try_push(point)?;
        }
        Ok(place)
    }

    /// Prepares for sums, with the seed that [`transcript`](Self::transcript) gives. A claim whose points do not both
    /// exist gets no weight, and is handed to `refuse`.
    pub(super) fn weigh(&mut self, seed: Word256, mut refuse: impl FnMut(usize)) -> Result<(), OutOfMemory> {
        self.lift()?;
        self.coefficients.try_resize(self.points.len(), Scalar::ZERO)?;
        for (index, claim) in self.claims.iter_mut().enumerate() {
            if self.points[claim.p].y.is_some() && self.points[claim.q].y.is_some() {
                let [high, low, ..] =
                    Digest::of_bits(&[seed[0], seed[1], seed[2], seed[3], index as u64], 256 + 64).0;
                claim.weight = Scalar::from_u128(u128::from(high) << 64 | u128::from(low));
            } else {
                refuse(index);
            }
        }
        Ok(())
    }

    /// Finds every y that exists.
    fn lift(&mut self) -> Result<(), OutOfMemory> {
        let mut unknown = Vec::new();
        unknown.try_reset(self.points.len())?;
        unknown.extend(self.points.iter_mut().filter(|point| point.y.is_none()));
        for group in unknown.chunks_mut(ROOTS) {
            let roots = square_roots(std::array::from_fn(|lane| curve_equation(group[lane % group.len()].x)));
            for (point, root) in group.iter_mut().zip(roots) {
                point.y = root.map(|y| y.negated_if(y.is_odd()));
            }
        }
        Ok(())
    }

    /// A tagged hash of all four numbers of every claim, in order.
    pub(super) fn transcript(&self) -> Word256 {
        let state = self.claims.iter().fold(Digest::tag(b"simval/batch"), |state, claim| {
            let [p, q] = [claim.p, claim.q].map(|place| Digest(self.points[place].x.to_words()));
            state.compress(&Digest(claim.a.to_words()), &p).compress(&Digest(claim.g.to_words()), &q)
        });
        state.finish(1 + 2 * self.claims.len() as u64, &[], 0).0
    }

    pub(super) fn len(&self) -> usize {
        self.claims.len()
    }

    pub(super) fn holds_alone(&self, claim: usize) -> bool {
        let Claim { a, p, g, q, .. } = self.claims[claim];
        Equation { a, p: self.points[p], g, q: self.points[q] }.holds()
    }

    /// Σ weight·(a·P + g·G − Q) over `range`, which is infinity if all of those claims hold.
    pub(super) fn weighted_sum(&mut self, range: Range<usize>) -> Result<Jacobian, OutOfMemory> {
        let (claims, coefficients) = (&self.claims[range], &mut self.coefficients);
        let mut of_generator = Scalar::ZERO;
        for claim in claims {
            coefficients[claim.p] = coefficients[claim.p] + claim.weight * claim.a;
            coefficients[claim.q] = coefficients[claim.q] + -claim.weight;
            of_generator = of_generator + claim.weight * claim.g;
        }
        let places = claims.iter().flat_map(|claim| [claim.p, claim.q]);
        let terms = places.filter_map(|place| {
            Some((std::mem::replace(&mut coefficients[place], Scalar::ZERO), self.points[place].known()?))
        });
        self.multiplier.sum(terms.chain([(of_generator, Affine::GENERATOR)]))
    }

    /// The claims of checks that all come to equations.
    #[cfg(test)]
    pub(super) fn of(checks: &[crate::check::Check]) -> Self {
        let mut claims = Self::default();
        for check in checks {
            let Some(crate::check::Form::Equation(equation)) = check.form() else { panic!("{check:x?}") };
            claims.push(equation).unwrap();
        }
        claims
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::Check;
    use crate::samples::true_equations;

    fn weighed(checks: &[Check]) -> Claims {
        let mut claims = Claims::of(checks);
        claims.weigh(claims.transcript(), |claim| panic!("claim {claim} lacks a point")).unwrap();
        claims
    }

    #[test]
    fn every_weight_depends_on_every_number_of_every_check() {
        let check = |a, x, g, other_x| Check::Compressed {
            a: [0, 0, 0, a],
            p: (false, [0, 0, 0, x]),
            g: [0, 0, 0, g],
            q: (false, [0, 0, 0, other_x]),
        };
        // 1, 2, 3 and 4 are all x coordinates of the curve.
        let weights = |last: Check| {
            weighed(&[check(5, 1, 6, 2), last]).claims.iter().map(|claim| claim.weight).collect::<Vec<_>>()
        };
        let mut all: Vec<_> =
            [check(7, 1, 8, 2), check(9, 1, 8, 2), check(7, 3, 8, 2), check(7, 1, 9, 2), check(7, 1, 8, 4)]
                .into_iter()
                .flat_map(weights)
                .map(Scalar::halves)
                .collect();
        assert!(all.iter().all(|&[low, high]| low >> 112 != 0 && high == 0));
        all.sort_unstable();
        all.dedup();
        assert_eq!(all.len(), 10);
    }

    #[test]
    fn the_transcript_is_an_ordinary_tagged_hash() {
        let [a, p, g, q] = [5, 1, 6, 2].map(|number| [0, 0, 0, number]);
        let checks = [a, g, q].map(|a| Check::Compressed { a, p: (false, p), g, q: (false, q) });
        let message = [a, g, q].map(|a| [a, p, g, q]);
        let expected = Digest::tag(b"simval/batch").tagged(message.as_flattened().as_flattened());
        assert_eq!(Claims::of(&checks).transcript(), expected.0);
    }

    /// `settle` would hide a wrong sum, by deciding every claim alone.
    #[test]
    fn true_claims_sum_to_infinity_over_any_range() {
        let mut claims = weighed(&true_equations(40));
        for range in [0..40, 0..20, 7..33, 39..40] {
            assert!(claims.weighted_sum(range).unwrap().is_infinity());
        }
    }
}
