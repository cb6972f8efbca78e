//! Flat code: the engine for programs whose nodes run many times each.
//!
//! Simplicity has no recursion, so every value can have one fixed place in memory, and every address is a constant.
//!
//! 1. [`plan`] decides whether to compile, and which shared nodes become subroutines.
//! 2. [`lower`] runs each subroutine symbolically, on [`fragment`]s that say where bits lie instead of what they are.
//!    `iden`, `take`, `drop`, `pair`, `comp`, `injl` and `injr` only rearrange fragments, and leave no code.
//! 3. [`code`] holds what is left: jets, branches, calls, and the moves that gather their operands.
//! 4. [`execute`] runs it.
//!
//! A [`meter`] is paid before each piece of that work. Nothing here can change a verdict by giving up, so every limit is
//! a matter of speed alone.

#[allow(missing_docs, reason = "only the proofs see its types, whose comments name their fields")]
mod code;
mod execute;
mod fragment;
#[cfg(feature = "listing")]
pub mod listing;
mod lower;
mod meter;
mod plan;

use simval_jets::{Context, Jets};
use simval_language::{Bounded, Failure};
use simval_platform::OutOfMemory;

use self::lower::Lowering;
use self::meter::Meter;
use self::plan::Plan;
use crate::RunError;
use crate::coverage::Coverage;

/// The program is better left to the walker.
struct GiveUp;

impl From<OutOfMemory> for GiveUp {
    fn from(_: OutOfMemory) -> Self {
        Self
    }
}

#[derive(Default)]
pub(crate) struct FlatCode {
    plan: Plan,
    lowering: Lowering,
}

impl FlatCode {
    /// Whether there now is code to execute. With `is_forced` it compiles also where that does not pay, as far as the
    /// meter allows.
    pub(crate) fn compile(&mut self, program: &Bounded, jets: &Jets, is_forced: bool) -> bool {
        let compiled = self
            .plan
            .make(program, is_forced)
            .and_then(|allowance| self.lowering.lower(program, jets, &self.plan, Meter::new(allowance)))
            .is_ok();
        if !compiled {
            self.release();
        }
        compiled
    }

    pub(crate) fn execute(
        &mut self,
        program: &Bounded,
        context: &mut Context,
        coverage: &mut Coverage,
    ) -> Result<(), Failure<RunError>> {
        execute::execute(&mut self.lowering.code, program, context, coverage)
    }

    pub(crate) fn release(&mut self) {
        self.plan.release();
        self.lowering.release();
    }
}
