//! Why a program is refused before it runs: one variant per rule, each with its evidence.

use std::fmt;

use simval_platform::OutOfMemory;

use crate::{Amr, CELLS_MAX, Cells, Cmr, MilliWeight, NodeId};

/// A stage did not succeed: either it found a broken rule, or it could not decide.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Failure<E> {
    /// A consensus rule is broken.
    #[error(transparent)]
    Invalid(E),
    /// Memory ran out, and nothing is known about the program.
    #[error(transparent)]
    OutOfMemory(#[from] OutOfMemory),
}

impl<E> Failure<E> {
    /// Restates the broken rule, if that is what this is.
    pub fn map<F>(self, restate: impl FnOnce(E) -> F) -> Failure<F> {
        match self {
            Self::Invalid(error) => Failure::Invalid(restate(error)),
            Self::OutOfMemory(error) => Failure::OutOfMemory(error),
        }
    }

    /// Tells a broken rule, which is a finding to keep, from a lack of memory.
    pub(crate) fn split<T>(result: Result<T, Self>) -> Result<Result<T, E>, OutOfMemory> {
        match result {
            Ok(value) => Ok(Ok(value)),
            Err(Self::Invalid(error)) => Ok(Err(error)),
            Err(Self::OutOfMemory(error)) => Err(error),
        }
    }
}

impl From<ProgramError> for Failure<ProgramError> {
    fn from(error: ProgramError) -> Self {
        Self::Invalid(error)
    }
}

/// A field of the wire format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Field {
    /// The number of nodes, which starts a program.
    NodeCount,
    /// The bits that name a combinator.
    NodeCode,
    /// The distance back to a child.
    ChildOffset,
    /// The 256 bits of a hidden node.
    HiddenRoot,
    /// The size of a word.
    WordSize,
    /// The bits of a word.
    WordBits,
    /// A part of a jet's code.
    JetCode,
}

/// Where decoding stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The offset of the field's first bit in the program.
    pub bit: u64,
    /// The field being read.
    pub field: Field,
    /// The node being read; none for the node count.
    pub node: Option<NodeId>,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.field {
            Field::NodeCount => "the node count",
            Field::NodeCode => "the code",
            Field::ChildOffset => "a child offset",
            Field::HiddenRoot => "the hidden root",
            Field::WordSize => "the word size",
            Field::WordBits => "the word",
            Field::JetCode => "the jet code",
        })?;
        if let Some(node) = self.node {
            write!(f, " of {node}")?;
        }
        write!(f, " at bit {}", self.bit)
    }
}

/// A broken rule of the program or its witness, in the order in which the rules are checked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum ProgramError {
    #[error("the program ends inside {place}")]
    BitstreamEof { place: Place },
    #[error("{place} is out of range")]
    DataOutOfRange { place: Place },
    #[error("{place} is `fail`, which may only stand in a pruned branch")]
    FailCode { place: Place },
    #[error("{place} is reserved")]
    ReservedCode { place: Place },
    #[error("{node} has the hidden {child} as a child, which only one side of a `case` may")]
    HiddenChild { node: NodeId, child: NodeId },
    #[error("the root, {node}, is hidden")]
    HiddenRoot { node: NodeId },
    #[error("the nodes are not in canonical order: {found} belongs in the place of {expected}")]
    DataOutOfOrder { found: NodeId, expected: NodeId },
    #[error("the program ends at bit {end}, and {unread} more bits follow it")]
    BitstreamTrailingBytes { end: u64, unread: u64 },
    #[error("the bits that fill the program's last byte, from bit {end}, are not all zero")]
    BitstreamIllegalPadding { end: u64 },
    #[error("the program's CMR is {computed}, but the leaf commits to {committed}")]
    Cmr { computed: Cmr, committed: Cmr },
    #[error("the types of the children of {node} do not fit together")]
    TypeClash { node: NodeId },
    #[error("a type of {node} is infinite")]
    InfiniteType { node: NodeId },
    #[error("the root, {node}, does not have the type 1 → 1")]
    NotProgram { node: NodeId },
    #[error("the witness of {node} takes {size}, above the limit of {CELLS_MAX}")]
    WitnessTooLarge { node: NodeId, size: Cells },
    #[error("the witness data ends inside the value of {node}, which starts at bit {start}")]
    WitnessEof { node: NodeId, start: u64 },
    #[error("the witness values end at bit {end}, and {unread} more bits follow them")]
    WitnessTrailingBytes { end: u64, unread: u64 },
    #[error("the bits that fill the witness data's last byte, from bit {end}, are not all zero")]
    WitnessIllegalPadding { end: u64 },
    #[error("{first} and {second} are the same expression, and must be one shared node")]
    Unshared { first: NodeId, second: NodeId },
    #[error("the program's AMR is {computed}, but {expected} was asked for")]
    Amr { computed: Amr, expected: Amr },
    #[error("the program needs {cells}, above the limit of {CELLS_MAX}")]
    TooManyCells { cells: Cells },
    #[error("the program costs {cost}, above its budget of {budget}")]
    OverBudget { cost: MilliWeight, budget: MilliWeight },
    #[error("the program costs {cost}, which less padding, with a budget of {floor}, would cover")]
    Overweight { cost: MilliWeight, floor: MilliWeight },
}

impl ProgramError {
    /// libsimplicity's name for this error, without its prefix `SIMPLICITY_ERR_`.
    pub fn name(&self) -> &'static str {
        self.in_libsimplicity().0
    }

    /// libsimplicity's number for this error.
    pub fn code(&self) -> i32 {
        self.in_libsimplicity().1
    }

    fn in_libsimplicity(&self) -> (&'static str, i32) {
        match self {
            Self::BitstreamEof { .. } => ("BITSTREAM_EOF", -12),
            Self::DataOutOfRange { .. } => ("DATA_OUT_OF_RANGE", -2),
            Self::FailCode { .. } => ("FAIL_CODE", -6),
            Self::ReservedCode { .. } => ("RESERVED_CODE", -8),
            Self::HiddenChild { .. } => ("HIDDEN", -10),
            Self::HiddenRoot { .. } => ("HIDDEN_ROOT", -44),
            Self::DataOutOfOrder { .. } => ("DATA_OUT_OF_ORDER", -4),
            Self::BitstreamTrailingBytes { .. } => ("BITSTREAM_TRAILING_BYTES", -14),
            Self::BitstreamIllegalPadding { .. } => ("BITSTREAM_ILLEGAL_PADDING", -16),
            Self::Cmr { .. } => ("CMR", -32),
            Self::TypeClash { .. } => ("TYPE_INFERENCE_UNIFICATION", -18),
            Self::InfiniteType { .. } => ("TYPE_INFERENCE_OCCURS_CHECK", -20),
            Self::NotProgram { .. } => ("TYPE_INFERENCE_NOT_PROGRAM", -22),
            Self::WitnessTooLarge { .. } | Self::TooManyCells { .. } => ("EXEC_MEMORY", -36),
            Self::WitnessEof { .. } => ("WITNESS_EOF", -24),
            Self::WitnessTrailingBytes { .. } => ("WITNESS_TRAILING_BYTES", -26),
            Self::WitnessIllegalPadding { .. } => ("WITNESS_ILLEGAL_PADDING", -28),
            Self::Unshared { .. } => ("UNSHARED_SUBEXPRESSION", -30),
            Self::Amr { .. } => ("AMR", -46),
            Self::OverBudget { .. } => ("EXEC_BUDGET", -34),
            Self::Overweight { .. } => ("OVERWEIGHT", -48),
        }
    }
}
