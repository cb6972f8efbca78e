//! Simplicity as its paper defines it, written to be read: the definition to hold the fast machine against.
//!
//! | The paper's | Here |
//! |---|---|
//! | types and values | [`Type`], [`Value`] |
//! | expressions and their Merkle roots | [`Combinator`], [`Graph`] |
//! | typing rules | [`Term::infer`] |
//! | denotational semantics | [`Graph::evaluate`], in an [`Environment`] |
//! | the Bit Machine | [`Machine`] |
//! | operational semantics, plain and with tail composition optimisation | [`Term::execute`] |
//! | static analysis | [`Term::bounds`] |
//!
//! ```
//! use simval_reference::Combinator::{Case, Comp, Iden, InjL, InjR, Pair, Unit};
//! use simval_reference::{Graph, Term, Translation, Value};
//!
//! // not = comp (pair iden unit) (case (injr unit) (injl unit))
//! let nodes = [Iden, Unit, Pair(0, 1), Unit, InjR(3), InjL(3), Case(4, 5), Comp(2, 6)];
//! let not = Term::infer(Graph::new(nodes).expect("children come first"), None)?;
//! assert_eq!(not.arrow().to_string(), "2 ⊢ 2");
//! assert_eq!(not.evaluate(&true.into(), None)?, Value::from(false));
//!
//! let run = not.execute(Translation::Plain, &true.into(), None)?;
//! assert_eq!(run.result?, Value::from(false));
//! assert_eq!(run.machine.measures(), not.bounds(Translation::Plain));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! It shares the Merkle tags, the jets and what they see of a transaction with the consensus code, and nothing else.
//! The feature `liquid` adds that chain's jets and transactions. It is not for untrusted
//! programs: nothing here limits time or memory. `simval-contracts` has the builder that makes expressions, and has
//! this crate as its module `reference`. Items hidden from these pages are for the builder alone, and may change.

mod analysis;
mod environment;
mod graph;
mod jets;
mod machine;
mod rules;
mod semantics;
mod sketch;
mod term;
mod translation;
mod types;
mod unify;
mod value;
mod word;

pub use bitcoin;
pub use environment::Environment;
pub use graph::{Combinator, Graph, Node};
pub use jets::Jet;
pub use machine::{Cell, Crash, Frame, Machine, Measures};
pub use semantics::{Cause, Failure};
pub use simval_consensus::{Chain, Spending};
pub use simval_language::Cmr;
pub use term::{Term, TypeError, TypeFault};
pub use translation::{Execution, Translation};
pub use types::{Arrow, Type, TypeForm};
pub use value::{Form, Value};
pub use word::{Width, Word};

/// Takes one step of a recursion, on a new stretch of stack if this one is running out.
///
/// That lets the definitions recurse as the paper's do, on expressions, types and values of any depth.
#[doc(hidden)]
#[inline]
pub fn descend<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, step)
}
