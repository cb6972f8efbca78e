//! Growing one spend, since large arrays are slower than many small ones.

use std::time::Duration;

use simval_search::{Specimen, Trial, WeightUnits, timed};

/// Each count is tried at this many times its size.
const STEP: f64 = 4.0;

/// The counts of a specimen that grow its time together, and its weight no faster than themselves.
pub(crate) struct Growth<'a> {
    specimen: &'a Specimen,
    counts: Vec<usize>,
    result: &'static str,
    /// Its weight when those counts are [`STEP`] times as large.
    stepped: WeightUnits,
}

impl<'a> Growth<'a> {
    /// `None` if no count makes it slower.
    pub(crate) fn of(specimen: &'a Specimen) -> Option<Self> {
        let time = |trial: &Trial| (0..3).map(|_| timed(|| trial.run()).1).min().unwrap_or(Duration::ZERO);
        let small = Trial::alone(specimen, WeightUnits::FIND)?;
        let most = WeightUnits((1.1 * STEP * small.weight().0 as f64) as u64);
        let mut growth = Self { specimen, counts: Vec::new(), result: small.run(), stepped: small.weight() };
        let mut slowest = time(&small);
        for count in specimen.counts() {
            let counts = [&growth.counts[..], &[count]].concat();
            let trial = Trial::alone(&specimen.scaled(&counts, STEP), most)
                .filter(|trial| trial.run() == growth.result);
            if let Some((trial, longer)) = trial.map(|trial| (trial.weight(), time(&trial)))
                && longer > slowest.mul_f64(1.05)
            {
                (growth.counts, growth.stepped, slowest) = (counts, trial, longer);
            }
        }
        (!growth.counts.is_empty()).then_some(growth)
    }

    /// The specimen with the same verdict, at nearly the whole of `room` or else at a part of it, and spends of it that
    /// fill the room.
    pub(crate) fn fill(&self, room: WeightUnits) -> Option<(Specimen, Trial)> {
        // A larger sample shows better how much of the weight grows.
        let grown = |factor: f64| self.specimen.scaled(&self.counts, factor);
        let sample = STEP * (room.0 / 16) as f64 / self.stepped.0 as f64;
        let whole = sample * room.0 as f64 / Trial::alone(&grown(sample), room)?.weight().0 as f64;
        [0.97, 0.48, 0.24, 0.06].into_iter().map(|share| grown(share * whole)).find_map(|grown| {
            let trial = Trial::filling(&grown, room).filter(|trial| trial.run() == self.result)?;
            Some((grown, trial))
        })
    }
}
