//! The calls on many transactions. They give one verdict on all of them, and the reason for it.

use std::mem::MaybeUninit;

use simval_consensus::{
    BlockOptions, InputPosition, Options, Spending, Until, Verdict, for_each_verdict, verify_block_bytes,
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
    let inputs = spendings.iter().map(Spending::input_count).sum();
    if let Some(given) = verdicts.as_deref().map(<[_]>::len).filter(|&given| given != inputs) {
        return Err(Failure::VerdictCount { given, inputs });
    }
    Validator::run(validator, || {
        let (mut remark, mut unwritten) =
            (Remark::None, positions(&spendings).zip(verdicts.unwrap_or_default()));
        let spends = for_each_verdict(&spendings, options, until, |at, verdict| {
            for (position, place) in unwritten.by_ref() {
                if position == at {
                    place.write(CVerdict::of_input(at.input, &verdict));
                    break;
                }
                place.write(CVerdict::of_input(position.input, &Verdict::NotSimplicity));
            }
            remark.note(at, verdict);
        });
        let has_stopped =
            until == Until::FirstInvalid && matches!(remark, Remark::Input(_, Verdict::Invalid(_)));
        for (InputPosition { input, .. }, place) in unwritten {
            place.write(if has_stopped {
                CVerdict::undecided(Some(input))
            } else {
                CVerdict::of_input(input, &Verdict::NotSimplicity)
            });
        }
        (remark.on_block(spends), remark)
    })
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

/// Every input, in order.
fn positions(spendings: &[Spending]) -> impl Iterator<Item = InputPosition> {
    spendings.iter().enumerate().flat_map(|(transaction, spending)| {
        (0..spending.input_count()).map(move |input| InputPosition { transaction, input })
    })
}
