//! The constants and structures of `simval.h`, which says what they mean, and their Rust counterparts.

use std::ffi::c_char;

use bitcoin::Weight;
use simval_consensus::{
    Admission, Cells, Chain, InputPosition, MilliWeight, NonStandard, Options, Policy, Spending, Verdict,
};

use super::outcome::Failure;
use crate::boundary::slice;

pub(super) type Status = i32;

pub(super) const DONE: Status = 0;
pub(super) const TRANSIENT: Status = 1;
pub(super) const BAD_ARGUMENT: Status = 2;
pub(super) const BAD_TRANSACTION: Status = 3;
pub(super) const BAD_SPENT_OUTPUTS: Status = 4;
pub(super) const BAD_INDEX: Status = 5;
pub(super) const BAD_VERDICT_COUNT: Status = 6;
pub(super) const BAD_BLOCK: Status = 7;

pub(super) const CAUSE_NONE: i32 = 0;
pub(super) const CAUSE_MEMORY: i32 = 1;
pub(super) const CAUSE_THREADS: i32 = 2;
pub(super) const CAUSE_PANIC: i32 = 3;

pub(super) const UNDECIDED: i32 = 0;
pub(super) const VALID: i32 = 1;
pub(super) const NOT_SIMPLICITY: i32 = 2;
pub(super) const INVALID: i32 = 3;
pub(super) const NON_STANDARD: i32 = 4;

pub(super) const NO_INPUT: u32 = u32::MAX;
pub(super) const NO_TRANSACTION: usize = usize::MAX;

pub(super) const EMPTY_SCRIPT_SIGS: u32 = 1;
pub(super) const NO_WORKERS: u32 = 32;
pub(super) const LIBSECP256K1: u32 = 64;

pub(super) const ALLOW_ANNEX: u32 = 1;
pub(super) const ALLOW_OTHER_SCRIPTS: u32 = 2;

pub(super) const COMMITMENTS_HOLD: u32 = 8;
pub(super) const READ_ONLY_CACHE: u32 = 16;

/// Only C makes one, and the header asks for both arrays to be valid for their lengths.
#[repr(C)]
pub(super) struct CSpending {
    pub(super) transaction: *const u8,
    pub(super) transaction_len: usize,
    pub(super) spent: *const u8,
    pub(super) spent_len: usize,
}

/// Likewise.
#[repr(C)]
pub(super) struct CBlock {
    pub(super) block: *const u8,
    pub(super) block_len: usize,
    pub(super) spent: *const u8,
    pub(super) spent_len: usize,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub(super) struct CVerdict {
    pub(super) kind: i32,
    pub(super) input: u32,
    pub(super) cost: u64,
    pub(super) name: [c_char; 40],
}

#[repr(C)]
#[derive(Clone, Copy)]
pub(super) struct CBlockVerdict {
    pub(super) verdict: CVerdict,
    pub(super) transaction: usize,
    pub(super) spends: usize,
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(super) struct CPolicy {
    pub(super) flags: u32,
    pub(super) activation_height: u32,
    pub(super) max_weight: u32,
    pub(super) max_cost: u32,
    pub(super) max_cells: u32,
    pub(super) max_program_bytes: u32,
}

impl CSpending {
    /// `position` is only for the message.
    pub(super) fn read(&self, chain: Chain, position: usize) -> Result<Spending<'_>, Failure> {
        // SAFETY: the header's condition.
        let arrays =
            unsafe { slice(self.transaction, self.transaction_len).zip(slice(self.spent, self.spent_len)) };
        let (transaction, spent) = arrays.ok_or(Failure::Null("an array of a spending"))?;
        Spending::from_bytes(chain, transaction, spent).map_err(|error| Failure::Spending { position, error })
    }
}

impl CBlock {
    /// The block and its spent outputs.
    pub(super) fn arrays(&self) -> Result<(&[u8], &[u8]), Failure> {
        // SAFETY: the header's condition.
        let arrays = unsafe { slice(self.block, self.block_len).zip(slice(self.spent, self.spent_len)) };
        arrays.ok_or(Failure::Null("an array of the block"))
    }
}

impl CVerdict {
    fn new(kind: i32, input: Option<usize>, cost: u64, text: &str) -> Self {
        let mut name = [0; 40];
        let [before_last @ .., _] = &mut name;
        before_last.iter_mut().zip(text.bytes()).for_each(|(letter, byte)| *letter = byte as c_char);
        Self { kind, input: input.and_then(|input| input.try_into().ok()).unwrap_or(NO_INPUT), cost, name }
    }

