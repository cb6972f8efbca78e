//! Settling many checks with one multi-scalar multiplication. `docs/batch-verification.md` has the argument.

mod claims;
mod multiply;

use std::ops::Range;

use simval_platform::{OutOfMemory, TryVec};

use self::claims::Claims;
use crate::check::Check;
use crate::point::Jacobian;

/// The most checks that are settled together. More would gain little, and leave the caches.
pub const BATCH_SIZE: usize = 4096;

/// Fewer claims than this are decided faster one by one.
const BATCH_MIN: usize = 6;

/// The position of the first failing check of each group that has one, in increasing order.
///
/// A group is a run of adjacent checks; `same_group` tells whether two positions belong to one.
pub fn settle(
    checks: &[Check],
    same_group: impl Fn(usize, usize) -> bool,
) -> Result<Vec<usize>, OutOfMemory> {
    let mut failures: Vec<usize> = Vec::new();
    for (start, batch) in (0..).step_by(BATCH_SIZE).zip(checks.chunks(BATCH_SIZE)) {
        let (claims, claim_of_check) = Claims::of(batch)?;
        let mut search = Search::new(claims)?;
        for (position, claim) in (start..).zip(claim_of_check) {
            let is_moot = failures.last().is_some_and(|&failed| same_group(failed, position));
            if !is_moot && !claim.map_or(Ok(false), |claim| search.holds(claim))? {
                failures.try_push(position)?;
            }
        }
    }
    Ok(failures)
}

/// Claims among which one may be false, with their weighted sum if it has been computed.
struct Suspects {
    claims: Range<usize>,
    sum: Option<Jacobian>,
}

/// Narrows a failed batch down, only as far as someone asks.
struct Search {
    claims: Claims,
    /// Disjoint and in order. A claim outside them holds.
    suspects: Vec<Suspects>,
    decided_alone: Vec<Option<bool>>,
    /// How many more claims may enter sums. Once it is used up, failures are too dense for halving to pay.
    allowance: usize,
}

impl Search {
    fn new(mut claims: Claims) -> Result<Self, OutOfMemory> {
        let count = claims.len();
        let sum = (count >= BATCH_MIN).then(|| claims.weighted_sum(0..count)).transpose()?;
        let mut search =
            Self { claims, suspects: Vec::new(), decided_alone: Vec::new(), allowance: 5 * count / 2 };
        search.decided_alone.try_resize(count, None)?;
        search.suspect(0, 0..count, sum)?;
        Ok(search)
    }

    fn holds(&mut self, claim: usize) -> Result<bool, OutOfMemory> {
        loop {
            let place = self.suspects.partition_point(|suspects| suspects.claims.end <= claim);
            let Some(suspects) = self.suspects.get(place).filter(|suspects| suspects.claims.contains(&claim))
            else {
                return Ok(true);
            };
            let (Range { start, end }, half) = (suspects.claims.clone(), suspects.claims.len() / 2);
            let Some(sum) = suspects.sum.filter(|_| (BATCH_MIN..=self.allowance).contains(&half)) else {
                return Ok(*self.decided_alone[claim].get_or_insert_with(|| self.claims.holds_alone(claim)));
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

    /// Asks about each of 256 claims, of which `is_false` picks the false ones.
    fn searched(is_false: impl Fn(usize) -> bool) -> Search {
        let mut checks = crate::tests::true_checks(256);
        for index in (0..checks.len()).filter(|&index| is_false(index)) {
            let point = (false, [0, 0, 0, 1]);
            checks[index] =
                Check::Compressed { a: [0, 0, 0, 2], p: point, g: [0, 0, 1, index as u64], q: point };
        }
        let mut search = Search::new(Claims::of(&checks).unwrap().0).unwrap();
        assert!((0..checks.len()).all(|claim| search.holds(claim).unwrap() != is_false(claim)));
        search
    }

    #[test]
    fn one_false_claim_is_found_by_halving() {
        for position in [0, 100, 255] {
            let alone = searched(|index| index == position).decided_alone.iter().flatten().count();
            assert!((1..2 * BATCH_MIN).contains(&alone), "{alone} claims were decided alone");
        }
    }

    #[test]
    fn halving_stops_when_failures_are_dense() {
        assert!(searched(|_| true).allowance < 2 * BATCH_MIN);
    }
}
