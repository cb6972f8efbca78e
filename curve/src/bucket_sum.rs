//! Many additions in affine coordinates, which share one inversion and so take six multiplications each.

use simval_platform::{OutOfMemory, TryVec};

use crate::field::FieldElement;
use crate::point::Affine;

/// A point of the curve, and the sum that it belongs to.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) bucket: u32,
    pub(crate) point: Affine,
}

const REMOVED: u32 = u32::MAX;

/// One addition: the slope is `rise` / `run`.
struct Pair {
    first: usize,
    rise: FieldElement,
    run: FieldElement,
    /// The product of the runs of all earlier pairs.
    earlier_runs: FieldElement,
}

#[derive(Default)]
pub(crate) struct BucketSum {
    pub(crate) entries: Vec<Entry>,
    pairs: Vec<Pair>,
}

impl BucketSum {
    /// Replaces the entries of each bucket, which must be adjacent, by their sum, or by nothing if that is infinite.
    pub(crate) fn collapse(&mut self) -> Result<(), OutOfMemory> {
        self.pairs.try_reset(self.entries.len() / 2)?;
        while self.halve() {}
        Ok(())
    }

    /// Adds neighbours in pairs. Returns whether there were any.
    fn halve(&mut self) -> bool {
        let Self { entries, pairs } = self;
        pairs.clear();
        let (mut runs, mut first) = (FieldElement::ONE, 0);
        while let Some([a, b]) = entries.get_mut(first..first + 2) {
            if a.bucket != b.bucket {
                first += 1;
                continue;
            }
            let (mut rise, mut run) = (b.point.y - a.point.y, b.point.x - a.point.x);
            if run.is_zero() && rise.is_zero() {
                // The tangent. No point of the curve has y = 0.
                let square = a.point.x.square();
                (rise, run) = (square + square.half(), a.point.y);
            }
            b.bucket = REMOVED;
            if run.is_zero() {
                a.bucket = REMOVED;
            } else {
                pairs.push(Pair { first, rise, run, earlier_runs: runs });
                runs = runs * run;
            }
            first += 2;
        }
        if !pairs.is_empty() {
            let mut inverse = runs.invert();
            // The slopes come first: each is a chain of its own, which keeps the multiplier busy.
            for pair in pairs.iter_mut().rev() {
                let inverse_run = inverse * pair.earlier_runs;
                inverse = inverse * pair.run;
                pair.rise = pair.rise * inverse_run;
            }
            for &Pair { first, rise: slope, .. } in &*pairs {
                let (a, b) = (entries[first].point, entries[first + 1].point);
                let x = slope.square() - a.x - b.x;
                entries[first].point = Affine { x, y: slope * (a.x - x) - a.y };
            }
        }
        let before = entries.len();
        entries.retain(|entry| entry.bucket != REMOVED);
        entries.len() < before
    }
}
