//! The calls on many inputs. They give one verdict on all of them, and the reason for it.

use std::mem::MaybeUninit;

use simval_consensus::{
    Admission, BlockOptions, InputPosition, Options, Policy, Spending, Until, Verdict, for_each_verdict,
    verify_block_bytes,
};
use simval_platform::TryVec;

use super::outcome::{Failure, Remark};
use super::types::{CBlock, CBlockVerdict, CSpending, CVerdict};
use super::validator::Validator;

/// Also gives each input its verdict, if there are `verdicts`.
pub(super) fn spendings(
    validator: Option<&Validator>,
    given: &[CSpending],
    options: &Options,
    until: Until,
    verdicts: Option<&mut [MaybeUninit<CVerdict>]>,
) -> Result<(CBlockVerdict, Remark), Failure> {
    let mut spendings = Vec::try_with_room(given.len())?;
    for (position, spending) in given.iter().enumerate() {
        spendings.push(spending.read(Validator::chain(validator), position)?);
    }
    let mut places = Places::new(&spendings, verdicts)?;
    Validator::run(validator, || {
        let mut remark = Remark::None;
        let spends = for_each_verdict(&spendings, options, until, |at, verdict| {
            places.write(at, &verdict);
            remark.note(at, verdict);
        });
        places
            .finish(until == Until::FirstInvalid && matches!(remark, Remark::Input(_, Verdict::Invalid(_))));
        (remark.on_block(spends), remark)
    })
}

/// Also gives each input its verdict, if there are `verdicts`.
pub(super) fn for_mempool(
    validator: Option<&Validator>,
    given: &CSpending,
    height: u32,
    policy: &Policy,
    mut verdicts: Option<&mut [MaybeUninit<CVerdict>]>,
) -> Result<(CVerdict, Remark), Failure> {
    let spendings = [given.read(Validator::chain(validator), 0)?];
    let mut places = Places::new(&spendings, verdicts.as_deref_mut())?;
    let admission = Validator::run(validator, || {
        let admission =
            spendings[0].check_policy_showing(height, policy, |at, verdict| places.write(at, &verdict));
        places.finish(matches!(admission, Admission::Invalid { .. }));
        admission
    })?;
    if matches!(admission, Admission::NonStandard(_)) {
        Places::new(&spendings, verdicts)?.finish(true);
    }
    Ok((CVerdict::of_admission(&admission), Remark::Admission(admission)))
}

pub(super) fn block(
    validator: Option<&Validator>,
    block: &CBlock,
    validation: Options,
) -> Result<(CBlockVerdict, Remark), Failure> {
    let ((block, spent), chain) = (block.arrays()?, Validator::chain(validator));
    let mut options = BlockOptions::default();
    (options.stop_at_first_invalid, options.validation) = (true, validation);
    let report = Validator::run(validator, || verify_block_bytes(chain, block, spent, 0, &options))??;
    let mut remark = Remark::None;
    report.undecided.into_iter().for_each(|(at, reason)| remark.note(at, Verdict::Undecided(reason)));
    report.invalid.into_iter().for_each(|(at, error)| remark.note(at, Verdict::Invalid(error)));
    Ok((remark.on_block(report.spends), remark))
}

/// The caller's places for the verdict of each input, which are written in order.
struct Places<'a, 's> {
    spendings: &'a [Spending<'s>],
    next: InputPosition,
    unwritten: &'a mut [MaybeUninit<CVerdict>],
}

impl<'a, 's> Places<'a, 's> {
    fn new(
        spendings: &'a [Spending<'s>],
        verdicts: Option<&'a mut [MaybeUninit<CVerdict>]>,
    ) -> Result<Self, Failure> {
        let inputs = spendings.iter().map(Spending::input_count).sum();
        if let Some(given) = verdicts.as_deref().map(<[_]>::len).filter(|&given| given != inputs) {
            return Err(Failure::VerdictCount { given, inputs });
        }
        let next = InputPosition { transaction: 0, input: 0 };
        Ok(Self { spendings, next, unwritten: verdicts.unwrap_or_default() })
    }

    fn take(&mut self) -> Option<(InputPosition, &'a mut MaybeUninit<CVerdict>)> {
        let place = self.unwritten.split_off_first_mut()?;
        while self.next.input == self.spendings[self.next.transaction].input_count() {
            self.next = InputPosition { transaction: self.next.transaction + 1, input: 0 };
        }
        let at = self.next;
        self.next.input += 1;
        Some((at, place))
    }

    /// Writes the verdict of the next Simplicity spend. The inputs that it passes are of other kinds.
    fn write(&mut self, at: InputPosition, verdict: &Verdict) {
        while let Some((position, place)) = self.take() {
            if position == at {
                place.write(CVerdict::of_input(at.input, verdict));
                return;
            }
            place.write(CVerdict::of_input(position.input, &Verdict::NotSimplicity));
        }
    }

    /// The remaining inputs are of other kinds, unless the call `has_stopped` before it looked at them.
    fn finish(mut self, has_stopped: bool) {
        while let Some((InputPosition { input, .. }, place)) = self.take() {
            place.write(if has_stopped {
                CVerdict::undecided(Some(input))
            } else {
                CVerdict::of_input(input, &Verdict::NotSimplicity)
            });
        }
    }
}
