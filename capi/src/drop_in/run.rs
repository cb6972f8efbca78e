//! The two calls that take a program, as they are on either chain.

use std::mem::MaybeUninit;
use std::ptr::NonNull;

use simval_bitmachine::{Claim, Fault, Scratch, Setting, Stage};
use simval_jets::{Context, Jets};
use simval_language::{Amr, Cmr, CostWindow, Failure};
use simval_platform::OutOfMemory;
use simval_primitives::InputEnv;

use crate::boundary::{contained, slice};

/// A value of libsimplicity's `simplicity_err`.
pub(super) type ErrorNumber = i32;

const NO_ERROR: ErrorNumber = 0;
/// `SIMPLICITY_ERR_MALLOC`, the one transient error that a node expects.
const NO_VERDICT: ErrorNumber = -1;

/// C's `uint_fast32_t`.
pub(super) type FastU32 = cfg_select! {
    any(all(target_os = "linux", target_env = "gnu"), target_os = "android") => { usize }
    _ => { u32 }
};

/// The arguments of `execSimplicity` that are not about the transaction.
pub(super) struct Execution {
    pub(super) ihr: Option<NonNull<[u8; 32]>>,
    pub(super) min_cost: i64,
    pub(super) budget: i64,
    pub(super) amr: *const [u8; 32],
    pub(super) program: (*const u8, usize),
    pub(super) witness: (*const u8, usize),
}

impl Execution {
    /// Runs the program in `env`, which is `None` if the caller has named no input.
    ///
    /// # Safety
    ///
    /// Each pointer is NULL or valid for its length, as libsimplicity's header asks.
    pub(super) unsafe fn run(
        self,
        error: Option<&mut MaybeUninit<ErrorNumber>>,
        env: Option<InputEnv>,
    ) -> bool {
        let Self { ihr, min_cost, budget, amr, program, witness } = self;
        // SAFETY: the caller's condition. The AMR is copied, so that the IHR may take its place.
        let (program, witness, amr) =
            unsafe { (slice(program.0, program.1), slice(witness.0, witness.1), amr.as_ref().copied()) };
        let claim = |env: &InputEnv| {
            let window = CostWindow::from_weight_units(min_cost.try_into().ok()?, budget.try_into().ok()?);
            let (cmr, amr) = (Some(Cmr::from_words(env.leaf().script.0)), amr.map(Amr::from_bytes));
            (min_cost <= budget).then_some(Claim { program: program?, witness: witness?, cmr, amr, window })
        };
        conclude(error, || {
            let env = env.ok_or(NO_VERDICT)?;
            let (claim, mut context) =
                (claim(&env).ok_or(NO_VERDICT)?, Context::new(&env).or(Err(NO_VERDICT))?);
            process(&claim, Setting::Input(&mut context), |stage| {
                if let (Stage::Shared(program), Some(ihr)) = (stage, ihr) {
                    let computed = program.compute_ihr()?;
                    // SAFETY: the caller's condition.
                    unsafe { ihr.write(computed.to_bytes()) };
                }
                Ok(None)
            })
        })
    }
}

/// # Safety
///
/// Each pointer is NULL or valid for its length, as libsimplicity's header asks.
pub(super) unsafe fn compute_cmr(
    jets: fn() -> Result<&'static Jets, OutOfMemory>,
    error: Option<&mut MaybeUninit<ErrorNumber>>,
    cmr: Option<NonNull<[u8; 32]>>,
    program: *const u8,
    program_len: usize,
) -> bool {
    // SAFETY: the caller's condition.
    let program = unsafe { slice(program, program_len) };
    conclude(error, || {
        let (cmr, program) = cmr.zip(program).ok_or(NO_VERDICT)?;
        process(&Claim::unchecked(program, &[]), Setting::Table(jets().or(Err(NO_VERDICT))?), |stage| {
            let Stage::Decoded(program) = stage else { return Ok(None) };
            // SAFETY: the caller's condition.
            unsafe { cmr.write(program.cmr().to_bytes()) };
            Ok(Some(()))
        })
    })
}

fn process(
    claim: &Claim,
    setting: Setting,
    at_stage: impl FnMut(Stage) -> Result<Option<()>, OutOfMemory>,
) -> Result<(), ErrorNumber> {
    match Scratch::with(|scratch| scratch.process(claim, setting, at_stage)) {
        Ok(_) => Ok(()),
        Err(Failure::Invalid(Fault::Program(error))) => Err(error.code()),
        Err(Failure::Invalid(Fault::Run(error))) => Err(error.code()),
        Err(Failure::OutOfMemory(_)) => Err(NO_VERDICT),
    }
}

/// Stores the number of the error that `work` gives, and returns whether that is a verdict.
fn conclude(
    error: Option<&mut MaybeUninit<ErrorNumber>>,
    work: impl FnOnce() -> Result<(), ErrorNumber>,
) -> bool {
    let Some(error) = error else { return false };
    let number = contained(|| work().err().unwrap_or(NO_ERROR));
    *error.write(number.unwrap_or(NO_VERDICT)) != NO_VERDICT
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_a_transient_error_and_the_next_call_works() {
        let mut error = MaybeUninit::new(NO_ERROR);
        assert!(!conclude(Some(&mut error), || panic!("a fault of ours")));
        // SAFETY: it was made with a value.
        assert_eq!(unsafe { error.assume_init() }, NO_VERDICT);
        assert!(conclude(Some(&mut error), || Ok(())));
    }
}
