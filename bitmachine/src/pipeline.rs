//! The stages of one program, in the order that decides which error it gets. They are the same on every chain.

use std::cell::RefCell;

use simval_jets::Context;
use simval_language::{
    Amr, Bounded, Bounds, Cmr, CostWindow, Decoded, Failure, JetTable, Join, Measured, ProgramError, Shared,
    Typed, Witnessed, Workspace,
};
use simval_platform::OutOfMemory;

use crate::{Machine, Observer, RunError};

/// From this many bytes on, a program takes far longer to decode than a second core does to join in.
const TWO_CORES_LEN_MIN: usize = 1 << 16;

/// A program and its witness data, with what they must satisfy.
#[derive(Clone, Copy, Debug)]
pub struct Claim<'a> {
    /// The encoded program.
    pub program: &'a [u8],
    /// The encoded witness values.
    pub witness: &'a [u8],
    /// The CMR that it must have.
    pub cmr: Option<Cmr>,
    /// The AMR that it must have. No chain asks for one, but libsimplicity's C interface can.
    pub amr: Option<Amr>,
    /// The costs that it may have.
    pub window: CostWindow,
}

impl<'a> Claim<'a> {
    /// A program that may have any roots, and any cost that some spend allows.
    pub fn unchecked(program: &'a [u8], witness: &'a [u8]) -> Self {
        Self { program, witness, cmr: None, amr: None, window: CostWindow::WIDEST }
    }
}

/// What a program is read with, and run in.
pub enum Setting<'a, 'e> {
    /// Only a table of jets. The program is not run.
    Table(&'a JetTable),
    /// An input of a transaction, with the jets of its chain.
    Input(&'a mut Context<'e>),
}

/// A program that has just passed a stage.
pub enum Stage<'s, 'w, 'e> {
    /// It is well formed. Its CMR has not been compared yet.
    Decoded(&'s mut Decoded<'w>),
    /// It has types, though perhaps not those of a program.
    Typed(&'s mut Typed<'w>),
    /// It has its witness values.
    Witnessed(&'s Witnessed<'w>),
    /// No two of its nodes are the same.
    Shared(&'s mut Shared<'w>),
    /// It is within its limits. If there is an input to run it in, the run can be watched from here.
    Bounded(&'s Bounded<'w>, Option<Run<'s, 'e>>),
    /// Its run has succeeded.
    Ran(&'s mut Shared<'w>, Bounds),
}

/// The run that is about to start.
pub struct Run<'s, 'e> {
    machine: &'s mut Machine,
    context: &'s mut Context<'e>,
}

impl Run<'_, '_> {
    /// Makes the run now, and shows it to `observer`. The caller should then stop, or the program runs again.
    pub fn observe(self, program: &Bounded, observer: &mut impl Observer) -> Result<(), Failure<RunError>> {
        self.machine.observe(program, self.context, observer)
    }
}

