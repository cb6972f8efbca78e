//! The entry point for the mempool: what a node declines to relay, although a block may hold it.

mod answer;
mod screen;

use bitcoin::{Transaction, TxOut, Weight};
use simval_language::{Cells, MilliWeight};
use simval_platform::{OutOfMemory, TryVec};

pub use self::answer::{Admission, NonStandard};
use crate::job::{Job, jobs_for, remember, shown, spends_of};
use crate::schedule::judge;
use crate::{CallError, InputPosition, Options, Spending, Until, Verdict};

/// What a mempool accepts. Start from the default, and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Policy {
    /// Simplicity spends are refused for blocks below this height. The default is 0.
    ///
    /// It plays no part on Liquid, whose mempools apply the rules whether or not they are active.
    pub activation_height: u32,
    /// Whether a taproot input may have an annex. Off by default.
    pub allow_annex: bool,
    /// Whether a `0xbe` leaf may have a script of other than 32 bytes. Off by default. On Liquid that is invalid.
    pub allow_other_scripts: bool,
    /// The most weight of a transaction; 400,000 units by default.
    pub max_weight: Weight,
    /// The most cost of one spend; by default only consensus limits it.
    pub max_cost: Option<MilliWeight>,
    /// The most memory of one spend, likewise.
    pub max_cells: Option<Cells>,
    /// The most bytes of one encoded program, likewise.
    pub max_program_bytes: Option<usize>,
    /// The most cost of all spends of one transaction together, likewise. It bounds how long their runs take.
    pub max_total_cost: Option<MilliWeight>,
    /// How each spend is validated. Give it the cache that blocks will use.
    pub validation: Options,
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            activation_height: 0,
            allow_annex: false,
            allow_other_scripts: false,
            max_weight: Transaction::MAX_STANDARD_WEIGHT,
            max_cost: None,
            max_cells: None,
            max_program_bytes: None,
            max_total_cost: None,
            validation: Options::default(),
        }
    }
}

/// Decides whether a transaction may enter the mempool, for a next block at `height`.
///
/// # Errors
///
/// If `spent` does not hold one output for each input.
pub fn check_policy(
    transaction: &Transaction,
    spent: &[TxOut],
    height: u32,
    policy: &Policy,
) -> Result<Admission, CallError> {
    Ok(Spending::new(transaction, spent)?.check_policy(height, policy))
}

impl Spending<'_> {
    /// Decides whether the transaction may enter the mempool, for a next block at `height`.
    pub fn check_policy(&self, height: u32, policy: &Policy) -> Admission {
        self.check_policy_showing(height, policy, |_, _| {})
    }

    /// The same, and shows `found` each verdict that is reached, up to the first invalid one.
    #[doc(hidden)]
    pub fn check_policy_showing(
        &self,
        height: u32,
        policy: &Policy,
        found: impl FnMut(InputPosition, Verdict),
    ) -> Admission {
        let mut admissions = [Admission::NO_SPENDS];
        policy.check(&[*self], height, Until::FirstInvalid, &mut admissions, found);
        let [admission] = admissions;
        admission
    }
}

impl Policy {
    /// [`check_policy`] for each of many transactions, whose spends are validated in one batch.
    ///
    /// `found` is shown the verdict of every Simplicity spend in order, but for the transactions that are refused
    /// before validation.
    ///
    /// # Errors
    ///
    /// If there is no memory for the list of answers.
    pub fn check_batch(
        &self,
        transactions: &[Spending],
        height: u32,
        found: impl FnMut(InputPosition, Verdict),
    ) -> Result<Vec<Admission>, OutOfMemory> {
        let mut admissions = Vec::try_collect(std::iter::repeat_n(Admission::NO_SPENDS, transactions.len()))?;
        self.check(transactions, height, Until::End, &mut admissions, found);
        Ok(admissions)
    }

