//! The distinct equations of a batch, over its distinct points, with their weights.

use std::collections::HashMap;
use std::ops::Range;

use foldhash::fast::RandomState;
use simval_platform::{Digest, OutOfMemory, TryVec};

use super::multiply::Multiplier;
use crate::check::{Check, Equation, EvenPoint, is_combination};
use crate::limbs::Word256;
use crate::point::{Affine, Jacobian};
use crate::scalar::Scalar;

/// How many square roots are interleaved.
const LANES: usize = 2;

/// `a`·P + `g`·G = Q, where P and Q are the points at `p` and `q`.
struct Claim {
    a: Scalar,
    p: usize,
    g: Scalar,
    q: usize,
    weight: Scalar,
}

#[derive(Default)]
pub(super) struct Claims {
    claims: Vec<Claim>,
    /// All on the curve.
    points: Vec<Affine>,
    /// One for each point, and zero between sums.
    coefficients: Vec<Scalar>,
    multiplier: Multiplier,
}

impl Claims {
    /// The claims, and the one that each check comes to; none for a check that is already known to fail.
    pub(super) fn of(checks: &[Check]) -> Result<(Self, Vec<Option<usize>>), OutOfMemory> {
        let mut this = Self::default();
        let mut points = Points::default();
        // The hashers are salted, and only ever decide how long a lookup takes.
        let mut seen: HashMap<&Check, Option<usize>, RandomState> = HashMap::default();
        seen.try_reserve(checks.len())?;
        let mut claim_of_check = Vec::new();
        claim_of_check.try_reset(checks.len())?;
        for check in checks {
            if let Some(&claim) = seen.get(check) {
                claim_of_check.push(claim);
                continue;
            }
            let equation = check.equation();
            let claim = equation.as_ref().map(|_| this.claims.len());
            if let Some(Equation { a, p, g, q }) = equation {
                this.claims.try_push(Claim {
                    a,
                    p: points.place(p)?,
                    g,
                    q: points.place(q)?,
                    weight: Scalar::ZERO,
                })?;
            }
            seen.insert(check, claim);
            claim_of_check.push(claim);
        }

        points.lift()?;
        let exists = |claim: &Claim| points.all[claim.p].y.is_some() && points.all[claim.q].y.is_some();
        for claim in &mut claim_of_check {
            *claim = claim.filter(|&claim| exists(&this.claims[claim]));
        }
        // No claim that counts refers to the stand-in for a point that does not exist.
        this.points.try_reset(points.all.len())?;
        this.points.extend(
            points.all.iter().map(|&EvenPoint { x, y }| y.map_or(Affine::GENERATOR, |y| Affine { x, y })),
        );
        this.coefficients.try_resize(points.all.len(), Scalar::ZERO)?;

        let seed = this.transcript(&points.all);
        for (index, claim) in this.claims.iter_mut().enumerate().filter(|(_, claim)| exists(claim)) {
            let [high, low, ..] =
                Digest::of_bits(&[seed[0], seed[1], seed[2], seed[3], index as u64], 256 + 64).0;
            claim.weight = Scalar::from_u128(u128::from(high) << 64 | u128::from(low));
        }
        Ok((this, claim_of_check))
    }

    /// A tagged hash of all four numbers of every claim, in order.
    fn transcript(&self, points: &[EvenPoint]) -> Word256 {
        let state = self.claims.iter().fold(Digest::tag(b"simval/batch"), |state, claim| {
            let [p, q] = [claim.p, claim.q].map(|place| Digest(points[place].x.to_words()));
            state.compress(&Digest(claim.a.to_words()), &p).compress(&Digest(claim.g.to_words()), &q)
        });
        state.finish(1 + 2 * self.claims.len() as u64, &[], 0).0
    }

    pub(super) fn len(&self) -> usize {
        self.claims.len()
    }

    pub(super) fn holds_alone(&self, claim: usize) -> bool {
        let Claim { a, p, g, q, .. } = self.claims[claim];
        is_combination(a, self.points[p], g, self.points[q])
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
        let terms = places
            .map(|place| (std::mem::replace(&mut coefficients[place], Scalar::ZERO), self.points[place]));
        self.multiplier.sum(terms.chain([(of_generator, Affine::GENERATOR)]))
    }
}

/// Points by their x, so that each is lifted and multiplied once.
#[derive(Default)]
struct Points {
    all: Vec<EvenPoint>,
    places: HashMap<Word256, usize, RandomState>,
}

impl Points {
    fn place(&mut self, point: EvenPoint) -> Result<usize, OutOfMemory> {
        self.places.try_reserve(1)?;
        let place = *self.places.entry(point.x.to_words()).or_insert(self.all.len());
        if place == self.all.len() {
            self.all.try_push(point)?;
        }
        Ok(place)
    }

    /// Finds every y that exists.
    fn lift(&mut self) -> Result<(), OutOfMemory> {
        let mut unknown = Vec::new();
        unknown.try_reset(self.all.len())?;
        unknown.extend(self.all.iter_mut().filter(|point| point.y.is_none()));
        for group in unknown.chunks_mut(LANES) {
            let lifted = Affine::lift_even::<LANES>(std::array::from_fn(|lane| group[lane % group.len()].x));
            for (point, lifted) in group.iter_mut().zip(lifted) {
                point.y = lifted.map(|lifted| lifted.y);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
            Claims::of(&[check(5, 1, 6, 2), last])
                .unwrap()
                .0
                .claims
                .iter()
                .map(|claim| claim.weight)
                .collect::<Vec<_>>()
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
        let (claims, _) = Claims::of(&checks).unwrap();
        let points: Vec<_> = claims.points.iter().map(|point| EvenPoint { x: point.x, y: None }).collect();
        let message = [a, g, q].map(|a| [a, p, g, q]);
        let expected = Digest::tag(b"simval/batch").tagged(message.as_flattened().as_flattened());
        assert_eq!(claims.transcript(&points), expected.0);
    }

    /// `settle` would hide a wrong sum, by deciding every claim alone.
    #[test]
    fn true_claims_sum_to_infinity_over_any_range() {
        let (mut claims, _) = Claims::of(&crate::tests::true_checks(40)).unwrap();
        for range in [0..40, 0..20, 7..33, 39..40] {
            assert!(claims.weighted_sum(range).unwrap().is_infinity());
        }
    }
}
