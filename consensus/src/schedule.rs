//! The entry points for inputs and transactions, and how their spends are shared out among threads.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use bitcoin::{Transaction, TxOut};
use rayon::prelude::*;
use simval_primitives::TransactionEnv;

use crate::batch::{Threads, judge};
use crate::cache::Key;
use crate::pipeline::Job;
use crate::{CallError, Options, Spend, Spending, Verdict};

/// The budget of one group of spends, in weight units. A budget bounds both time and the number of curve checks:
/// smaller groups batch poorly, and larger ones only take more memory.
const GROUP_BUDGET: std::ops::RangeInclusive<u64> = 16_000..=1_400_000;

/// Judges one input, on the calling thread.
///
/// Each call computes the transaction's digests anew, so a call for each input takes quadratic time: use
/// [`verify_transaction`] for all of them.
///
/// # Errors
///
/// If `spent` does not hold one output for each input, or there is no input at `index`.
pub fn verify_input(
    transaction: &Transaction,
    spent: &[TxOut],
    index: usize,
    options: &Options,
) -> Result<Verdict, CallError> {
    let spending = Spending::new(transaction, spent)?;
    let input = transaction.input.get(index).ok_or(CallError::NoSuchInput { index, inputs: spent.len() })?;
    let Some(spend) = Spend::of(input, &spent[index]) else { return Ok(Verdict::NotSimplicity) };
    let mut verdict = Verdict::NotSimplicity;
    judge_spends(
        &[spending],
        |_| [(index, spend)],
        options,
        Threads::Calling,
        Until::End,
        |_, _, found| verdict = found,
    );
    Ok(verdict)
}

/// Judges every input of a transaction. `spent` holds the output that each input spends.
///
/// # Errors
///
/// If `spent` does not hold one output for each input.
pub fn verify_transaction(
    transaction: &Transaction,
    spent: &[TxOut],
    options: &Options,
) -> Result<Vec<Verdict>, CallError> {
    Ok(verify_batch(&[Spending::new(transaction, spent)?], options).pop().unwrap_or_default())
}

/// Judges every input of many transactions, in parallel across inputs. There is a list of verdicts for each transaction.
#[must_use = "some spends may be invalid"]
pub fn verify_batch(transactions: &[Spending], options: &Options) -> Vec<Vec<Verdict>> {
    let mut verdicts: Vec<_> =
        transactions.iter().map(|spending| vec![Verdict::NotSimplicity; spending.spent.len()]).collect();
    judge_spends(
        transactions,
        Spending::spends,
        options,
        Threads::Pool,
        Until::End,
        |transaction, input, verdict| {
            verdicts[transaction][input] = verdict;
        },
    );
    verdicts
}

/// How far to go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Until {
    End,
    /// Spends after the first invalid one may get no verdict.
    FirstInvalid,
}

/// Judges the spends that `select` picks from each transaction, and gives `report` the position of the transaction, that
/// of the input and the verdict, in no particular order.
pub(crate) fn judge_spends<'a, S: IntoIterator<Item = (usize, Spend<'a>)>>(
    transactions: &[Spending<'a>],
    select: impl Fn(&Spending<'a>) -> S,
    options: &Options,
    threads: Threads,
    until: Until,
    mut report: impl FnMut(usize, usize, Verdict),
) {
    let envs: Vec<_> = transactions
        .iter()
        .map(|spending| TransactionEnv::new(spending.transaction, spending.spent, options.script_sigs))
        .collect();
    let mut jobs = Vec::new();
    let mut origins: Vec<(usize, Option<Key>)> = Vec::new();
    for (position, (spending, env)) in transactions.iter().zip(&envs).enumerate() {
        let mut transaction_key = None;
        for (index, spend) in select(spending) {
            let key = options.cache.as_ref().map(|cache| {
                transaction_key
                    .get_or_insert_with(|| cache.key(spending, options.script_sigs))
                    .of_input(index)
            });
            // The cache holds no roots.
            match options
                .cache
                .as_ref()
                .zip(key)
                .filter(|_| !options.roots)
                .and_then(|(cache, key)| cache.get(key, &spend))
            {
                Some(known) => report(position, index, Verdict::Valid(known)),
                None => {
                    jobs.push(Job { env, index, spend });
                    origins.push((position, key));
                }
            }
        }
    }

    for (start, verdicts) in judge_groups(&jobs, options, threads, until) {
        for ((verdict, job), &(position, key)) in
            verdicts.into_iter().zip(&jobs[start..]).zip(&origins[start..])
        {
            if let (Some(cache), Some(key), Verdict::Valid(valid)) = (&options.cache, key, &verdict) {
                cache.insert(key, valid);
            }
            report(position, job.index, verdict);
        }
    }
}

/// The settled verdicts of each group, with the position of its first job.
fn judge_groups(
    jobs: &[Job],
    options: &Options,
    threads: Threads,
    until: Until,
) -> Vec<(usize, Vec<Verdict>)> {
    let first_invalid_group = AtomicUsize::new(usize::MAX);
    let judge_group = |range: &std::ops::Range<usize>| {
        let note = |verdict: &Verdict| {
            if until == Until::FirstInvalid && matches!(verdict, Verdict::Invalid(_)) {
                first_invalid_group.fetch_min(range.start, Ordering::Relaxed);
            }
        };
        let verdicts = judge(&jobs[range.clone()], options, threads, |previous| {
            previous.into_iter().for_each(note);
            if first_invalid_group.load(Ordering::Relaxed) <= range.start {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        verdicts.iter().for_each(note);
        (range.start, verdicts)
    };
    match &groups(jobs, threads)[..] {
        groups @ [_, _, ..] if threads == Threads::Pool => {
            groups.par_iter().with_max_len(1).map(judge_group).collect()
        }
        groups => groups.iter().map(judge_group).collect(),
    }
}

/// Cuts `jobs` into runs of about equal budget, the same number for each thread.
fn groups(jobs: &[Job], threads: Threads) -> Vec<std::ops::Range<usize>> {
    let budget = |job: &Job| job.spend.budget().to_wu();
    let total: u64 = jobs.iter().map(budget).sum();
    let count = if threads == Threads::Calling || jobs.len() < 2 || total < 2 * GROUP_BUDGET.start() {
        1
    } else {
        // Equal budgets need not take equal time, so with several threads each gets a second group to trade.
        let workers = rayon::current_num_threads() as u64;
        let least = total.div_ceil(*GROUP_BUDGET.end()).max(2 * workers - 1);
        least.next_multiple_of(workers).min(total / GROUP_BUDGET.start())
    };
    let (mut groups, mut start, mut spent) = (Vec::new(), 0, 0);
    for (position, job) in jobs.iter().enumerate() {
        let before = spent * count / total;
        spent += budget(job);
        if spent * count / total > before {
            groups.push(start..position + 1);
            start = position + 1;
        }
    }
    groups
}