    /// The first half of [`check_policy`]: its refusals, cheapest first. It runs no program and does no curve arithmetic.
    ///
    /// With a limit on cost or cells it decodes and types each program, and validation then does that again.
    /// [`check_batch`](Self::check_batch) does it once.
    ///
    /// # Errors
    ///
    /// The first reason for which the transaction is non-standard.
    pub fn screen(&self, spending: &Spending, height: u32) -> Result<(), NonStandard> {
        self.screen_form(spending, height)?;
        if !self.limits_programs() {
            return Ok(());
        }
        self.screen_bounds(spending.spends().filter_map(|(input, spend)| {
            spend.measure()?.bounds().map(|bounds| (input, bounds.cost, bounds.cells))
        }))
    }

    /// The second half of [`check_policy`], for a caller who validates screened transactions itself: the answer that
    /// follows from the verdicts of one transaction's inputs.
    pub fn admit(&self, verdicts: &[Verdict]) -> Admission {
        let mut admission = Admission::NO_SPENDS;
        verdicts.iter().enumerate().for_each(|(input, verdict)| self.account(&mut admission, input, verdict));
        self.close(&mut admission);
        admission
    }

    /// Fills in `admissions`, one for each transaction, which start out without spends.
    fn check(
        &self,
        transactions: &[Spending],
        height: u32,
        until: Until,
        admissions: &mut [Admission],
        mut found: impl FnMut(InputPosition, Verdict),
    ) {
        for (spending, admission) in transactions.iter().zip(&mut *admissions) {
            if let Err(reason) = self.screen_form(spending, height) {
                *admission = Admission::NonStandard(reason);
            }
        }
        let is_refused = |admission: &Admission| matches!(admission, Admission::NonStandard(_));
        let standard = spends_of(transactions).filter(|(at, _)| !is_refused(&admissions[at.transaction]));
        let Ok(mut jobs) = jobs_for(transactions, standard, &self.validation) else {
            for (at, _) in spends_of(transactions) {
                if !is_refused(&admissions[at.transaction]) {
                    self.account(&mut admissions[at.transaction], at.input, &Verdict::NO_MEMORY);
                    found(at, Verdict::NO_MEMORY);
                }
            }
            return;
        };
        if self.limits_programs() {
            self.measure(&mut jobs);
            for spends in jobs.chunk_by(Job::is_beside) {
                if let Err(reason) = self.screen_bounds(spends.iter().filter_map(Job::known_bounds)) {
                    admissions[spends[0].at.transaction] = Admission::NonStandard(reason);
                }
            }
            jobs.retain(|job| !is_refused(&admissions[job.at.transaction]));
        }

        judge(&mut jobs, transactions, &self.validation, until);
        for job in shown(&jobs, until) {
            self.account(&mut admissions[job.at.transaction], job.at.input, job.verdict());
            found(job.at, job.verdict().clone());
        }
        admissions.iter_mut().for_each(|admission| self.close(admission));
        jobs.retain(|job| matches!(admissions[job.at.transaction], Admission::Accepted { .. }));
        remember(&jobs, &self.validation);
    }

    /// Takes the verdict of the next input into the answer. The first refusal stands, and outranks "undecided".
    ///
    /// The limits are applied again, since the screen lets a program pass that it lacked the memory to measure.
    fn account(&self, admission: &mut Admission, input: usize, verdict: &Verdict) {
        match (&mut *admission, verdict) {
            (Admission::NonStandard(_) | Admission::Invalid { .. }, _) => {}
            (_, Verdict::Invalid(error)) => *admission = Admission::Invalid { input, error: error.clone() },
            (_, Verdict::Valid(report))
                if let Err(reason) = self.limit_spend(input, report.cost, report.cells) =>
            {
                *admission = Admission::NonStandard(reason);
            }
            (Admission::Accepted { spends, cost_milliweight }, Verdict::Valid(report)) => {
                *spends += 1;
                *cost_milliweight += u64::from(report.cost.0);
            }
            (Admission::Accepted { .. }, &Verdict::Undecided(reason)) => {
                *admission = Admission::Undecided { input, reason };
            }
            _ => {}
        }
    }

    /// Ends an answer that has taken in all of its verdicts.
    fn close(&self, admission: &mut Admission) {
        if let Admission::Accepted { cost_milliweight, .. } = *admission
            && let Err(reason) = self.limit_total(cost_milliweight)
        {
            *admission = Admission::NonStandard(reason);
        }
    }
}
