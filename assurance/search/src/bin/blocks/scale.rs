//! Growing one spend, since large arrays are slower than many small ones.

use std::time::Duration;

use simval_language::CELLS_MAX;
use simval_search::{Specimen, Trial, WeightUnits, timed};

/// Each count is tried at this many times its size.
const STEP: f64 = 4.0;

/// The counts of a specimen that grow its time together, and its weight no faster than themselves.
pub(crate) struct Growth {
    specimen: Specimen,
    counts: Vec<usize>,
    result: &'static str,
    /// Its weight when those counts are [`STEP`] times as large.
    stepped: WeightUnits,
}

impl Growth {
    /// `None` if no count makes it slower.
    pub(crate) fn of(specimen: &Specimen) -> Option<Self> {
        let time = |trial: &Trial| (0..3).map(|_| timed(|| trial.run()).1).min().unwrap_or(Duration::ZERO);
        let small = Trial::alone(specimen, WeightUnits::FIND)?;
        let (most, result) = (WeightUnits((1.1 * STEP * small.weight().0 as f64) as u64), small.run());
        let measure = |specimen: &Specimen, counts: &[usize]| {
            let trial =
                Trial::alone(&specimen.scaled(counts, STEP), most).filter(|trial| trial.run() == result)?;
            Some((trial.weight(), time(&trial)))
        };
        let mut growth =
            Self { specimen: specimen.clone(), counts: Vec::new(), result, stepped: small.weight() };
        let mut slowest = time(&small);
        for count in specimen.counts() {
            let counts = [&growth.counts[..], &[count]].concat();
            let Some(plain) =
                measure(&growth.specimen, &counts).filter(|plain| plain.1 > slowest.mul_f64(1.05))
            else {
                continue;
            };
            let silenced = growth.specimen.silenced(count);
            (growth.stepped, slowest) = plain;
            if let Some(quiet) = measure(&silenced, &counts).filter(|quiet| quiet.1 > plain.1.mul_f64(0.9)) {
                (growth.specimen, (growth.stepped, slowest)) = (silenced, quiet);
            }
            growth.counts = counts;
        }
        (!growth.counts.is_empty()).then_some(growth)
    }

    /// The specimen, as large as `room` and the limit on cells allow with the same verdict, and spends of it that fill the
    /// room.
    pub(crate) fn fill(&self, room: WeightUnits) -> Option<(Specimen, Trial)> {
        // A larger sample shows better how much of it grows.
        let grown = |factor: f64| self.specimen.scaled(&self.counts, factor);
        let factor = STEP * (room.0 / 16) as f64 / self.stepped.0 as f64;
        let sample = Trial::alone(&grown(factor), room)?;
        let whole = room.0 as f64 / sample.weight().0 as f64;
        let spends = (0.95 * whole * f64::from(sample.cells().0) / f64::from(CELLS_MAX.0)).ceil().max(1.0);
        [1.0, 2.0, 16.0].into_iter().map(|more| grown(0.95 * factor * whole / (more * spends))).find_map(
            |grown| {
                let trial = Trial::filling(&grown, room).filter(|trial| trial.run() == self.result)?;
                Some((grown, trial))
            },
        )
    }
}
