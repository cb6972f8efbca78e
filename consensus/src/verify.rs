//! The entry points for inputs and transactions.

use std::sync::LazyLock;

use bitcoin::{Transaction, TxOut};
use simval_language::Cmr;
use simval_platform::{OutOfMemory, TryVec};

use crate::chain::ALL_RULES;
use crate::job::{jobs_for, remember, shown, spends_of};
use crate::schedule::judge;
use crate::{CallError, InputPosition, Options, Spend, Spending, Until, Verdict, second_opinion};

/// Builds the tables that the first spends would otherwise build.
///
/// A node that calls this at start-up cannot meet their allocation in the middle of a block.
pub fn warm_up() {
    // What does not fit now is built on first use.
    let _ = try_warm_up();
}

/// The same as [`warm_up`].
///
/// # Errors
///
/// If a table of jets does not fit. The call may be tried again.
pub fn try_warm_up() -> Result<(), OutOfMemory> {
    ALL_RULES.iter().try_for_each(|rules| (rules.jets)().map(drop))?;
    Cmr::of_word(0, &[0]);
    LazyLock::force(&second_opinion::CONTEXT);
    Ok(())
}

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
    Spending::new(transaction, spent)?.verify_input(index, options)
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
        transactions.iter().map(|spending| vec![Verdict::NotSimplicity; spending.input_count()]).collect();
    for_each_verdict(transactions, options, Until::End, |at, verdict| {
        verdicts[at.transaction][at.input] = verdict
    });
    verdicts
}

/// Judges the Simplicity spends of many transactions, in parallel, and shows `found` each verdict, in order. Other
/// inputs are left out. Returns how many spends there are, whether or not `until` let all be shown.
///
/// It allocates nothing that it cannot do without: where memory runs out, verdicts are [`Verdict::Undecided`].
pub fn for_each_verdict(
    transactions: &[Spending],
    options: &Options,
    until: Until,
    found: impl FnMut(InputPosition, Verdict),
) -> usize {
    judge_spends(transactions, || spends_of(transactions), options, until, found)
}

impl Spending<'_> {
    /// Judges one input, on the calling thread. Each call reads the whole transaction.
    ///
    /// # Errors
    ///
    /// If there is no input at `index`.
    pub fn verify_input(&self, index: usize, options: &Options) -> Result<Verdict, CallError> {
        let no_such_input = CallError::NoSuchInput { index, inputs: self.input_count() };
        let (input, spent_script) = self.inputs().nth(index).ok_or(no_such_input)?;
        let spend = Spend::new(self.chain().rules(), &input, spent_script);
        let spends =
            || spend.map(|spend| (InputPosition { transaction: 0, input: index }, spend)).into_iter();
        let (options, mut verdict) = (Options { parallel: false, ..options.clone() }, Verdict::NotSimplicity);
        judge_spends(&[*self], spends, &options, Until::End, |_, found| verdict = found);
        Ok(verdict)
    }

    /// Judges every input, in parallel.
    ///
    /// # Errors
    ///
    /// If there is no memory for the list of verdicts.
    pub fn verify(&self, options: &Options) -> Result<Vec<Verdict>, OutOfMemory> {
        let mut verdicts = Vec::try_collect(std::iter::repeat_n(Verdict::NotSimplicity, self.input_count()))?;
        for_each_verdict(&[*self], options, Until::End, |at, verdict| verdicts[at.input] = verdict);
        Ok(verdicts)
    }
}

fn judge_spends<'a, S: Iterator<Item = (InputPosition, Spend<'a>)>>(
    transactions: &[Spending],
    spends: impl Fn() -> S,
    options: &Options,
    until: Until,
    mut found: impl FnMut(InputPosition, Verdict),
) -> usize {
    let Ok(mut jobs) = jobs_for(transactions, spends(), options) else {
        return spends().map(|(at, _)| found(at, Verdict::NO_MEMORY)).count();
    };
    judge(&mut jobs, transactions, options, until);
    let shown = shown(&jobs, until);
    remember(shown, options);
    shown.iter().for_each(|job| found(job.at, job.verdict().clone()));
    jobs.len()
}