    pub(super) fn undecided(input: Option<usize>) -> Self {
        Self::new(UNDECIDED, input, 0, "UNDECIDED")
    }

    pub(super) fn of_input(input: usize, verdict: &Verdict) -> Self {
        let (kind, cost) = match verdict {
            Verdict::Valid(report) => (VALID, report.cost.0.into()),
            Verdict::NotSimplicity => (NOT_SIMPLICITY, 0),
            Verdict::Invalid(_) => (INVALID, 0),
            _ => (UNDECIDED, 0),
        };
        Self::new(kind, Some(input), cost, verdict.name())
    }

    pub(super) fn of_admission(admission: &Admission) -> Self {
        match *admission {
            Admission::Accepted { cost_milliweight, .. } => Self::new(VALID, None, cost_milliweight, "OK"),
            Admission::NonStandard(reason) => Self::new(NON_STANDARD, blamed_input(reason), 0, reason.name()),
            Admission::Invalid { input, ref error, .. } => Self::new(INVALID, Some(input), 0, error.name()),
            Admission::Undecided { input, .. } => Self::undecided(Some(input)),
            _ => Self::undecided(None),
        }
    }
}

impl CBlockVerdict {
    pub(super) fn undecided() -> Self {
        Self { verdict: CVerdict::undecided(None), transaction: NO_TRANSACTION, spends: 0 }
    }

    pub(super) fn valid(spends: usize) -> Self {
        Self { verdict: CVerdict::new(VALID, None, 0, "OK"), transaction: NO_TRANSACTION, spends }
    }

    pub(super) fn blaming(at: InputPosition, verdict: &Verdict) -> Self {
        Self { verdict: CVerdict::of_input(at.input, verdict), transaction: at.transaction, spends: 0 }
    }
}

fn blamed_input(reason: NonStandard) -> Option<usize> {
    match reason {
        NonStandard::NotActive { input, .. }
        | NonStandard::Annex { input, .. }
        | NonStandard::StrayWitness { input, .. }
        | NonStandard::ScriptLength { input, .. }
        | NonStandard::ProgramTooLarge { input, .. }
        | NonStandard::TooCostly { input, .. }
        | NonStandard::TooManyCells { input, .. } => Some(input),
        _ => None,
    }
}

impl CPolicy {
    pub(super) fn read(self, max_total_cost: u32, options: Options) -> Result<Policy, Failure> {
        let (mut policy, set) = (Policy::default(), |limit: u32| (limit != 0).then_some(limit));
        policy.validation = with_call_flags(options, self.flags & !(ALLOW_ANNEX | ALLOW_OTHER_SCRIPTS))?;
        policy.allow_annex = self.flags & ALLOW_ANNEX != 0;
        policy.allow_other_scripts = self.flags & ALLOW_OTHER_SCRIPTS != 0;
        policy.activation_height = self.activation_height;
        policy.max_weight =
            set(self.max_weight).map_or(policy.max_weight, |weight| Weight::from_wu(weight.into()));
        policy.max_cost = set(self.max_cost).map(MilliWeight);
        policy.max_total_cost = set(max_total_cost).map(MilliWeight);
        policy.max_cells = set(self.max_cells).map(Cells);
        policy.max_program_bytes = set(self.max_program_bytes).map(|bytes| bytes as usize);
        Ok(policy)
    }
}

/// Applies the flags of a call for a block.
pub(super) fn with_call_flags(mut options: Options, flags: u32) -> Result<Options, Failure> {
    refuse_unknown(flags, COMMITMENTS_HOLD | READ_ONLY_CACHE)?;
    options.commitments_hold = flags & COMMITMENTS_HOLD != 0;
    options.fill_cache = flags & READ_ONLY_CACHE == 0;
    Ok(options)
}

pub(super) fn refuse_unknown(flags: u32, known: u32) -> Result<(), Failure> {
    if flags & !known == 0 { Ok(()) } else { Err(Failure::Flags(flags & !known)) }
}
