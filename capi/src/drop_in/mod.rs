//! libsimplicity's Bitcoin interface, with its structure layouts, ownership rules and error numbers.
//!
//! A call that breaks a precondition, on which libsimplicity may abort, here gets no verdict.

mod handles;
mod raw;

use std::cell::Cell;
use std::mem::MaybeUninit;
use std::ptr::NonNull;

use simval_bitmachine::Machine;
use simval_jets::Context;
use simval_language::{Amr, Cmr, CostWindow, Failure, ProgramError, Workspace};
use simval_primitives::InputEnv;

use self::handles::{TapHandle, TransactionHandle};
use self::raw::{RawTapEnv, RawTransaction};
use crate::boundary::{contained, slice};
use crate::memory::{boxed, warm_up};

/// A value of libsimplicity's `simplicity_err`.
type ErrorNumber = i32;

const NO_ERROR: ErrorNumber = 0;
/// `SIMPLICITY_ERR_MALLOC`, the one transient error that a node expects.
const NO_VERDICT: ErrorNumber = -1;

/// C's `uint_fast32_t`.
type FastU32 = cfg_select! {
    any(all(target_os = "linux", target_env = "gnu"), target_os = "android") => { usize }
    _ => { u32 }
};

#[unsafe(no_mangle)]
unsafe extern "C" fn simplicity_bitcoin_mallocTransaction(
    raw: Option<&RawTransaction>,
) -> Option<Box<TransactionHandle>> {
    contained(|| boxed(TransactionHandle::new(raw?)?))?
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simplicity_bitcoin_freeTransaction(_handle: Option<Box<TransactionHandle>>) {}

#[unsafe(no_mangle)]
unsafe extern "C" fn simplicity_bitcoin_mallocTapEnv(raw: Option<&RawTapEnv>) -> Option<Box<TapHandle>> {
    contained(|| boxed(TapHandle::new(raw?)?))?
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simplicity_bitcoin_freeTapEnv(_handle: Option<Box<TapHandle>>) {}

#[unsafe(no_mangle)]
unsafe extern "C" fn simplicity_bitcoin_execSimplicity(
    error: Option<&mut MaybeUninit<ErrorNumber>>,
    ihr: Option<NonNull<[u8; 32]>>,
    transaction: Option<&TransactionHandle>,
    index: FastU32,
    tap: Option<&TapHandle>,
    min_cost: i64,
    budget: i64,
    amr: *const [u8; 32],
    program: *const u8,
    program_len: usize,
    witness: *const u8,
    witness_len: usize,
) -> bool {
    // SAFETY: libsimplicity's header asks for each to be valid for its length. The AMR is copied, so that the IHR may
    // take its place.
    let (program, witness, amr) =
        unsafe { (slice(program, program_len), slice(witness, witness_len), amr.as_ref().copied()) };
    let arguments = || {
        let env = InputEnv::new(transaction?.env(), u32::try_from(index).ok()?, tap?.leaf()?);
        let window = CostWindow::from_weight_units(min_cost.try_into().ok()?, budget.try_into().ok()?);
        (min_cost <= budget).then_some((env, window, program?, witness?))
    };
    conclude(error, |Scratch { workspace, machine }| {
        let (env, window, program, witness) = arguments().ok_or(NO_VERDICT)?;
        let decoded = workspace.decode(program, simval_jets::table()).map_err(refusal)?;
        let committed =
            decoded.match_commitment(Cmr::from_bytes(env.leaf().script.to_bytes())).map_err(refusal)?;
        let mut shared = committed
            .infer_types()
            .and_then(|typed| typed.read_witness(witness)?.check_sharing())
            .map_err(refusal)?;
        if let Some(expected) = amr.map(Amr::from_bytes) {
            let computed = shared.compute_amr().map_err(refusal)?;
            if computed != expected {
                return Err(refusal(ProgramError::Amr { computed, expected }));
            }
        }
        let bounded = shared.check_bounds(window).map_err(refusal)?;
        machine
            .run(&bounded, &mut Context::new(&env))
            .map_err(|failure| number(failure.map(|error| error.code())))?;
        if let Some(ihr) = ihr {
            let computed = bounded.into_shared().compute_ihr().map_err(refusal)?;
            // SAFETY: the header asks for room for 32 bytes.
            unsafe { ihr.write(computed.to_bytes()) };
        }
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simplicity_bitcoin_computeCmr(
    error: Option<&mut MaybeUninit<ErrorNumber>>,
    cmr: Option<NonNull<[u8; 32]>>,
    program: *const u8,
    program_len: usize,
) -> bool {
    // SAFETY: libsimplicity's header asks for the program to be valid for its length.
    let program = unsafe { slice(program, program_len) };
    conclude(error, |scratch| {
        let (cmr, program) = cmr.zip(program).ok_or(NO_VERDICT)?;
        let computed = scratch.workspace.decode(program, simval_jets::table()).map_err(refusal)?.cmr();
        // SAFETY: the header asks for room for 32 bytes.
        unsafe { cmr.write(computed.to_bytes()) };
        Ok(())
    })
}

/// The memory that a thread reuses from call to call.
#[derive(Default)]
struct Scratch {
    workspace: Workspace,
    machine: Machine,
}

/// Stores the number of the error that `work` gives, and returns whether that is a verdict.
fn conclude(
    error: Option<&mut MaybeUninit<ErrorNumber>>,
    work: impl FnOnce(&mut Scratch) -> Result<(), ErrorNumber>,
) -> bool {
    thread_local!(static KEPT: Cell<Option<Scratch>> = const { Cell::new(None) });
    let Some(error) = error else { return false };
    let number = contained(|| {
        warm_up()?;
        // A thread that is shutting down has lost its keep, and works without one.
        let mut scratch = KEPT.try_with(Cell::take).ok().flatten().unwrap_or_default();
        let outcome = work(&mut scratch);
        scratch.workspace.release();
        scratch.machine.release();
        let _ = KEPT.try_with(|kept| kept.set(Some(scratch)));
        Some(outcome.err().unwrap_or(NO_ERROR))
    });
    *error.write(number.flatten().unwrap_or(NO_VERDICT)) != NO_VERDICT
}

fn refusal(failure: impl Into<Failure<ProgramError>>) -> ErrorNumber {
    number(failure.into().map(|error| error.code()))
}

fn number(failure: Failure<ErrorNumber>) -> ErrorNumber {
    if let Failure::Invalid(number) = failure { number } else { NO_VERDICT }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_a_transient_error_and_the_next_call_works() {
        let mut error = MaybeUninit::new(NO_ERROR);
        assert!(!conclude(Some(&mut error), |_| panic!("a fault of ours")));
        // SAFETY: it was made with a value.
        assert_eq!(unsafe { error.assume_init() }, NO_VERDICT);
        assert!(conclude(Some(&mut error), |_| Ok(())));
    }
}