/// The rule that a program broke, in any stage.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    /// It is refused before it runs.
    #[error(transparent)]
    Program(#[from] ProgramError),
    /// Its run fails.
    #[error(transparent)]
    Run(#[from] RunError),
}

/// The memory that a thread reuses for every program.
#[derive(Default)]
pub struct Scratch {
    workspace: Workspace,
    machine: Machine,
    second_core: Option<fn() -> Option<Join>>,
}

impl Scratch {
    /// Lends out this thread's scratch space. It keeps nothing large afterwards.
    pub fn with<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        thread_local!(static KEPT: RefCell<Option<Scratch>> = const { RefCell::new(None) });
        // A thread that is shutting down, or has lent its space already, works with a new one.
        let mut scratch = KEPT.try_with(RefCell::take).ok().flatten().unwrap_or_default();
        let result = work(&mut scratch);
        scratch.workspace.release();
        scratch.machine.release();
        scratch.second_core = None;
        let _ = KEPT.try_with(|kept| kept.replace(Some(scratch)));
        result
    }

    /// Lets large programs use a second core, for as long as this space is lent. `ask` is called for each of those
    /// only, and says how, if there is such a core.
    pub fn offer_second_core(&mut self, ask: fn() -> Option<Join>) {
        self.second_core = Some(ask);
    }

    /// Finds the bounds of a program ahead of its turn. [`resume`](Self::resume) goes on from there.
    pub fn measure(&mut self, program: &[u8], jets: &JetTable) -> Result<Measured, OutOfMemory> {
        self.workspace.measure(program, jets)
    }

    /// Takes a program through the stages, and shows it to `at_stage` after each.
    ///
    /// It stops as soon as `at_stage` gives a value, and returns that. `None` means that the program has passed all
    /// stages that `setting` allows.
    #[inline]
    pub fn process<T>(
        &mut self,
        claim: &Claim,
        setting: Setting,
        at_stage: impl FnMut(Stage) -> Result<Option<T>, OutOfMemory>,
    ) -> Result<Option<T>, Failure<Fault>> {
        self.resume(None, claim, setting, at_stage)
    }

    /// The same as [`process`](Self::process). If the claim's program has been `measured`, with the jets of `setting`,
    /// that work is not done again.
    #[inline]
    pub fn resume<T>(
        &mut self,
        measured: Option<Measured>,
        claim: &Claim,
        setting: Setting,
        mut at_stage: impl FnMut(Stage) -> Result<Option<T>, OutOfMemory>,
    ) -> Result<Option<T>, Failure<Fault>> {
        let Self { workspace, machine, second_core } = self;
        let (jets, mut context): (&JetTable, _) = match setting {
            Setting::Table(jets) => (jets, None),
            Setting::Input(context) => (context.jets(), Some(context)),
        };

        let join = second_core.filter(|_| claim.program.len() >= TWO_CORES_LEN_MIN).and_then(|ask| ask());
        let mut decoded = match (measured, join) {
            (Some(measured), _) => workspace.resume(measured, jets),
            (None, Some(join)) => workspace.decode_on_two_cores(claim.program, jets, join),
            (None, None) => workspace.decode(claim.program, jets),
        }
        .map_err(fault)?;
        if let stop @ Some(_) = at_stage(Stage::Decoded(&mut decoded))? {
            return Ok(stop);
        }
        if let Some(committed) = claim.cmr {
            decoded = decoded.match_commitment(committed).map_err(refusal)?;
        }

        let mut typed = decoded.infer_types().map_err(fault)?;
        if let stop @ Some(_) = at_stage(Stage::Typed(&mut typed))? {
            return Ok(stop);
        }

        let witnessed = typed.read_witness(claim.witness).map_err(fault)?;
        if let stop @ Some(_) = at_stage(Stage::Witnessed(&witnessed))? {
            return Ok(stop);
        }

        let mut shared = witnessed.check_sharing().map_err(fault)?;
        if let stop @ Some(_) = at_stage(Stage::Shared(&mut shared))? {
            return Ok(stop);
        }
        if let Some(expected) = claim.amr {
            let computed = shared.compute_amr()?;
            if computed != expected {
                return Err(refusal(ProgramError::Amr { computed, expected }));
            }
        }

        let bounded = shared.check_bounds(claim.window).map_err(fault)?;
        let run = context.as_deref_mut().map(|context| Run { machine, context });
        if let stop @ Some(_) = at_stage(Stage::Bounded(&bounded, run))? {
            return Ok(stop);
        }

        let Some(context) = context else { return Ok(None) };
        machine.run(&bounded, context).map_err(fault)?;
        let bounds = bounded.bounds();
        Ok(at_stage(Stage::Ran(&mut bounded.into_shared(), bounds))?)
    }
}

fn fault(failure: Failure<impl Into<Fault>>) -> Failure<Fault> {
    failure.map(Into::into)
}

fn refusal(error: ProgramError) -> Failure<Fault> {
    Failure::Invalid(error.into())
}
