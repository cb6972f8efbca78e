//! Timing a transaction in both libraries.

use std::time::Duration;

use simval_search::{Trial, WeightUnits, timed};

/// The best times of both, scaled to the weight of a block.
#[derive(Clone, Copy)]
pub(crate) struct Race {
    pub(crate) result: &'static str,
    pub(crate) ours: Duration,
    pub(crate) theirs: Duration,
}

impl Race {
    /// They take turns.
    pub(crate) fn of(trial: &Trial, turns: usize) -> Self {
        let mut race = Self { result: "OK", ours: Duration::MAX, theirs: Duration::MAX };
        let scale = WeightUnits::BLOCK.0 as f64 / trial.weight().0 as f64;
        for _ in 0..turns {
            let [(result, ours), (expected, theirs)] =
                [Trial::run, Trial::run_oracle].map(|run| timed(|| run(trial)));
            assert_eq!(result, expected, "the verdicts differ");
            race = Self {
                result,
                ours: race.ours.min(ours.mul_f64(scale)),
                theirs: race.theirs.min(theirs.mul_f64(scale)),
            };
        }
        race
    }

    pub(crate) fn is_valid(&self) -> bool {
        self.result == "OK"
    }

    /// How many times as fast simval is.
    pub(crate) fn ratio(&self) -> f64 {
        self.theirs.div_duration_f64(self.ours)
    }
}
