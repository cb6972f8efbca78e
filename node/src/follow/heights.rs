//! A set of heights that stays small when a whole stretch of the chain is in it.

use serde::{Deserialize, Serialize};

/// Runs of heights, each given by its first and its last. They ascend, and do not overlap.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Vec<[u32; 2]>")]
pub(super) struct Heights(Vec<[u32; 2]>);

impl TryFrom<Vec<[u32; 2]>> for Heights {
    type Error = &'static str;

    fn try_from(runs: Vec<[u32; 2]>) -> Result<Self, Self::Error> {
        let ascend = runs.as_flattened().is_sorted() && runs.is_sorted_by(|a, b| a[1] < b[0]);
        if ascend { Ok(Self(runs)) } else { Err("the runs of heights do not ascend") }
    }
}

impl Heights {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn len(&self) -> usize {
        self.0.iter().map(|[first, last]| ((last - first) as usize).saturating_add(1)).sum()
    }

    pub(super) fn last(&self) -> Option<u32> {
        self.0.last().map(|&[_, last]| last)
    }

    /// The lowest that is at least `height`.
    pub(super) fn first_from(&self, height: u32) -> Option<u32> {
        self.0.get(self.run_from(height)).map(|&[first, _]| first.max(height))
    }

    pub(super) fn insert(&mut self, height: u32) {
        if self.first_from(height) != Some(height) {
            match self.run_from(height) {
                run @ 1.. if self.0[run - 1][1] + 1 == height => self.0[run - 1][1] = height,
                run => self.0.insert(run, [height; 2]),
            }
        }
    }

    pub(super) fn remove(&mut self, height: u32) {
        self.cut(height, height);
    }

    /// Removes `height` and all above it.
    pub(super) fn truncate(&mut self, height: u32) {
        self.cut(height, u32::MAX);
    }

    fn cut(&mut self, low: u32, high: u32) {
        let touched = self.run_from(low)..self.0.partition_point(|&[first, _]| first <= high);
        let runs = &self.0[touched.clone()];
        let below = runs.first().filter(|[first, _]| *first < low).map(|&[first, _]| [first, low - 1]);
        let above = runs.last().filter(|[_, last]| *last > high).map(|&[_, last]| [high + 1, last]);
        self.0.splice(touched, below.into_iter().chain(above));
    }

    /// The position of the first run that reaches `height`.
    fn run_from(&self, height: u32) -> usize {
        self.0.partition_point(|&[_, last]| last < height)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn every_change_of_every_small_set_is_that_of_a_plain_set() {
        type Change = (fn(&mut Heights, u32), fn(&mut BTreeSet<u32>, u32));
        let changes: [Change; 3] = [
            (Heights::insert, |set, height| _ = set.insert(height)),
            (Heights::remove, |set, height| _ = set.remove(&height)),
            (Heights::truncate, |set, height| _ = set.split_off(&height)),
        ];
        for (members, height) in (0..64u32).flat_map(|members| (0..7).map(move |height| (members, height))) {
            for (change, plain_change) in changes {
                let mut plain = BTreeSet::from_iter((0..6).filter(|bit| members >> bit & 1 == 1));
                let mut heights = Heights::default();
                plain.iter().for_each(|&member| heights.insert(member));
                assert_eq!(heights.0.len(), (members & !(members << 1)).count_ones() as usize);
                change(&mut heights, height);
                plain_change(&mut plain, height);
                assert_eq!((heights.len(), heights.last()), (plain.len(), plain.last().copied()));
                assert!((0..8).all(|from| heights.first_from(from) == plain.range(from..).next().copied()));
                assert!(Heights::try_from(heights.0).is_ok());
            }
        }
        assert!(Heights::try_from(vec![[2, 1]]).is_err() && Heights::try_from(vec![[1, 2], [2, 3]]).is_err());
    }
}
