//! The fast Bit Machine, and the pipeline that takes a program from its bytes to its result: [`Scratch::process`].
//!
//! Types fix where every value lies, so there are no cursors to move and nothing to meter. There are two engines
//! with one result:
//!
//! - the *walker* follows the graph node by node. It needs no preparation and no more memory than the static bound,
//!   so it runs any program, and it is the one that an [`Observer`] watches;
//! - *flat code* is compiled from a program whose nodes run many times each. Only jets, branches and the moves
//!   between them are left of it. Where compiling would not pay, or not fit its limits, the walker runs instead.
//!
//! This crate is a part of `simval-consensus`, which is the one to depend on.

mod coverage;
mod error;
mod flat;
mod machine;
mod observer;
mod pipeline;
mod walker;

pub use crate::error::{RunError, Side};
#[cfg(feature = "listing")]
#[doc(hidden)]
pub use crate::flat::listing;
pub use crate::machine::{Engine, Machine};
pub use crate::observer::{Observer, Value};
pub use crate::pipeline::{Claim, Fault, Run, Scratch, Setting, Stage};
