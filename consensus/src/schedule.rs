//! How the spends of a call are cut into groups, and the groups shared out among threads.

use std::cell::OnceCell;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use simval_bitmachine::Scratch;
use simval_curve::Check;
use simval_jets::Checks;
use simval_platform::{OutOfMemory, TryVec};
use simval_primitives::TransactionEnv;

use crate::batch::{Batch, settle_commitments};
use crate::job::Job;
use crate::{Curve, Options, Spending, Verdict, second_opinion};

/// The budget of one group of spends, in weight units. A budget bounds both time and the number of curve checks:
/// smaller groups batch poorly, and larger ones only take more memory.
const GROUP_BUDGET: std::ops::RangeInclusive<u64> = 16_000..=1_400_000;

/// How far a call goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Until {
    /// Every spend gets a verdict.
    End,
    /// The spends after the first invalid one get none, and the work on them is skipped where it can be.
    FirstInvalid,
}

/// Gives `jobs` their settled verdicts, as far as `until` asks. They are in the order of `transactions`.
///
/// Without the memory to share them out, it gives none.
pub(crate) fn judge(jobs: &mut [Job], transactions: &[Spending], options: &Options, until: Until) {
    let _ = try_judge(jobs, transactions, options, until);
}

/// Whether there is enough to do for more than one group.
pub(crate) fn is_worth_threads(jobs: &[Job]) -> bool {
    jobs.len() >= 2 && jobs.iter().map(budget).sum::<u64>() >= 2 * GROUP_BUDGET.start()
}

/// The budget of the work that a job has left, in weight units.
fn budget(job: &Job) -> u64 {
    if job.needs_no_run { 0 } else { job.spend.budget().to_wu() }
}

fn try_judge(
    jobs: &mut [Job],
    transactions: &[Spending],
    options: &Options,
    until: Until,
) -> Result<(), OutOfMemory> {
    let mut groups = cut(jobs, options.parallel)?;
    let mut shared: Vec<(usize, TransactionEnv)> = Vec::new();
    for pair in groups.windows(2) {
        let position = pair[1][0].at.transaction;
        let is_cut = pair[0].last().is_some_and(|job| job.at.transaction == position);
        if is_cut && shared.last().is_none_or(|&(known, _)| known != position) {
            shared.try_push((position, transactions[position].environment(options.script_sigs)?))?;
        }
    }
    let call = Call { transactions, shared, options, until, first_invalid_group: usize::MAX.into() };
    let judge_group = |(rank, jobs): (usize, &mut &mut [Job])| call.judge_group(rank, jobs);
    if options.parallel && groups.len() > 1 {
        groups.par_iter_mut().enumerate().with_max_len(1).for_each(judge_group);
    } else {
        groups.iter_mut().enumerate().for_each(judge_group);
    }
    Ok(())
}

/// Cuts `jobs` into runs of about equal budget, the same number for each thread. None is empty.
fn cut<'j, 'a>(
    mut jobs: &'j mut [Job<'a>],
    is_parallel: bool,
) -> Result<Vec<&'j mut [Job<'a>]>, OutOfMemory> {
    let total: u64 = jobs.iter().map(budget).sum();
    let count = if !is_worth_threads(jobs) {
        1
    } else {
        // Equal budgets need not take equal time, so with several threads each gets a second group to trade.
        let workers = if is_parallel { rayon::current_num_threads() as u64 } else { 1 };
        let least = total.div_ceil(*GROUP_BUDGET.end()).max(2 * workers - 1);
        least.next_multiple_of(workers).min(total / GROUP_BUDGET.start())
    };
    let (mut groups, mut spent) = (Vec::new(), 0);
    while spent < total {
        let before = spent * count / total;
        let last = jobs.iter().position(|job| {
            spent += budget(job);
            spent * count / total > before
        });
        let len = last.map_or(jobs.len(), |last| last + 1);
        let (group, rest) = std::mem::take(&mut jobs).split_at_mut(len);
        groups.try_push(group)?;
        jobs = rest;
    }
    Ok(groups)
}

