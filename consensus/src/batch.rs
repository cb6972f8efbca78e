//! A group of spends whose curve checks are settled together.
//!
//! Each spend first runs as if all its checks held. Checks are recorded in evaluation order, and every one was
//! reached before whatever ended the run. So a spend's first failed check is the error that it gets alone.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use simval_bitmachine::RunError;
use simval_curve::{BATCH_SIZE, settle};
use simval_jets::Deferred;
use simval_platform::OutOfMemory;

use crate::pipeline::{Curve, Job, Scratch, check_spend};
use crate::{Options, SpendError, Verdict};

/// Anyone can attach any program to someone else's output. A spend with more budget than this, in weight units, has
/// its commitment settled before it runs, so that a forged one costs about as little as it does without batching.
const UNPROVEN_BUDGET_MAX: u64 = 1000;

/// Whether a call may use the thread pool.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Threads {
    Calling,
    Pool,
}

/// The verdicts of `jobs`, or of as many as came before the first at which `proceed` broke off.
///
/// `proceed` is asked before each job, with the verdict before it: one that is invalid stays so, whatever its error.
pub(crate) fn judge(
    jobs: &[Job],
    options: &Options,
    threads: Threads,
    proceed: impl Fn(Option<&Verdict>) -> ControlFlow<()>,
) -> Vec<Verdict> {
    let proven = if options.batching { settle_heavy_commitments(jobs, threads) } else { Ok(Vec::new()) };
    // Without the memory to batch, each spend is still judged alone.
    let mut batch = proven.ok().filter(|_| options.batching).map(|proven| (Batch::default(), proven));
    let mut verdicts: Vec<Verdict> = Vec::with_capacity(jobs.len());
    Scratch::with(|scratch| {
        for (position, job) in jobs.iter().enumerate() {
            if proceed(verdicts.last()).is_break() {
                break;
            }
            let mut check = |curve: Curve| Verdict::of(check_spend(job, curve, options.roots, scratch));
            verdicts.push(match &mut batch {
                None => check(Curve::AtOnce),
                Some((batch, proven)) => batch.record(|checks| match proven[position] {
                    Some(false) => Verdict::Invalid(SpendError::ProgramMismatch),
                    proof => check(Curve::Deferred { checks, commitment_holds: proof.is_some() }),
                }),
            });
        }
    });
    if batch.is_some_and(|(batch, _)| batch.correct(&mut verdicts, threads).is_err()) {
        // Settling ran out of memory, and the checks take none when they are made one by one.
        Scratch::with(|scratch| {
            for (job, verdict) in jobs.iter().zip(&mut verdicts) {
                *verdict = Verdict::of(check_spend(job, Curve::AtOnce, options.roots, scratch));
            }
        });
    }
    verdicts
}

/// For each job, whether its commitment holds, if that has to be known before it runs.
fn settle_heavy_commitments(jobs: &[Job], threads: Threads) -> Result<Vec<Option<bool>>, OutOfMemory> {
    let mut batch = Batch::default();
    let mut proven = Vec::with_capacity(jobs.len());
    for Job { spend, .. } in jobs {
        let leaf = spend.leaf().ok().filter(|_| spend.budget().to_wu() > UNPROVEN_BUDGET_MAX);
        let recorded = batch.record(|checks| leaf.map(|leaf| checks.push(spend.commitment(&leaf), None)));
        proven.push(recorded.transpose()?.map(|()| true));
    }
    for check in batch.failures(threads)? {
        proven[batch.owner(check)] = Some(false);
    }
    Ok(proven)
}

/// The deferred checks of consecutive spends.
#[derive(Default)]
struct Batch {
    deferred: Deferred,
    /// For each spend, where its checks end.
    ends: Vec<usize>,
}

impl Batch {
    fn record<T>(&mut self, spend: impl FnOnce(&mut Deferred) -> T) -> T {
        let result = spend(&mut self.deferred);
        self.ends.push(self.deferred.checks().len());
        result
    }

    fn owner(&self, check: usize) -> usize {
        self.ends.partition_point(|&end| end <= check)
    }

    /// Failed checks in increasing order, among them the first of every spend that has one.
    fn failures(&self, threads: Threads) -> Result<BTreeSet<usize>, OutOfMemory> {
        let checks = self.deferred.checks();
        let parts = checks.len().div_ceil(BATCH_SIZE);
        let found = Mutex::new(BTreeSet::new());
        let lock = || found.lock().unwrap_or_else(PoisonError::into_inner);
        let settle_part = |part: usize| -> Result<(), OutOfMemory> {
            let [start, end] = [part, part + 1].map(|edge| edge * checks.len() / parts);
            // Nothing matters after a spend's first failure, and an invalid spend costs its sender nothing.
            let condemned = lock().range(..start).next_back().map(|&failed| self.owner(failed));
            let start = condemned.map_or(start, |owner| self.ends[owner].clamp(start, end));
            let owner = |index: usize| self.owner(start + index);
            let failed = settle(&checks[start..end], |a, b| owner(a) == owner(b))?;
            lock().extend(failed.into_iter().map(|index| start + index));
            Ok(())
        };
        if threads == Threads::Pool && parts > 1 {
            (0..parts).into_par_iter().try_for_each(settle_part)?;
        } else {
            (0..parts).try_for_each(settle_part)?;
        }
        Ok(std::mem::take(&mut lock()))
    }

    /// Replaces each verdict that rested on a check that fails.
    fn correct(&self, verdicts: &mut [Verdict], threads: Threads) -> Result<(), OutOfMemory> {
        // Backwards, so that the first failure of a spend is written last.
        for check in self.failures(threads)?.into_iter().rev() {
            let error = self
                .deferred
                .caller(check)
                .map_or(SpendError::ProgramMismatch, |call| RunError::of_jet(call).into());
            verdicts[self.owner(check)] = Verdict::Invalid(error);
        }
        Ok(())
    }
}
