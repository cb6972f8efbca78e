//! A spend that shows why a program cannot be finished.

use simval_consensus::{RunError, SpendError, Verdict};
use simval_reference::{Arrow, Cause};

use super::prune::{retype, share};
use super::run::{Checks, viable_part};
use super::{Input, Pruned};
use crate::{Draft, Error, Witnesses};

impl Input<'_> {
    /// The transaction with a spend whose run fails as `error` says, for a tool that explains failed spends.
    ///
    /// `error` is what [`finish`](Self::finish) gave for `witnesses`. The program is left unpruned where that can be,
    /// so that its nodes keep their numbers. `None` if it was no failed run, or if no spend gets as far as that.
    pub fn failing_spend(&self, witnesses: &Witnesses, error: &Error) -> Option<Draft> {
        let Error::Run { place, cause: cause @ (Cause::Jet | Cause::Assertion | Cause::Fail) } = error else {
            return None;
        };
        let showing = |input: &Self, pruned: &Pruned| {
            input.spent_by(pruned).ok().filter(|draft| match draft.verdict(self.index) {
                Verdict::Invalid(SpendError::Run(RunError::Jet { jet, .. })) => jet == place.combinator,
                Verdict::Invalid(SpendError::Run(RunError::Assertion { .. })) => *cause != Cause::Jet,
                _ => false,
            })
        };
        // A signature that is right must not fail first, so the annex is the one that it was made for.
        let mut input = self.clone();
        let planned = if self.pads_by_annex() && !self.annex_is_fixed {
            input.lengthen_annex(witnesses)
        } else {
            self.prune(witnesses, Checks::Waived)
        };
        let unpruned = self.unpruned(witnesses);
        if let Some(draft) = unpruned.iter().chain(&planned).find_map(|pruned| showing(&input, pruned)) {
            return Some(draft);
        }
        // What is left is a run that fails whatever the annex is.
        let unpruned = unpruned.filter(|_| self.pads_by_annex())?;
        input.resize_annex(input.lacking_annex(&unpruned).ok()??).ok()?;
        showing(&input, &unpruned)
    }

    fn unpruned(&self, witnesses: &Witnesses) -> Option<Pruned> {
        let written = self.program.expr().to_term_as(&Arrow::program(), witnesses).ok()?;
        let term = retype(&viable_part(&written)?.graph).ok()?;
        Pruned::of(share(&term, &term.first_twins()).ok()?, self.program.chain()).ok()
    }
}
