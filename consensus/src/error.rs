//! The three ways in which a spend is not found valid: it is invalid, it could not be decided, or the call was wrong.

use bitcoin::OutPoint;
use simval_bitmachine::{Fault, RunError};
use simval_language::{Failure, ProgramError};
use simval_platform::OutOfMemory;
use simval_primitives::Malformed;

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
    /// Liquid's form of [`WrongLength`](Self::WrongLength), with the same name.
    #[error("{items} witness items lie below a script of {script_len} bytes, not 2 below one of 32")]
    WrongItems { items: usize, script_len: usize },
}

impl SpendError {
    /// libsimplicity's name for this error without its prefix, or the node's name for a taproot rule.
    pub fn name(&self) -> &'static str {
        match self {
            Self::WitnessMalleated { .. } => "WITNESS_MALLEATED",
            Self::WrongControlSize { .. } => "WRONG_CONTROL_SIZE",
            Self::ProgramMismatch => "PROGRAM_MISMATCH",
            Self::WrongLength { .. } | Self::WrongItems { .. } => "WRONG_LENGTH",
            Self::PaddingNonzero { .. } => "PADDING_NONZERO",
            Self::Program(error) => error.name(),
            Self::Run(error) => error.name(),
        }
    }
}

#[doc(hidden)]
impl From<Fault> for SpendError {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Program(error) => error.into(),
            Fault::Run(error) => error.into(),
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

/// Which of a call's byte strings a node would not parse, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what the variant is")]
pub enum ReadError {
    #[error("the transaction is malformed: {0}")]
    Transaction(Malformed),
    #[error("the block is malformed: {0}")]
    Block(Malformed),
    #[error("the spent outputs are not one output for each input: {0}")]
    SpentOutputs(Malformed),
}

/// Why a serialised block got no report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BlockError {
    /// The bytes are malformed.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// It says nothing about the block, which may be tried again.
    #[error(transparent)]
    OutOfMemory(#[from] OutOfMemory),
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

impl From<OutOfMemory> for Stopped {
    fn from(error: OutOfMemory) -> Self {
        Self(Failure::OutOfMemory(error))
    }
}
