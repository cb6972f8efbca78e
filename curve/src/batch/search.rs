//! Finding the false claims of a batch.

use std::ops::Range;

use simval_platform::{OutOfMemory, TryVec};

use super::claims::Claims;
use crate::point::Jacobian;

/// Fewer claims than this are decided faster one by one.
const BATCH_MIN: usize = 4;

/// Among this many claims, deciding one alone adds about a hundredth to the work.
const SAMPLED_MIN: usize = 512;

/// Claims among which one may be false, with their weighted sum if it has been computed.
struct Suspects {
    claims: Range<usize>,
    sum: Option<Jacobian>,
}

/// Narrows a failed batch down, only as far as someone asks.
pub(super) struct Search {
    claims: Claims,
    /// Disjoint and in order. A claim outside them holds, unless it has been decided alone.
    suspects: Vec<Suspects>,
    decided_alone: Vec<Option<bool>>,
    /// How many more claims may enter sums. Once it is used up, failures are too dense for halving to pay.
    allowance: usize,
}

impl Search {
    pub(super) fn new(claims: Claims) -> Result<Self, OutOfMemory> {
        let count = claims.len();
        let mut search = Self { claims, suspects: Vec::new(), decided_alone: Vec::new(), allowance: 0 };
        search.decided_alone.try_resize(count, None)?;
        let sum = if count < BATCH_MIN { None } else { search.first_sum()? };
        search.suspect(0, 0..count, sum)?;
        Ok(search)
    }

    /// The sum of all claims, unless a sample says that most are false.
    fn first_sum(&mut self) -> Result<Option<Jacobian>, OutOfMemory> {
        let (count, seed) = (self.claims.len(), self.claims.transcript());
        // The seed picks the sample, so a few false claims cannot be placed to fill it.
        if count >= SAMPLED_MIN && !seed.iter().any(|&word| self.holds_alone((word % count as u64) as usize))
        {
            return Ok(None);
        }
        self.allowance = 5 * count / 2;
        self.claims.weigh(seed, |claim| self.decided_alone[claim] = Some(false))?;
        self.claims.weighted_sum(0..count).map(Some)
    }

    fn holds_alone(&mut self, claim: usize) -> bool {
        *self.decided_alone[claim].get_or_insert_with(|| self.claims.holds_alone(claim))
    }

    pub(super) fn holds(&mut self, claim: usize) -> Result<bool, OutOfMemory> {
        if let Some(verdict) = self.decided_alone[claim] {
            return Ok(verdict);
        }
        loop {
            let place = self.suspects.partition_point(|suspects| suspects.claims.end <= claim);
            let Some(suspects) = self.suspects.get(place).filter(|suspects| suspects.claims.contains(&claim))
            else {
                return Ok(true);
            };
            let (Range { start, end }, half) = (suspects.claims.clone(), suspects.claims.len() / 2);
            let Some(sum) = suspects.sum.filter(|_| (BATCH_MIN..=self.allowance).contains(&half)) else {
                return Ok(self.holds_alone(claim));
            };
            self.allowance -= half;
            let first_sum = self.claims.weighted_sum(start..start + half)?;
            self.suspects.remove(place);
            self.suspect(place, start + half..end, Some(sum.add(&first_sum.negate())))?;
            self.suspect(place, start..start + half, Some(first_sum))?;
        }
    }

    /// Lists `claims` at `place`, unless their sum clears them.
    fn suspect(
        &mut self,
        place: usize,
        claims: Range<usize>,
        sum: Option<Jacobian>,
    ) -> Result<(), OutOfMemory> {
        if !sum.is_some_and(|sum| sum.is_infinity()) {
            self.suspects.try_reserve(1)?;
            self.suspects.insert(place, Suspects { claims, sum });
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::Check;
    use crate::samples::true_equations;

    /// Asks about each of `count` claims, of which `is_false` picks the false ones.
    fn searched(count: usize, is_false: impl Fn(usize) -> bool) -> Search {
        let mut checks = true_equations(count);
        for index in (0..checks.len()).filter(|&index| is_false(index)) {
            let point = (false, [0, 0, 0, 1]);
            checks[index] =
                Check::Compressed { a: [0, 0, 0, 2], p: point, g: [0, 0, 1, index as u64], q: point };
        }
        let mut search = Search::new(Claims::of(&checks)).unwrap();
        assert!((0..checks.len()).all(|claim| search.holds(claim).unwrap() != is_false(claim)));
        search
    }

    #[test]
    fn one_false_claim_is_found_by_halving() {
        for position in [0, 100, 255] {
            let alone = searched(256, |index| index == position).decided_alone.iter().flatten().count();
            assert!((1..2 * BATCH_MIN).contains(&alone), "{alone} claims were decided alone");
        }
    }

    #[test]
    fn halving_stops_when_failures_are_dense() {
        assert!(searched(256, |_| true).allowance < 2 * BATCH_MIN);
    }

    #[test]
    fn only_dense_failure_is_told_from_the_sample() {
        assert!(matches!(searched(SAMPLED_MIN, |_| true).suspects[..], [Suspects { sum: None, .. }]));
        let alone = searched(SAMPLED_MIN, |index| index == 7).decided_alone.iter().flatten().count();
        assert!(alone <= 2 * BATCH_MIN, "{alone} claims were decided alone");
    }
}
