//! The functions of `simval.h`.

#[cfg(test)]
mod header_check;
mod types;
mod validator;

use std::mem::MaybeUninit;

use simval_consensus::{Spending, check_policy, verify_batch, verify_input};

use self::types::{
    BAD_ARGUMENT, BAD_INDEX, BAD_SPENT_OUTPUTS, BAD_VERDICT_COUNT, CPolicy, CSpending, CVerdict, DONE,
    Status, TRANSIENT,
};
use self::validator::Validator;
use crate::boundary::{contained, slice};
use crate::memory::{boxed, warm_up, with_room};

#[unsafe(no_mangle)]
unsafe extern "C" fn simval_validator_new(
    flags: u32,
    threads: usize,
    cache_bytes: usize,
    validator: Option<&mut MaybeUninit<Option<Box<Validator>>>>,
) -> Status {
    status(|| {
        let validator = validator.ok_or(BAD_ARGUMENT)?.write(None);
        warm_up().ok_or(TRANSIENT)?;
        *validator = Some(boxed(Validator::new(flags, threads, cache_bytes)?).ok_or(TRANSIENT)?);
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simval_validator_free(validator: Option<Box<Validator>>) {
    contained(|| drop(validator));
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simval_verify_input(
    validator: Option<&Validator>,
    spending: *const CSpending,
    index: usize,
    verdict: *mut CVerdict,
) -> Status {
    let work = |spendings: &[CSpending]| {
        let (transaction, spent) = spendings[0].parse()?;
        let verdict = verify_input(&transaction, &spent, index, &Validator::options(validator));
        Ok([CVerdict::of_input(index, &verdict.map_err(|_| BAD_INDEX)?)])
    };
    // SAFETY: the header's conditions.
    unsafe { answer(spending, 1, verdict, 1, work) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simval_verify_transaction(
    validator: Option<&Validator>,
    spending: *const CSpending,
    verdicts: *mut CVerdict,
    verdict_count: usize,
) -> Status {
    // SAFETY: the same conditions, for one transaction.
    unsafe { simval_verify_batch(validator, spending, 1, verdicts, verdict_count) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simval_verify_batch(
    validator: Option<&Validator>,
    spendings: *const CSpending,
    count: usize,
    verdicts: *mut CVerdict,
    verdict_count: usize,
) -> Status {
    let work = |spendings: &[CSpending]| {
        let parsed: Vec<_> = spendings.iter().map(CSpending::parse).collect::<Result<_, _>>()?;
        if parsed.iter().map(|(_, spent)| spent.len()).sum::<usize>() != verdict_count {
            return Err(BAD_VERDICT_COUNT);
        }
        let spendings = parsed.iter().map(|(transaction, spent)| Spending::new(transaction, spent));
        let spendings: Vec<_> = spendings.collect::<Result<_, _>>().map_err(|_| BAD_SPENT_OUTPUTS)?;
        let verdicts = Validator::run(validator, |options| verify_batch(&spendings, &options));
        let indexed = verdicts.into_iter().flat_map(|verdicts| verdicts.into_iter().enumerate());
        Ok(indexed.map(|(index, verdict)| CVerdict::of_input(index, &verdict)))
    };
    // SAFETY: the header's conditions.
    unsafe { answer(spendings, count, verdicts, verdict_count, work) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simval_check_policy(
    validator: Option<&Validator>,
    spending: *const CSpending,
    height: u32,
    policy: Option<&CPolicy>,
    verdict: *mut CVerdict,
) -> Status {
    let work = |spendings: &[CSpending]| {
        let mut policy = policy.copied().unwrap_or_default().parse()?;
        let (transaction, spent) = spendings[0].parse()?;
        let admission = Validator::run(validator, |options| {
            policy.validation = options;
            check_policy(&transaction, &spent, height, &policy)
        });
        Ok([CVerdict::of_admission(admission.map_err(|_| BAD_SPENT_OUTPUTS)?)])
    };
    // SAFETY: the header's conditions.
    unsafe { answer(spending, 1, verdict, 1, work) }
}

fn status(work: impl FnOnce() -> Result<(), Status>) -> Status {
    contained(work).map_or(TRANSIENT, |outcome| outcome.err().unwrap_or(DONE))
}

/// Stores the verdicts that `work` gives for the spendings. If it fails, every verdict is left undecided.
///
/// # Safety
///
/// Each pointer must be NULL or valid for its count, and the arrays must not overlap.
unsafe fn answer<Verdicts: IntoIterator<Item = CVerdict>>(
    spendings: *const CSpending,
    count: usize,
    verdicts: *mut CVerdict,
    verdict_count: usize,
    work: impl FnOnce(&[CSpending]) -> Result<Verdicts, Status>,
) -> Status {
    let verdicts: &mut [MaybeUninit<CVerdict>] = match verdict_count {
        0 => &mut [],
        _ if verdicts.is_null() => return BAD_ARGUMENT,
        // SAFETY: the caller's conditions.
        _ => unsafe { std::slice::from_raw_parts_mut(verdicts.cast(), verdict_count) },
    };
    verdicts.fill(MaybeUninit::new(CVerdict::undecided(None)));
    status(|| {
        // SAFETY: the caller's conditions.
        let spendings = unsafe { slice(spendings, count) }.ok_or(BAD_ARGUMENT)?;
        warm_up().ok_or(TRANSIENT)?;
        let found = with_room(room_for(spendings), || work(spendings)).ok_or(TRANSIENT)??;
        verdicts.iter_mut().zip(found).for_each(|(place, verdict)| _ = place.write(verdict));
        Ok(())
    })
}

/// Enough for what is not allocated fallibly: `bitcoin`'s form of the transactions, and the lists of their inputs.
fn room_for(spendings: &[CSpending]) -> usize {
    /// The worst is an input, whose 41 bytes become an entry in each of several lists.
    const GROWTH: usize = 24;
    let sizes = spendings.iter().flat_map(|spending| [spending.transaction_len, spending.spent_len]);
    sizes.fold(0, usize::saturating_add).saturating_mul(GROWTH)
}

#[cfg(test)]
mod tests {
    use bitcoin::consensus::serialize;
    use simval_testkit::Case;

    use super::*;

    #[test]
    fn a_validator_has_its_own_threads_and_fills_its_cache() {
        let validator = Validator::new(0, 3, 1 << 16).unwrap();
        assert_eq!(Validator::run(Some(&validator), |_| rayon::current_num_threads()), 3);
        let cache = Validator::options(Some(&validator)).cache.unwrap();
        let mut verdict = CVerdict::undecided(None);
        for seed in 0..3 {
            let case = Case::pay_to_keys(seed..seed + 1);
            let (transaction, spent) = (serialize(&case.transaction), serialize(&case.spent[0]));
            let spending = CSpending {
                transaction: transaction.as_ptr(),
                transaction_len: transaction.len(),
                spent: spent.as_ptr(),
                spent_len: spent.len(),
            };
            // SAFETY: every pointer is to a live value of the length given.
            let status = unsafe {
                match seed {
                    0 => simval_check_policy(Some(&validator), &spending, 0, None, &mut verdict),
                    1 => simval_verify_input(Some(&validator), &spending, 0, &mut verdict),
                    _ => simval_verify_transaction(Some(&validator), &spending, &mut verdict, 1),
                }
            };
            assert_eq!((status, cache.len()), (DONE, seed as usize + 1));
        }
    }
}
