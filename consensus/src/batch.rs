//! A group of spends whose curve checks are settled together.
//!
//! Each spend first runs as if all its checks held. Checks are recorded in evaluation order, and every one was
//! reached before whatever ended the run. So a spend's first failed check is the error that it gets alone.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use simval_bitmachine::RunError;
use simval_curve::{BATCH_SIZE, settle};
use simval_jets::{Deferred, JetCall};
use simval_platform::{OutOfMemory, TryVec};

use crate::job::Job;
use crate::{Spend, SpendError, Verdict};

/// Settles the commitments of a group, before any of its programs is decoded.
///
/// Anyone can attach any program to someone else's output, so only a true commitment may buy a run. A spend with a false
/// one gets the verdict that it would get in its turn, and the spends before it still get theirs.
pub(crate) fn settle_commitments(jobs: &mut [Job], is_parallel: bool) -> Result<(), OutOfMemory> {
    let mut batch = Batch::default();
    let is_due = |job: &Job| !job.needs_no_run && !job.commitment_holds;
    let due = jobs.iter().enumerate().filter(|(_, job)| is_due(job));
    let mut due =
        due.filter_map(|(position, job)| Some((position, &job.spend, job.spend.leaf().ok()?.control)));
    let mut record = |position, check| batch.record(position, |checks| checks.push(check, None))?;
    while let Some((position, spend, control)) = due.next() {
        let Some((next_position, next_spend, next_control)) = due.next() else {
            record(position, spend.commitment(&control))?;
            break;
        };
        let [check, next_check] = Spend::commitments([(spend, &control), (next_spend, &next_control)]);
        record(position, check)?;
        record(next_position, next_check)?;
    }
    batch.settle(is_parallel)?;
    for owner in &batch.owners {
        let job = &mut jobs[owner.job];
        match owner.first_failure() {
            None => job.commitment_holds = true,
            Some(_) => {
                (job.verdict, job.needs_no_run) = (Some(Verdict::Invalid(SpendError::ProgramMismatch)), true)
            }
        }
    }
    Ok(())
}

/// The deferred checks of some spends of a group.
#[derive(Default)]
pub(crate) struct Batch {
    deferred: Deferred,
    owners: Vec<Owner>,
}

/// A spend that has had its checks recorded.
struct Owner {
    /// Its position in the group.
    job: usize,
    /// Where its checks end.
    end: usize,
    first_failure: AtomicUsize,
}

impl Owner {
    const NO_FAILURE: usize = usize::MAX;

    fn first_failure(&self) -> Option<usize> {
        Some(self.first_failure.load(Ordering::Relaxed)).filter(|&check| check != Self::NO_FAILURE)
    }
}

impl Batch {
    /// Gives the checks that `run` records to the job at `position`.
    pub(crate) fn record<T>(
        &mut self,
        position: usize,
        run: impl FnOnce(&mut Deferred) -> T,
    ) -> Result<T, OutOfMemory> {
        self.owners.try_reserve(1)?;
        let result = run(&mut self.deferred);
        let end = self.deferred.checks().len();
        self.owners.try_push(Owner { job: position, end, first_failure: Owner::NO_FAILURE.into() })?;
        Ok(result)
    }

    fn owner(&self, check: usize) -> &Owner {
        &self.owners[self.owners.partition_point(|owner| owner.end <= check)]
    }

    /// Finds the first failure of every spend that has one.
    fn settle(&self, is_parallel: bool) -> Result<(), OutOfMemory> {
        let checks = self.deferred.checks();
        let parts = checks.len().div_ceil(BATCH_SIZE);
        let settle_part = |part: usize| -> Result<(), OutOfMemory> {
            let [start, end] =
                [part, part + 1].map(|edge| (edge as u64 * checks.len() as u64 / parts as u64) as usize);
            // Nothing matters after a spend's first failure, and an invalid spend costs its sender nothing.
            let first = self.owner(start);
            let is_condemned = first.first_failure().is_some_and(|check| check < start);
            let start = if is_condemned { first.end.min(end) } else { start };
            let owner = |index: usize| self.owner(start + index);
            for failed in settle(&checks[start..end], |a, b| owner(a).job == owner(b).job)? {
                owner(failed).first_failure.fetch_min(start + failed, Ordering::Relaxed);
            }
            Ok(())
        };
        if is_parallel && parts > 1 {
            (0..parts).into_par_iter().try_for_each(settle_part)
        } else {
            (0..parts).try_for_each(settle_part)
        }
    }

    /// Settles the checks, and replaces each verdict that rested on one that fails.
    pub(crate) fn correct(self, jobs: &mut [Job], is_parallel: bool) -> Result<(), OutOfMemory> {
        self.settle(is_parallel)?;
        for owner in &self.owners {
            if let Some(check) = owner.first_failure() {
                let job = &mut jobs[owner.job];
                let of_jet = |call: JetCall| job.spend.jets().map(|jets| RunError::of_jet(call, jets).into());
                let error = self.deferred.caller(check).map_or(Ok(SpendError::ProgramMismatch), of_jet)?;
                job.verdict = Some(Verdict::Invalid(error));
            }
        }
        Ok(())
    }
}
