//! The stages of one spend, in the order that decides which error it gets.

use std::cell::Cell;

use simval_bitmachine::Machine;
use simval_jets::{Context, Deferred};
use simval_language::Workspace;
use simval_primitives::{InputEnv, TransactionEnv};

use crate::error::Stopped;
use crate::{Report, Spend, SpendError};

/// The memory that a thread reuses for every spend.
#[derive(Default)]
pub(crate) struct Scratch {
    pub(crate) workspace: Workspace,
    machine: Machine,
}

impl Scratch {
    /// Lends out this thread's scratch space. It keeps nothing large afterwards.
    pub(crate) fn with<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        thread_local!(static KEPT: Cell<Option<Scratch>> = const { Cell::new(None) });
        // A thread that is shutting down has lost its keep, and works without one.
        let mut scratch = KEPT.try_with(Cell::take).ok().flatten().unwrap_or_default();
        let result = work(&mut scratch);
        scratch.workspace.release();
        scratch.machine.release();
        let _ = KEPT.try_with(|kept| kept.set(Some(scratch)));
        result
    }
}

/// Builds the tables that the first spends would otherwise build: about a megabyte, in a few milliseconds.
///
/// Unlike the memory of a spend, theirs is allocated infallibly. A node that calls this at start-up cannot meet that
/// in the middle of a block.
pub fn warm_up() {
    simval_jets::warm_up();
}

/// One spend to judge.
pub(crate) struct Job<'a> {
    pub(crate) env: &'a TransactionEnv<'a>,
    pub(crate) index: usize,
    pub(crate) spend: Spend<'a>,
}

/// When the curve checks of a spend are made.
pub(crate) enum Curve<'a> {
    /// Each as it comes up.
    AtOnce,
    /// Later, by the caller. A check that then fails outranks the result of the stages.
    Deferred { checks: &'a mut Deferred, commitment_holds: bool },
}

/// Judges one spend. With `roots`, the report has its IHR and AMR.
pub(crate) fn check_spend(
    job: &Job,
    curve: Curve,
    roots: bool,
    scratch: &mut Scratch,
) -> Result<Report, Stopped> {
    let Job { env, index, spend } = job;
    let leaf = spend.leaf()?;
    let env = InputEnv::new(env, *index as u32, leaf);
    let mut context = match curve {
        Curve::AtOnce if !spend.commitment(&leaf).holds() => return Err(SpendError::ProgramMismatch.into()),
        Curve::AtOnce => Context::new(&env),
        Curve::Deferred { checks, commitment_holds } => {
            if !commitment_holds {
                checks.push(spend.commitment(&leaf), None)?;
            }
            Context::deferring(&env, checks)
        }
    };
    let payload = spend.payload()?;

    let program = scratch
        .workspace
        .decode(payload.program, simval_jets::table())?
        .match_commitment(spend.committed_cmr())
        .map_err(SpendError::from)?
        .infer_types()?
        .read_witness(payload.witness_data)?
        .check_sharing()?
        .check_bounds(payload.window)?;
    scratch.machine.run(&program, &mut context)?;

    let (bounds, cmr) = (program.bounds(), program.cmr());
    let mut program = program.into_shared();
    let ihr = roots.then(|| program.compute_ihr()).transpose()?;
    let amr = roots.then(|| program.compute_amr()).transpose()?;
    Ok(Report { cost: bounds.cost, budget: spend.budget(), cells: bounds.cells, cmr, ihr, amr })
}
