//! The choice between the two engines.

use std::sync::LazyLock;

use simval_jets::{Context, Jets};
use simval_language::{Bounded, Failure};
use simval_platform::work::{Work, count};

use crate::coverage::Coverage;
use crate::flat::FlatCode;
use crate::walker::Walker;
use crate::{Observer, RunError};

/// Which engine runs programs. It changes speed and never a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// Flat code where compiling pays, and otherwise the walker.
    Faster,
    /// Always the walker.
    Walker,
    /// Flat code wherever the compiler's meter and limits allow, whether or not it pays.
    Flat,
}

impl Default for Engine {
    /// What the environment variable `SIMVAL_ENGINE` names, `walker` or `flat`; otherwise the faster one.
    fn default() -> Self {
        static CHOSEN: LazyLock<Engine> = LazyLock::new(|| match std::env::var("SIMVAL_ENGINE").as_deref() {
            Ok("walker") => Engine::Walker,
            Ok("flat") => Engine::Flat,
            _ => Engine::Faster,
        });
        *CHOSEN
    }
}

/// The memory of a run, kept from one program to the next.
#[derive(Default)]
pub struct Machine {
    engine: Engine,
    walker: Walker,
    flat: FlatCode,
    coverage: Coverage,
}

impl Machine {
    /// A machine that ignores `SIMVAL_ENGINE`.
    pub fn with_engine(engine: Engine) -> Self {
        Self { engine, ..Self::default() }
    }

    /// Runs a program that was decoded with the jets of `context`.
    ///
    /// # Consensus
    ///
    /// The first failure in evaluation order wins. A run without one must have left nothing unused.
    pub fn run(&mut self, program: &Bounded, context: &mut Context) -> Result<(), Failure<RunError>> {
        count(Work::Run, 1);
        if !self.compiles(program, context.jets()) {
            return self.observe(program, context, &mut ());
        }
        self.coverage.restart(program)?;
        self.flat.execute(program, context, &mut self.coverage)?;
        Ok(self.coverage.check(program)?)
    }

    /// The same as [`run`](Self::run), always on the walker, showing every step to `observer`.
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

    /// Compiles the program if [`run`](Self::run) would, and says whether it did.
    pub fn compiles(&mut self, program: &Bounded, jets: &Jets) -> bool {
        self.engine != Engine::Walker && self.flat.compile(program, jets, self.engine == Engine::Flat)
    }

    /// Frees whatever the last run made large.
    pub fn release(&mut self) {
        self.walker.release();
        self.flat.release();
        self.coverage.release();
    }
}
