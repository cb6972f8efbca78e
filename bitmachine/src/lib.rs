//! The fast Bit Machine.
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
mod observer;
mod walker;

use simval_jets::Context;
use simval_language::{Bounded, Failure};

use crate::coverage::Coverage;
pub use crate::error::{RunError, Side};
use crate::flat::FlatCode;
pub use crate::observer::{Observer, Value};
use crate::walker::Walker;

/// The memory of a run, kept from one program to the next.
#[derive(Default)]
pub struct Machine {
    walker: Walker,
    flat: FlatCode,
    coverage: Coverage,
}

impl Machine {
    /// Runs a program that was decoded with [`simval_jets::table`].
    ///
    /// # Consensus
    ///
    /// The first failure in evaluation order wins. A run without one must have left nothing unused.
    pub fn run(&mut self, program: &Bounded, context: &mut Context) -> Result<(), Failure<RunError>> {
        if !self.flat.compile(program) {
            return self.observe(program, context, &mut ());
        }
        self.coverage.restart(program)?;
        self.flat.execute(program, context, &mut self.coverage)?;
        Ok(self.coverage.check(program)?)
    }

    /// The same as [`run`](Self::run), showing every step to `observer`.
    pub fn observe(
        &mut self,
        program: &Bounded,
        context: &mut Context,
        observer: &mut impl Observer,
    ) -> Result<(), Failure<RunError>> {
        self.coverage.restart(program)?;
        self.walker.walk(program, context, &mut self.coverage, observer)?;
        Ok(self.coverage.check(program)?)
    }

    /// Whether [`run`](Self::run) would compile this program, for tests that must reach both engines.
    pub fn compiles(&mut self, program: &Bounded) -> bool {
        self.flat.compile(program)
    }

    /// Frees whatever the last run made large.
    pub fn release(&mut self) {
        self.walker.release();
        self.flat.release();
        self.coverage.release();
    }
}
