//! The jobs of one call: how they are listed, which of them it shows, and which enter the cache.

use simval_platform::{OutOfMemory, TryVec};

use super::Job;
use crate::{InputPosition, Options, Spend, Spending, Until, Verdict};

/// The Simplicity spends of `transactions`, in order.
pub(crate) fn spends_of<'a>(
    transactions: &[Spending<'a>],
) -> impl Iterator<Item = (InputPosition, Spend<'a>)> {
    transactions.iter().enumerate().flat_map(|(transaction, spending)| {
        spending.spends().map(move |(input, spend)| (InputPosition { transaction, input }, spend))
    })
}

/// A job for each spend, with its verdict if the cache has it.
pub(crate) fn jobs_for<'a>(
    transactions: &[Spending],
    spends: impl Iterator<Item = (InputPosition, Spend<'a>)>,
    options: &Options,
) -> Result<Vec<Job<'a>>, OutOfMemory> {
    let mut last_key = None;
    Vec::try_collect(spends.map(|(at, spend)| {
        let (mut key, mut verdict) = (None, None);
        if let Some(cache) = &options.cache {
            let of_transaction = match last_key {
                Some((transaction, key)) if transaction == at.transaction => key,
                _ => last_key.insert((at.transaction, cache.key(&transactions[at.transaction], options))).1,
            };
            let of_input = of_transaction.of_input(at.input);
            // The cache holds no roots.
            verdict = cache.get(of_input, &spend, options).filter(|_| !options.roots).map(Verdict::Valid);
            key = (options.fill_cache && verdict.is_none()).then_some(of_input);
        }
        Job {
            at,
            spend,
            key,
            commitment_holds: options.commitments_hold,
            needs_no_run: verdict.is_some(),
            verdict,
            measured: Vec::new(),
        }
    }))
}

/// The judged jobs that `until` asks for. How far other threads had got beyond them must not show.
pub(crate) fn shown<'j, 'a>(jobs: &'j [Job<'a>], until: Until) -> &'j [Job<'a>] {
    let last = match until {
        Until::End => None,
        Until::FirstInvalid => jobs.iter().position(|job| matches!(job.verdict(), Verdict::Invalid(_))),
    };
    last.map_or(jobs, |last| &jobs[..=last])
}

/// Puts into the cache the spends of each transaction whose jobs are all valid.
///
/// A refused transaction costs its sender nothing, so its valid spends must not push out those of others.
pub(crate) fn remember(jobs: &[Job], options: &Options) {
    let Some(cache) = &options.cache else { return };
    let is_valid = |job: &Job| matches!(job.verdict(), Verdict::Valid(_));
    for job in jobs.chunk_by(Job::is_beside).filter(|spends| spends.iter().all(is_valid)).flatten() {
        if let (Some(key), Verdict::Valid(report)) = (job.key, job.verdict()) {
            cache.insert(key, report, options);
        }
    }
}
