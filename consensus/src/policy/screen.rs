//! The refusals of a policy, in their order. None runs a program or does curve arithmetic.

use rayon::prelude::*;
use simval_language::{Cells, MilliWeight};

use super::{NonStandard, Policy};
use crate::Spending;
use crate::job::Job;
use crate::schedule::is_worth_threads;
use crate::spend::{output_key, revealed_script};

impl Policy {
    /// The refusals that need no look inside a program.
    pub(super) fn screen_form(&self, spending: &Spending, height: u32) -> Result<(), NonStandard> {
        let rules = spending.chain().rules();
        if height < self.activation_height
            && !rules.relays_before_activation
            && let Some((input, _)) = spending.spends().next()
        {
            return Err(NonStandard::NotActive { input, activation_height: self.activation_height });
        }
        let weight = spending.weight();
        if weight > self.max_weight {
            return Err(NonStandard::TooHeavy { weight, limit: self.max_weight });
        }
        let inputs = spending.inputs().enumerate();
        for (input, (txin, _)) in inputs.filter(|(_, (_, spent_script))| output_key(spent_script).is_some()) {
            let top = txin.witness.top();
            if !self.allow_annex && top.annex.is_some() {
                return Err(NonStandard::Annex { input });
            }
            if let Some(script) = revealed_script(&top)
                .filter(|script| !self.allow_other_scripts && !(rules.is_leaf_script)(script))
            {
                return Err(NonStandard::ScriptLength { input, len: script.len() });
            }
        }
        if let Some(input) = spending.stray_witness() {
            return Err(NonStandard::StrayWitness { input });
        }
        for (input, spend) in spending.spends() {
            let bytes = spend.program().map_or(0, <[u8]>::len);
            if let Some(limit) = self.max_program_bytes.filter(|&limit| bytes > limit) {
                return Err(NonStandard::ProgramTooLarge { input, bytes, limit });
            }
        }
        Ok(())
    }

    /// Whether any limit needs the static bounds of programs.
    pub(super) fn limits_programs(&self) -> bool {
        self.max_cost.is_some() || self.max_cells.is_some() || self.max_total_cost.is_some()
    }

    /// Finds the bounds of each job that the cache has not answered.
    pub(super) fn measure(&self, jobs: &mut [Job]) {
        if self.validation.parallel && is_worth_threads(jobs) {
            jobs.par_iter_mut().for_each(Job::measure);
        } else {
            jobs.iter_mut().for_each(Job::measure);
        }
    }

    /// The refusals that follow from the index, cost and cells of each spend of one transaction.
    ///
    /// The caller leaves out a program that has no bounds, for validation to find fault with.
    pub(super) fn screen_bounds(
        &self,
        spends: impl Iterator<Item = (usize, MilliWeight, Cells)>,
    ) -> Result<(), NonStandard> {
        let mut total = 0;
        for (input, cost, cells) in spends {
            self.limit_spend(input, cost, cells)?;
            total += u64::from(cost.0);
        }
        self.limit_total(total)
    }

    pub(super) fn limit_spend(
        &self,
        input: usize,
        cost: MilliWeight,
        cells: Cells,
    ) -> Result<(), NonStandard> {
        match (self.max_cost, self.max_cells) {
            (Some(limit), _) if cost > limit => Err(NonStandard::TooCostly { input, cost, limit }),
            (_, Some(limit)) if cells > limit => Err(NonStandard::TooManyCells { input, cells, limit }),
            _ => Ok(()),
        }
    }

    pub(super) fn limit_total(&self, cost_milliweight: u64) -> Result<(), NonStandard> {
        match self.max_total_cost {
            Some(limit) if cost_milliweight > limit.0.into() => {
                Err(NonStandard::TotalTooCostly { cost_milliweight, limit })
            }
            _ => Ok(()),
        }
    }
}
