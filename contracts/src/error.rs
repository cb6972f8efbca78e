//! What can go wrong between an expression and its spend.

use std::fmt;
use std::panic::Location;
use std::sync::Arc;

use bitcoin::XOnlyPublicKey;
use simval_consensus::{Chain, OutOfMemory, ReadError};
use simval_language::{BUDGET_MAX, CELLS_MAX, Cells, Cmr, Failure, MilliWeight, ProgramError};
use simval_reference::{Cause, Type, TypeFault, Value};

/// A combinator, and where in the Rust source it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The name of the combinator or jet.
    pub combinator: &'static str,
    /// The name of the witness, if it is one.
    pub witness: Option<Arc<str>>,
    /// The call that made it.
    pub location: &'static Location<'static>,
    /// Its number, if that call [decoded](crate::Program::decode) it.
    pub node: Option<usize>,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.node, &self.witness) {
            (Some(node), _) => write!(f, "`{}` at node {node}", self.combinator),
            (None, Some(name)) => write!(f, "witness {name:?} at {}", self.location),
            (None, None) => write!(f, "`{}` at {}", self.combinator, self.location),
        }
    }
}

/// Why a program, an address or a spend could not be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    #[error("{place}: {fault}")]
    Type { place: Place, fault: TypeFault },
    #[error("{place}: {cause}")]
    Run { place: Place, cause: Cause },
    #[error("there is no jet named {name:?}")]
    UnknownJet { name: String },
    #[error("a value was given for {name:?}, but no witness has that name")]
    UnknownWitness { name: String },
    /// Consensus takes two parts of the pruned program for the same and so requires one node for both, but no node
    /// was found that can serve both.
    #[error("{place}: once pruned, parts that must be shared have no common type")]
    Unshareable { place: Place },
    #[error("the pruned program costs at least {cost}, and no spend has a budget above {BUDGET_MAX} WU")]
    TooCostly { cost: MilliWeight },
    #[error("the pruned program needs at least {cells}, above the limit of {CELLS_MAX}")]
    TooManyCells { cells: Cells },
    /// The pruned program breaks another rule, such as that on the number of nodes. `rule` is libsimplicity's name.
    #[error("consensus would refuse the spend with {rule}: {reason}")]
    Refused { rule: &'static str, reason: String },
    #[error("a tree needs at least one leaf")]
    NoLeaves,
    #[error("the tree has no leaf for the program {cmr}")]
    NotInTree { cmr: Cmr },
    #[error("the transaction has {inputs} inputs, but {spent_outputs} spent outputs were given")]
    SpentOutputCount { inputs: usize, spent_outputs: usize },
    #[error("there is no input {index}: the transaction has {inputs}")]
    NoSuchInput { index: usize, inputs: usize },
    #[error("input {index} spends an output that does not pay to this tree")]
    WrongOutput { index: usize },
    #[error("input {index} has a scriptSig, which a taproot spend may not")]
    ScriptSig { index: usize },
    #[error("SINGLE signs output {index}, and the transaction has no such output")]
    NoMatchingOutput { index: usize },
    #[error("a threshold of {threshold} is not between 1 and the number of keys, {keys}")]
    Threshold { threshold: usize, keys: usize },
    #[error("the key {key} is listed twice, so one signature would count twice")]
    RepeatedKey { key: XOnlyPublicKey },
    #[error("a transaction must have an output, and pay at most 21 million bitcoins")]
    ImpossibleOutputs,
    #[error("the type {ty} has too many values for a table: the limit is {limit}")]
    TableTooLarge { ty: Type, limit: u64 },
    #[error("the function's result for {input:?} is not of type {target}")]
    TableEntry { input: Value, target: Type },
    #[error("out of memory")]
    OutOfMemory,
    #[error("a leaf lies deeper than the 128 levels that a control block can prove")]
    TreeTooDeep,
    #[error("{} has no jet of the name and type of `{name}`", if *chain == Chain::Bitcoin { "Bitcoin" } else { "Liquid" })]
    NoSuchJetOn { name: &'static str, chain: Chain },
    #[error("the program cannot be read at bit {bit}, in node {node}: {reason}")]
    Malformed { node: usize, bit: usize, reason: &'static str },
    #[error("node {node} of the program is unused, or out of the canonical order")]
    OutOfOrder { node: usize },
    #[error("the witness data does not fit the program, at bit {bit}: {reason}")]
    MalformedWitness { bit: usize, reason: &'static str },
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("the program has the jets of another chain than the transaction's")]
    WrongChain,
    #[error("input {index} has no leaf")]
    NoLeaf { index: usize },
    #[error(
        "input {index} needs an annex of {needed} bytes to pay for its cost, and input {signer} is signed for another \
         annex or for none: the spend must be signed again"
    )]
    SignAgain { index: usize, needed: usize, signer: usize },
    #[error("no PSET can describe this transaction")]
    NoPsbt,
}

impl From<OutOfMemory> for Error {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

impl Error {
    /// Not a `From`, which would make the consensus code's own types a part of this crate's interface.
    pub(crate) fn of_consensus(failure: Failure<ProgramError>) -> Self {
        use ProgramError::{OverBudget, TooManyCells, WitnessTooLarge};
        match failure {
            Failure::Invalid(OverBudget { cost, .. }) => Self::TooCostly { cost },
            Failure::Invalid(TooManyCells { cells, .. } | WitnessTooLarge { size: cells, .. }) => {
                Self::TooManyCells { cells }
            }
            Failure::Invalid(error) => Self::Refused { rule: error.name(), reason: error.to_string() },
            Failure::OutOfMemory(_) => Self::OutOfMemory,
        }
    }
}
