//! One spend on its way to a verdict, and the order of its checks.

use simval_bitmachine::{Scratch, Setting, Stage};
use simval_jets::{Checks, Context};
use simval_platform::OutOfMemory;
use simval_primitives::{InputEnv, TransactionEnv};

use crate::cache::Key;
use crate::error::Stopped;
use crate::{InputPosition, Report, Spend, SpendError, Verdict};

pub(crate) struct Job<'a> {
    pub(crate) at: InputPosition,
    pub(crate) spend: Spend<'a>,
    /// Where to remember it, if it turns out valid.
    pub(crate) key: Option<Key>,
    /// The caller has vouched for the taproot commitment, or it has been settled ahead.
    pub(crate) commitment_holds: bool,
    pub(crate) verdict: Option<Verdict>,
    /// It got its verdict without a run: from the cache, or for a commitment that was settled ahead.
    pub(crate) needs_no_run: bool,
}

impl Job<'_> {
    /// Judges the spend. With `roots`, the report has its IHR and AMR.
    ///
    /// If `checks` defers them, one that later fails outranks this result.
    pub(crate) fn check(
        &self,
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
        let report =
            scratch.process(&claim, Setting::Input(&mut Context::with_checks(&env, checks)?), |stage| {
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
