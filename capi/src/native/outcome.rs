//! How a call ended: its status, and the cause and sentence that its thread may ask for afterwards.

use std::cell::Cell;
use std::ffi::c_char;
use std::fmt::Display;
use std::io::Write;

use simval_consensus::{Admission, BlockError, CallError, InputPosition, OutOfMemory, ReadError, Verdict};

use super::types::*;
use crate::boundary::contained;

/// Why a call has no verdicts.
#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    #[error(transparent)]
    Memory(#[from] OutOfMemory),
    #[error("a worker thread could not be started")]
    Threads,
    #[error("simval panicked, which is a bug")]
    Panic,
    #[error("{0} is NULL")]
    Null(&'static str),
    #[error("the flags {0:#x} are unknown to this call")]
    Flags(u32),
    #[error("{0}")]
    Unsupported(&'static str),
    #[error("verdict_count is {given}, but there are {inputs} inputs")]
    VerdictCount { given: usize, inputs: usize },
    #[error(transparent)]
    Index(#[from] CallError),
    #[error("spending {position}: {error}")]
    Spending { position: usize, error: ReadError },
    #[error(transparent)]
    Block(#[from] BlockError),
}

/// The answer that matters most among those of a call that was done.
pub(super) enum Remark {
    None,
    Input(InputPosition, Verdict),
    Admission(Admission),
}

const MESSAGE_BYTES: usize = 256;

// Neither needs an allocation or a destructor, so they can report a lack of memory.
thread_local! {
    static MESSAGE: Cell<[u8; MESSAGE_BYTES]> = const { Cell::new([0; MESSAGE_BYTES]) };
    static CAUSE: Cell<i32> = const { Cell::new(CAUSE_NONE) };
}

impl Failure {
    fn status_and_cause(&self) -> (Status, i32) {
        let status = match self {
            Self::Threads => return (TRANSIENT, CAUSE_THREADS),
            Self::Panic => return (TRANSIENT, CAUSE_PANIC),
            Self::Null(_) | Self::Flags(_) | Self::Unsupported(_) => BAD_ARGUMENT,
            Self::VerdictCount { .. } => BAD_VERDICT_COUNT,
            Self::Index(_) => BAD_INDEX,
            Self::Spending { error: ReadError::SpentOutputs(_), .. }
            | Self::Block(BlockError::Read(ReadError::SpentOutputs(_))) => BAD_SPENT_OUTPUTS,
            Self::Spending { .. } => BAD_TRANSACTION,
            Self::Block(BlockError::Read(_)) => BAD_BLOCK,
            Self::Memory(_) | Self::Block(_) => return (TRANSIENT, CAUSE_MEMORY),
        };
        (status, CAUSE_NONE)
    }
}

impl Remark {
    /// Takes in the verdict of the next input. The first invalid one stands, and outranks the first undecided one.
    pub(super) fn note(&mut self, at: InputPosition, verdict: Verdict) {
        if matches!(
            (&*self, &verdict),
            (Self::None, Verdict::Undecided(_))
                | (Self::None | Self::Input(_, Verdict::Undecided(_)), Verdict::Invalid(_))
        ) {
            *self = Self::Input(at, verdict);
        }
    }

    /// The verdict on a block of this many Simplicity spends, once their verdicts have been noted.
    pub(super) fn on_block(&self, spends: usize) -> CBlockVerdict {
        match self {
            Self::None => CBlockVerdict::valid(spends),
            Self::Input(at, verdict) => CBlockVerdict::blaming(*at, verdict),
            Self::Admission(_) => CBlockVerdict::undecided(),
        }
    }

    fn cause_and_sentence(&self) -> (i32, &dyn Display) {
        match self {
            Self::Input(_, Verdict::Invalid(error)) | Self::Admission(Admission::Invalid { error, .. }) => {
                (CAUSE_NONE, error)
            }
            // Calls on bytes have all their spent outputs, so they can lack only memory.
            Self::Input(_, Verdict::Undecided(reason))
            | Self::Admission(Admission::Undecided { reason, .. }) => (CAUSE_MEMORY, reason),
            Self::Admission(Admission::NonStandard(reason)) => (CAUSE_NONE, reason),
            _ => (CAUSE_NONE, &""),
        }
    }
}

/// Runs the work of a call, lets no panic out, and records how it ended.
pub(super) fn status(work: impl FnOnce() -> Result<Remark, Failure>) -> Status {
    let outcome = contained(work).unwrap_or(Err(Failure::Panic));
    let (status, (cause, sentence)) = match &outcome {
        Ok(remark) => (DONE, remark.cause_and_sentence()),
        Err(failure) => {
            let (status, cause) = failure.status_and_cause();
            (status, (cause, failure as &dyn Display))
        }
    };
    let mut message = [0; MESSAGE_BYTES];
    // A sentence that does not fit is cut short.
    contained(|| write!(&mut message[..MESSAGE_BYTES - 1], "{sentence}").is_ok());
    MESSAGE.set(message);
    CAUSE.set(cause);
    status
}

pub(super) fn last_message() -> *const c_char {
    MESSAGE.with(Cell::as_ptr).cast()
}

pub(super) fn last_cause() -> i32 {
    CAUSE.get()
}
