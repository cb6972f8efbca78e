//! The run that tells which branches a spend needs.

use simval_language::{BUDGET_MAX, MilliWeight};
use simval_reference::{Cause, Combinator, Environment, Form, Graph, Value};

use crate::{Error, Expr};

/// For each `case`, whether it went left and whether it went right. `origins` has the expression of each node.
///
/// A program can run for ever in practice, so the run ends once it has cost more than any spend may.
pub(super) fn branches_taken(
    program: &Graph,
    origins: &[&Expr],
    env: Environment,
) -> Result<Vec<[bool; 2]>, Error> {
    const STEP_COST_MIN: MilliWeight = MilliWeight(100);
    let (mut taken, mut cost) = (vec![[false; 2]; program.nodes().len()], MilliWeight(0));
    let run = program.evaluate_watched(&Value::UNIT, Some(env), |node, input| {
        match (&program.nodes()[node], input.form()) {
            (Combinator::Case(..), Form::Pair(sum, _)) => {
                taken[node][usize::from(matches!(sum.form(), Form::Right(_)))] = true;
            }
            (Combinator::Jet(jet), _) => cost = cost + jet.spec().cost,
            _ => {}
        }
        cost = cost + STEP_COST_MIN;
        if cost.0 > 1000 * BUDGET_MAX { Err(Cause::Stopped) } else { Ok(()) }
    });
    run.map(|_| taken).map_err(|failure| match failure.cause {
        Cause::Stopped => Error::TooCostly { cost },
        Cause::OutOfMemory => Error::OutOfMemory,
        cause => Error::Run { place: origins[failure.node].place(), cause },
    })
}
