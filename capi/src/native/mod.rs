//! The functions of `simval.h`.

#[cfg(test)]
mod header_check;
mod judge;
mod outcome;
#[cfg(test)]
mod tests;
mod types;
mod validator;

use std::ffi::c_char;
use std::mem::MaybeUninit;
use std::ptr::NonNull;

use simval_consensus::{Chain, InputPosition, OutOfMemory, Until};

use self::outcome::{Failure, Remark, status};
use self::types::{CBlock, CBlockVerdict, CPolicy, CSpending, CVerdict, DONE, Status, with_call_flags};
use self::validator::Validator;
use crate::boundary::{contained, slice};
use crate::memory::boxed;

/// Where a call puts a result. C need not have initialised it.
type Place<'a, T> = Option<&'a mut MaybeUninit<T>>;

/// A C string. It has a type of its own because `c_char` is `u8` on some platforms.
#[repr(transparent)]
struct Text(*const c_char);

#[unsafe(no_mangle)]
extern "C" fn simval_validator_new(
    flags: u32,
    threads: usize,
    cache_bytes: usize,
    validator: Place<Option<Box<Validator>>>,
) -> Status {
    create(validator, || Validator::new(Chain::Bitcoin, flags, threads, cache_bytes))
}

#[unsafe(no_mangle)]
extern "C" fn simval_validator_new_liquid(
    genesis_hash: Option<&[u8; 32]>,
    flags: u32,
    threads: usize,
    cache_bytes: usize,
    validator: Place<Option<Box<Validator>>>,
) -> Status {
    create(validator, || {
        let chain = liquid(*genesis_hash.ok_or(Failure::Null("genesis_hash"))?)?;
        Validator::new(chain, flags, threads, cache_bytes)
    })
}

#[unsafe(no_mangle)]
extern "C" fn simval_validator_free(validator: Option<Box<Validator>>) {
    contained(|| drop(validator));
}

