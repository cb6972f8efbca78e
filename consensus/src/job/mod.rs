//! One spend on its way to a verdict, and the order of its checks.

mod list;

use simval_bitmachine::{Scratch, Setting, Stage};
use simval_jets::{Checks, Context};
use simval_language::{Cells, Measured, MilliWeight};
use simval_platform::{OutOfMemory, TryVec};
use simval_primitives::{InputEnv, TransactionEnv};

pub(crate) use self::list::{jobs_for, remember, shown, spends_of};
use crate::cache::Key;
use crate::error::Stopped;
use crate::{InputPosition, Report, Spend, SpendError, Verdict};

pub(crate) struct Job<'a> {
    pub(crate) at: InputPosition,
    pub(crate) spend: Spend<'a>,
    /// Where to remember it, if it turns out valid.
    key: Option<Key>,
    /// The caller has vouched for the taproot commitment, or it has been settled ahead.
    pub(crate) commitment_holds: bool,
    pub(crate) verdict: Option<Verdict>,
    /// It got its verdict without a run: from the cache, or for a commitment that was settled ahead.
    pub(crate) needs_no_run: bool,
    /// Its program, if policy has measured it. A vector is the box whose allocation can fail.
    measured: Vec<Measured>,
}

impl Job<'_> {
    /// Whether both are inputs of one transaction.
    pub(crate) fn is_beside(&self, other: &Self) -> bool {
        self.at.transaction == other.at.transaction
    }

    /// Its verdict, once it has been judged. Only a lack of memory leaves it none.
    pub(crate) fn verdict(&self) -> &Verdict {
        self.verdict.as_ref().unwrap_or(&Verdict::NO_MEMORY)
    }

    /// Finds the bounds of its program, unless the cache has them.
    pub(crate) fn measure(&mut self) {
        if self.verdict.is_none() {
            self.measured = Vec::try_collect(self.spend.measure()).unwrap_or_default();
        }
    }

    /// Its input's index, its cost and its cells, if those are known before a run.
    pub(crate) fn known_bounds(&self) -> Option<(usize, MilliWeight, Cells)> {
        match self.verdict {
            Some(Verdict::Valid(report)) => Some((self.at.input, report.cost, report.cells)),
            _ => self.measured.first()?.bounds().map(|bounds| (self.at.input, bounds.cost, bounds.cells)),
        }
    }

    /// Judges the spend. With `roots`, the report has its IHR and AMR.
    ///
    /// If `checks` defers them, one that later fails outranks this result.
    pub(crate) fn check(
        &mut self,
        env: &TransactionEnv,
        mut checks: Checks,
        roots: bool,
        scratch: &mut Scratch,
    ) -> Result<Report, Stopped> {
        let leaf = self.spend.leaf()?;
        if !self.commitment_holds && !checks.admit(self.spend.commitment(&leaf.control), None)? {
            return Err(SpendError::ProgramMismatch.into());
        }
        let claim = self.spend.claim()?;
        let env = InputEnv::new(env, self.at.input as u32, leaf);
        let mut context = Context::with_checks(&env, checks)?;
        let report = scratch.resume(self.measured.pop(), &claim, Setting::Input(&mut context), |stage| {
            let Stage::Ran(program, bounds) = stage else { return Ok(None) };
            Ok(Some(Report {
                cost: bounds.cost,
                budget: self.spend.budget(),
                cells: bounds.cells,
                cmr: program.cmr(),
                ihr: roots.then(|| program.compute_ihr()).transpose()?,
                amr: roots.then(|| program.compute_amr()).transpose()?,
            }))
        })?;
        // With an input to run in, the last stage is always reached.
        Ok(report.ok_or(OutOfMemory)?)
    }
}