/// What the groups of one call have in common.
struct Call<'c, 'a> {
    transactions: &'c [Spending<'a>],
    /// The environments of the transactions that lie in more than one group, in order. Any other lives only while its
    /// spends run.
    shared: Vec<(usize, TransactionEnv<'a>)>,
    options: &'c Options,
    until: Until,
    first_invalid_group: AtomicUsize,
}

impl Call<'_, '_> {
    fn judge_group(&self, rank: usize, jobs: &mut [Job]) {
        if self.first_invalid_group.load(Ordering::Relaxed) < rank {
            return;
        }
        let holds = match self.options.curve {
            Curve::Simval => Check::holds,
            Curve::Libsecp256k1 => second_opinion::holds,
        };
        let is_batched = self.options.batching && self.options.curve == Curve::Simval;
        // Checks that are made one by one take no memory, so they also stand in for a batch that does not fit.
        if !is_batched || self.judge_as_batch(rank, jobs).is_err() {
            self.run(rank, jobs, |_, check| check(Checks::AtOnce(holds)));
        }
        jobs.iter().for_each(|job| self.note(rank, job));
    }

    fn judge_as_batch(&self, rank: usize, jobs: &mut [Job]) -> Result<(), OutOfMemory> {
        settle_commitments(jobs, self.options.parallel)?;
        let (mut batch, mut fits) = (Batch::default(), Ok(()));
        self.run(rank, jobs, |position, check| {
            let recorded = batch.record(position, |checks| check(Checks::Deferred(checks)));
            let verdict = recorded.unwrap_or(Verdict::NO_MEMORY);
            // The memory that a run lacked may be what the list of checks wanted, or holds.
            if matches!(verdict, Verdict::Undecided(_)) {
                fits = Err(OutOfMemory);
            }
            verdict
        });
        fits.and_then(|()| batch.correct(jobs, self.options.parallel))
    }

    /// Runs the jobs in order. `with_checks` gets each one's position, and calls it with the way to make its checks.
    ///
    /// A job that has run before always runs again, so that no verdict stays unsettled.
    fn run(
        &self,
        rank: usize,
        jobs: &mut [Job],
        mut with_checks: impl FnMut(usize, &mut dyn FnMut(Checks) -> Verdict) -> Verdict,
    ) {
        Scratch::with(|scratch| {
            if self.options.parallel {
                scratch.offer_second_core(|| {
                    (rayon::current_num_threads() > 1).then_some(|a, b| _ = rayon::join(a, b))
                });
            }
            let mut position = 0;
            for neighbours in jobs.chunk_by_mut(Job::is_beside) {
                let (transaction, own) = (neighbours[0].at.transaction, OnceCell::new());
                let environment = || match self.shared.binary_search_by_key(&transaction, |&(known, _)| known)
                {
                    Ok(found) => Ok(&self.shared[found].1),
                    Err(_) => {
                        let make = || self.transactions[transaction].environment(self.options.script_sigs);
                        own.get_or_init(make).as_ref().map_err(|&error| error)
                    }
                };
                for job in neighbours {
                    if job.verdict.is_none() && self.first_invalid_group.load(Ordering::Relaxed) <= rank {
                        return;
                    }
                    if !job.needs_no_run {
                        job.verdict = Some(with_checks(position, &mut |checks| {
                            let env = environment().map_err(Into::into);
                            Verdict::of(
                                env.and_then(|env| job.check(env, checks, self.options.roots, scratch)),
                            )
                        }));
                    }
                    // Whatever its error turns out to be, a spend that is invalid now stays so.
                    self.note(rank, job);
                    position += 1;
                }
            }
        });
    }

    fn note(&self, rank: usize, job: &Job) {
        if self.until == Until::FirstInvalid && matches!(job.verdict, Some(Verdict::Invalid(_))) {
            self.first_invalid_group.fetch_min(rank, Ordering::Relaxed);
        }
    }
}
