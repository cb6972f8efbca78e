//! The three ways in which a spend is not found valid: it is invalid, it could not be decided, or the call was wrong.

use bitcoin::OutPoint;
use simval_bitmachine::RunError;
use simval_language::{Failure, ProgramError};

/// The consensus rule that a spend breaks, in the order in which the rules are checked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum SpendError {
    #[error("the scriptSig has {script_sig_len} bytes, and must be empty")]
    WitnessMalleated { script_sig_len: usize },
    #[error("the control block has {len} bytes, not 33 plus 32 for each of at most 128 hashes")]
    WrongControlSize { len: usize },
    #[error("the output key does not commit to this leaf and control block")]
    ProgramMismatch,
    #[error("{items} witness items lie below the script, not 2 or 3")]
    WrongLength { items: usize },
    #[error("byte {offset} of the padding is not zero")]
    PaddingNonzero { offset: usize },
    /// The program is refused before it runs.
    #[error(transparent)]
    Program(#[from] ProgramError),
    /// The program's run fails.
    #[error(transparent)]
    Run(#[from] RunError),
}

impl SpendError {
    /// libsimplicity's name for this error without its prefix, or the node's name for a taproot rule.
    pub fn name(&self) -> &'static str {
        match self {
            Self::WitnessMalleated { .. } => "WITNESS_MALLEATED",
            Self::WrongControlSize { .. } => "WRONG_CONTROL_SIZE",
            Self::ProgramMismatch => "PROGRAM_MISMATCH",
            Self::WrongLength { .. } => "WRONG_LENGTH",
            Self::PaddingNonzero { .. } => "PADDING_NONZERO",
            Self::Program(error) => error.name(),
            Self::Run(error) => error.name(),
        }
    }
}

/// Why there is no verdict. It says nothing about the spend, which may be tried again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Undecided {
    /// An allocation failed.
    #[error("out of memory")]
    OutOfMemory,
    /// An output that the transaction spends was not found. Programs can see all of them.
    #[error("the spent output {0} was not found")]
    MissingOutput(OutPoint),
}

/// The arguments of a call do not fit together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum CallError {
    #[error("the transaction has {inputs} inputs, but {spent_outputs} spent outputs were given")]
    SpentOutputCount { inputs: usize, spent_outputs: usize },
    #[error("there is no input {index}: the transaction has {inputs}")]
    NoSuchInput { index: usize, inputs: usize },
}

/// Carries the failure of any stage through `?`.
pub(crate) struct Stopped(pub(crate) Failure<SpendError>);

impl<E: Into<SpendError>> From<Failure<E>> for Stopped {
    fn from(failure: Failure<E>) -> Self {
        Self(failure.map(Into::into))
    }
}

impl From<SpendError> for Stopped {
    fn from(error: SpendError) -> Self {
        Self(Failure::Invalid(error))
    }
}

impl From<simval_platform::OutOfMemory> for Stopped {
    fn from(error: simval_platform::OutOfMemory) -> Self {
        Self(Failure::OutOfMemory(error))
    }
}
