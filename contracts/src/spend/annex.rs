//! Liquid's padding: the annex, which signatures cover.

use bitcoin::Weight;
use simval_consensus::{RunError, SpendError, Verdict};
use simval_reference::Cause;

use super::run::Checks;
use super::{Finished, Input, Pruned, least_padding};
use crate::{Draft, Error, Witnesses};

/// How many weight units of runs the search for a signed annex may take: those of four blocks.
const SEARCH_WORK_MAX: u32 = 16_000_000;

impl Input<'_> {
    /// Lengthens the annex with zeros until it pays for the run in which no check fails, and gives that run's program.
    pub(super) fn lengthen_annex(&mut self, witnesses: &Witnesses) -> Result<Pruned, Error> {
        // A program can look at its annex, and then take another branch.
        loop {
            let pruned = self.prune(witnesses, Checks::Waived)?;
            match self.lacking_annex(&pruned)? {
                Some(len) => self.resize_annex(len)?,
                None => return Ok(pruned),
            }
        }
    }

    /// The length that the annex needs, its first byte included, if the present one does not pay.
    pub(super) fn lacking_annex(&self, pruned: &Pruned) -> Result<Option<usize>, Error> {
        let needed = least_padding(pruned.bounds.cost, self.budget(pruned, None))?.map(|len| len.max(1));
        Ok(needed.filter(|&needed| self.annex_len() < Some(needed)))
    }

    pub(super) fn resize_annex(&mut self, len: usize) -> Result<(), Error> {
        let mut contents = self.annex().unwrap_or_default().to_vec();
        contents.resize(len - 1, 0);
        self.draft.set_annex(self.index, Some(&contents))
    }

    /// Finishes with the least annex that pays and that no signature objects to.
    pub(super) fn finish_with_annex(&self, witnesses: &Witnesses) -> Result<Finished, Error> {
        let sign_again = |signer, needed| Error::SignAgain { index: self.index, needed, signer };
        // A run that succeeds shows that its signatures are good for the present annex.
        let as_it_is = self.prune(witnesses, Checks::Made);
        let lacking = as_it_is.as_ref().ok().map(|pruned| self.lacking_annex(pruned)).transpose()?;
        let is_padding = self.annex().is_some_and(|contents| contents.iter().all(|&byte| byte == 0));
        // What the signatures of other spends cover cannot always be found out, so with those it never shrinks.
        let may_shrink = is_padding && self.draft.spending().spends().count() == 1;
        match lacking {
            Some(Some(needed)) if self.annex_is_fixed => return Err(sign_again(self.index, needed)),
            _ if self.annex_is_fixed => return self.finished(as_it_is?),
            Some(None) if !may_shrink => return self.finished(as_it_is?),
            _ => {}
        }

        let mut least = self.clone();
        if may_shrink {
            least.draft.set_annex(self.index, None)?;
        }
        let planned = least.lengthen_annex(witnesses);
        let has_shrunk = least.annex_len() < self.annex_len();
        match (planned.and_then(|planned| least.with_signed_annex(witnesses, &planned)), lacking) {
            (Ok((signed, pruned)), _) => match first_disturbed(&self.draft, &signed.draft, self.index) {
                Some(other) => Err(sign_again(other, signed.annex_len().unwrap_or(0))),
                None => signed.finished(pruned),
            },
            (Err(_), Some(Some(needed))) => Err(sign_again(self.index, needed)),
            (Err(error), None) if !has_shrunk => Err(error),
            // The present annex pays, so success and failure alike are told with that.
            (Err(_), _) => self.finished(as_it_is?),
        }
    }

    /// This input if its run succeeds, or else the same with a longer annex for which it does.
    ///
    /// Stand-ins that were equal were shared. That made the spend smaller, and so the signed annex longer.
    fn with_signed_annex(mut self, witnesses: &Witnesses, planned: &Pruned) -> Result<(Self, Pruned), Error> {
        let error = match self.prune(witnesses, Checks::Made) {
            Err(error @ Error::Run { cause: Cause::Jet, .. }) => error,
            outcome => return outcome.map(|pruned| (self, pruned)),
        };
        let tries = SEARCH_WORK_MAX / planned.bounds.cost.0.div_ceil(1000);
        let savings = 1..=planned.encoded.program.len() + planned.encoded.witness_data.len();
        let budget = self.budget(planned, None);
        let lengths = savings.filter_map(|saved| {
            least_padding(planned.bounds.cost, budget - Weight::from_wu_usize(saved)).ok()?
        });
        for len in lengths.take(tries as usize) {
            if self.annex_len() < Some(len.max(1)) {
                self.resize_annex(len.max(1))?;
                if matches!(self.spent_by(planned)?.verdict(self.index), Verdict::Valid(_)) {
                    return self.prune(witnesses, Checks::Made).map(|pruned| (self, pruned));
                }
            }
        }
        Err(error)
    }
}

/// The first spend but `changed` whose run succeeds `before` and fails `after`.
fn first_disturbed(before: &Draft, after: &Draft, changed: usize) -> Option<usize> {
    let runs = |draft: &Draft, index| {
        matches!(
            draft.verdict(index),
            Verdict::Valid(_) | Verdict::Invalid(SpendError::Run(RunError::UnusedBranch { .. }))
        )
    };
    let mut others = before.spending().spends().map(|(index, _)| index).filter(|&index| index != changed);
    others.find(|&index| {
        before.annex(changed) != after.annex(changed) && !runs(after, index) && runs(before, index)
    })
}