#[unsafe(no_mangle)]
extern "C" fn simval_verify_input(
    validator: Option<&Validator>,
    spending: Option<&CSpending>,
    index: usize,
    verdict: Place<CVerdict>,
) -> Status {
    answer(verdict, CVerdict::undecided(None), || {
        let spending = spending.ok_or(Failure::Null("spending"))?.read(Validator::chain(validator), 0)?;
        let verdict = spending.verify_input(index, &Validator::options(validator))?;
        let at = InputPosition { transaction: 0, input: index };
        Ok((CVerdict::of_input(index, &verdict), Remark::Input(at, verdict)))
    })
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
    // SAFETY: the header's conditions.
    let (spendings, verdicts) = unsafe { (slice(spendings, count), places(verdicts, verdict_count)) };
    undecided_unless_done(verdicts, |verdicts| {
        status(|| {
            let verdicts = verdicts.ok_or(Failure::Null("verdicts"))?;
            let (spendings, options) =
                (spendings.ok_or(Failure::Null("spendings"))?, Validator::options(validator));
            Ok(judge::spendings(validator, spendings, &options, Until::End, Some(verdicts))?.1)
        })
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simval_verify_block(
    validator: Option<&Validator>,
    spendings: *const CSpending,
    count: usize,
    flags: u32,
    verdict: Place<CBlockVerdict>,
    verdicts: *mut CVerdict,
    verdict_count: usize,
) -> Status {
    let wants_each = !verdicts.is_null() || verdict_count > 0;
    // SAFETY: the header's conditions.
    let (spendings, verdicts) = unsafe { (slice(spendings, count), places(verdicts, verdict_count)) };
    undecided_unless_done(verdicts, |verdicts| {
        answer(verdict, CBlockVerdict::undecided(), || {
            let verdicts = wants_each.then_some(verdicts.ok_or(Failure::Null("verdicts"))?);
            let spendings = spendings.ok_or(Failure::Null("spendings"))?;
            let options = with_call_flags(Validator::options(validator), flags)?;
            judge::spendings(validator, spendings, &options, Until::FirstInvalid, verdicts)
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn simval_verify_serialised_block(
    validator: Option<&Validator>,
    block: Option<&CBlock>,
    flags: u32,
    verdict: Place<CBlockVerdict>,
) -> Status {
    answer(verdict, CBlockVerdict::undecided(), || {
        let options = with_call_flags(Validator::options(validator), flags)?;
        judge::block(validator, block.ok_or(Failure::Null("block"))?, options)
    })
}

#[unsafe(no_mangle)]
extern "C" fn simval_check_policy(
    validator: Option<&Validator>,
    spending: Option<&CSpending>,
    height: u32,
    policy: Option<&CPolicy>,
    verdict: Place<CVerdict>,
) -> Status {
    // SAFETY: there is no array of verdicts.
    unsafe {
        simval_check_policy_total(validator, spending, height, policy, 0, verdict, std::ptr::null_mut(), 0)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simval_check_policy_total(
    validator: Option<&Validator>,
    spending: Option<&CSpending>,
    height: u32,
    policy: Option<&CPolicy>,
    max_total_cost: u32,
    verdict: Place<CVerdict>,
    verdicts: *mut CVerdict,
    verdict_count: usize,
) -> Status {
    let wants_each = !verdicts.is_null() || verdict_count > 0;
    // SAFETY: the header's condition.
    undecided_unless_done(unsafe { places(verdicts, verdict_count) }, |verdicts| {
        answer(verdict, CVerdict::undecided(None), || {
            let verdicts = wants_each.then(|| verdicts.ok_or(Failure::Null("verdicts"))).transpose()?;
            let policy =
                policy.copied().unwrap_or_default().read(max_total_cost, Validator::options(validator))?;
            judge::for_mempool(
                validator,
                spending.ok_or(Failure::Null("spending"))?,
                height,
                &policy,
                verdicts,
            )
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn simval_last_message() -> Text {
    Text(outcome::last_message())
}

#[unsafe(no_mangle)]
extern "C" fn simval_last_cause() -> i32 {
    outcome::last_cause()
}

#[unsafe(no_mangle)]
extern "C" fn simval_version() -> Text {
    Text(concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast())
}

#[cfg(feature = "liquid")]
fn liquid(genesis: [u8; 32]) -> Result<Chain, Failure> {
    Ok(Chain::Liquid { genesis: bitcoin::hashes::Hash::from_byte_array(genesis) })
}

#[cfg(not(feature = "liquid"))]
fn liquid(_: [u8; 32]) -> Result<Chain, Failure> {
    Err(Failure::Unsupported("this library was built without Liquid"))
}

fn create(place: Place<Option<Box<Validator>>>, make: impl FnOnce() -> Result<Validator, Failure>) -> Status {
    answer(place, None, || Ok((Some(boxed(make()?).ok_or(OutOfMemory)?), Remark::None)))
}

/// Stores what `work` gives, or `on_failure`.
fn answer<T>(place: Place<T>, on_failure: T, work: impl FnOnce() -> Result<(T, Remark), Failure>) -> Status {
    status(|| {
        let place = place.ok_or(Failure::Null("the place for the result"))?.write(on_failure);
        let remark;
        (*place, remark) = work()?;
        Ok(remark)
    })
}

/// The caller's array of verdicts. It may be NULL if it is empty, and is otherwise `None`.
///
/// # Safety
///
/// Unless it is NULL, `start` must point to room for `count` verdicts that nothing else uses during `'a`.
unsafe fn places<'a>(start: *mut CVerdict, count: usize) -> Option<&'a mut [MaybeUninit<CVerdict>]> {
    let start = if count == 0 { NonNull::dangling() } else { NonNull::new(start)? };
    // SAFETY: the caller's condition.
    Some(unsafe { std::slice::from_raw_parts_mut(start.as_ptr().cast(), count) })
}

/// Whatever a failed call had written before it failed, it leaves no verdict standing.
fn undecided_unless_done(
    mut verdicts: Option<&mut [MaybeUninit<CVerdict>]>,
    call: impl FnOnce(Option<&mut [MaybeUninit<CVerdict>]>) -> Status,
) -> Status {
    let status = call(verdicts.as_deref_mut());
    if status != DONE {
        verdicts.unwrap_or_default().fill(MaybeUninit::new(CVerdict::undecided(None)));
    }
    status
}
