//! Transactions that may have Simplicity spends, and how they are judged together.

use bitcoin::{OutPoint, Script};
use simval_consensus::{Chain, Options, ReadError, Spending, Undecided, Until, Verdict, for_each_verdict};
use simval_platform::{OutOfMemory, TryVec};

use crate::memory::{try_all, try_concat};
use crate::wire::{Block, Output, ParseError, Transaction};
use crate::{Finding, Findings};

/// For each of a block's candidates, the output that each input spends, where that is certain.
pub(crate) type Spent = Vec<Vec<Option<Output>>>;

/// A transaction with the outputs that it spends.
pub(crate) struct Candidate {
    chain: Chain,
    transaction: Vec<u8>,
    /// A taproot output stands in for each unknown one, so that whatever may be a Simplicity spend shows as one.
    spent: Vec<u8>,
    /// The first unknown output. Programs can see all, so with one the transaction is not judged.
    missing: Option<OutPoint>,
    /// How many inputs are certain to be Simplicity spends.
    spends: usize,
    /// Their budgets, in weight units.
    pub(crate) budget: u64,
}

/// What some candidates came to.
#[derive(Default)]
pub(crate) struct Judged {
    pub(crate) findings: Findings,
    /// Of the valid spends, in milli weight units.
    pub(crate) cost: u64,
}

impl Candidate {
    pub(crate) fn of_block(chain: Chain, block: &Block, spent: &Spent) -> Result<Vec<Self>, ParseError> {
        if block.may_lack_witnesses {
            let needs_none = |output: &Output| !Script::from_bytes(output.script()).is_witness_program();
            let is_whole = spent.iter().flatten().all(|output| output.as_ref().is_some_and(needs_none));
            return if is_whole { Ok(Vec::new()) } else { Err(ParseError::NoWitnesses) };
        }
        let transactions = block.candidates.iter().map(|&position| &block.transactions[position]);
        try_all(transactions.zip(spent).map(|(transaction, spent)| Self::new(chain, transaction, spent)))
    }

    /// `spent` has an entry for each input. That of a pegin is not used.
    pub(crate) fn new(
        chain: Chain,
        transaction: &Transaction,
        spent: &[Option<Output>],
    ) -> Result<Self, ParseError> {
        let (points, stand_in) = (transaction.outpoints()?, Output::taproot(transaction.kind())?);
        let missing_at = |input: usize| points[input].filter(|_| spent[input].is_none());
        let mut candidate = Self {
            chain,
            transaction: try_concat([transaction.bytes()])?,
            spent: try_concat(spent.iter().map(|output| output.as_ref().unwrap_or(&stand_in).bytes()))?,
            missing: (0..spent.len()).find_map(missing_at),
            spends: 0,
            budget: 0,
        };
        let certain = candidate.read()?.spends().filter(|&(input, _)| missing_at(input).is_none());
        (candidate.spends, candidate.budget) =
            certain.fold((0, 0), |(count, budget), (_, spend)| (count + 1, budget + spend.budget().to_wu()));
        Ok(candidate)
    }

    pub(crate) fn lacks_outputs(&self) -> bool {
        self.missing.is_some()
    }

    fn read(&self) -> Result<Spending<'_>, ReadError> {
        Spending::from_bytes(self.chain, &self.transaction, &self.spent)
    }

    fn spending(&self) -> Spending<'_> {
        self.read().expect("it was read when it was made")
    }
}

/// Judges all groups in one batch, and gives a result for each.
pub(crate) fn judge<'a>(
    groups: impl Iterator<Item = &'a [Candidate]> + Clone,
    options: &Options,
) -> Result<Vec<Judged>, OutOfMemory> {
    let complete = groups.clone().flatten().filter(|candidate| !candidate.lacks_outputs());
    let mut verdicts = Vec::try_with_room(complete.clone().map(|candidate| candidate.spends).sum())?;
    let spendings = Vec::try_collect(complete.map(Candidate::spending))?;
    for_each_verdict(&spendings, options, Until::End, |at, verdict| verdicts.push((at.input, verdict)));

    let mut verdicts = verdicts.into_iter();
    try_all(groups.map(|group| {
        let mut judged = Judged::default();
        for candidate in group {
            match candidate.missing {
                None => judged.add(candidate, verdicts.by_ref().take(candidate.spends))?,
                Some(point) => {
                    let undecided = |(input, _)| (input, Verdict::Undecided(Undecided::MissingOutput(point)));
                    judged.add(candidate, candidate.spending().spends().map(undecided))?
                }
            }
        }
        Ok(judged)
    }))
}

impl Judged {
    fn add(
        &mut self,
        candidate: &Candidate,
        verdicts: impl Iterator<Item = (usize, Verdict)>,
    ) -> Result<(), OutOfMemory> {
        let txid = std::cell::LazyCell::new(|| candidate.spending().txid());
        let Findings { spends, invalid, undecided } = &mut self.findings;
        *spends += candidate.spends;
        for (input, verdict) in verdicts {
            match verdict {
                Verdict::Valid(report) => self.cost += u64::from(report.cost.0),
                Verdict::Invalid(cause) => invalid.try_push(Finding { txid: *txid, input, cause })?,
                Verdict::Undecided(cause) => undecided.try_push(Finding { txid: *txid, input, cause })?,
                _ => {}
            }
        }
        Ok(())
    }
}
