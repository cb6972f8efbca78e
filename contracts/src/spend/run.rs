//! The run that tells which branches a spend needs.

use simval_bitmachine::{Machine, Observer, RunError, Side};
use simval_jets::Context;
use simval_language::{self as language, BUDGET_MAX, CostWindow, Failure, MilliWeight, NodeId, Workspace};
use simval_primitives::InputEnv;
use simval_reference::{Cause, Combinator, Environment, Form, Graph, Node, Type, Value};

use super::part::Part;
use super::prune::{keep_taken, retype};
use crate::wire::encode;
use crate::{Error, Expr};

/// Whether the jets that only check something, and give no output, may fail.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Checks {
    Made,
    /// So that a signature that is not made yet can have a stand-in.
    Waived,
}

/// For each node that is a `case`, whether it went left and whether it went right.
type Taken = Vec<[bool; 2]>;

/// `origins` has the expression of each node.
pub(super) fn branches_taken(
    program: &Graph,
    origins: &[&Expr],
    env: Environment,
    checks: Checks,
) -> Result<Taken, Error> {
    if checks == Checks::Waived {
        let (waived, len) = (without_checks(program), origins.len());
        let origins = Vec::from_iter(waived.sources.iter().map(|&source| origins[source % len]));
        let taken = branches_taken(&waived.graph, &origins, env, Checks::Made)?;
        return Ok(by_source(&waived, taken, len));
    }
    match env.enter(|env| on_machine(program, env))? {
        Some(Ok(taken)) => Ok(taken),
        Some(Err(jet)) => Err(Error::Run { place: origins[jet].place(), cause: Cause::Jet }),
        None => by_semantics(program, origins, env),
    }
}

/// Without the branches that cannot succeed, for the wire has neither `fail` nor a witness with no value. `None` if
/// the whole program cannot.
pub(super) fn viable_part(program: &Graph) -> Option<Part> {
    let mut sides: Vec<[bool; 2]> = Vec::with_capacity(program.nodes().len());
    let mut viable: Vec<bool> = Vec::with_capacity(program.nodes().len());
    for node in program.nodes() {
        let children = node.children().map(|child| child.is_none_or(|&child| viable[child]));
        sides.push(children);
        viable.push(match node {
            Combinator::Fail(_) | Combinator::Witness(None) => false,
            Combinator::Case(..) => children != [false; 2],
            _ => children == [true; 2],
        });
    }
    Part::of(program.root(), |node| keep_taken(program, node, sides[node]))
        .ok()
        .filter(|_| viable[program.root()])
}

/// The run on the fast machine, or the jet at which it fails. `None` leaves it to the semantics: the program is too
/// large for the machine until it is pruned, or it reaches a hidden branch, of which they can say more.
fn on_machine(program: &Graph, env: &InputEnv) -> Option<Result<Taken, usize>> {
    struct Branches(Taken);

    impl Observer for Branches {
        fn branch(&mut self, node: NodeId, side: Side) {
            self.0[node.index()][usize::from(side == Side::Right)] = true;
        }
    }

    let viable = viable_part(program)?;
    let encoded = encode(&retype(&viable.graph).ok()?);
    let (mut workspace, mut context) = (Workspace::default(), Context::new(env).ok()?);
    let typed = workspace.decode(&encoded.program, context.jets()).ok()?.infer_types().ok()?;
    let witnessed = typed.read_witness(&encoded.witness_data).ok()?;
    let bounded = witnessed.assume_shared().check_bounds(CostWindow::WIDEST).ok()?;
    let mut branches = Branches(vec![[false; 2]; bounded.nodes().len()]);
    // A part has the order of the wire, but no hidden nodes.
    let is_visible = |&node: &usize| !matches!(bounded.nodes()[node], language::Node::Hidden(_));
    match Machine::default().observe(&bounded, &mut context, &mut branches) {
        Ok(()) | Err(Failure::Invalid(RunError::UnusedBranch { .. })) => {
            let taken = (0..bounded.nodes().len()).filter(is_visible).map(|node| branches.0[node]);
            Some(Ok(by_source(&viable, taken, program.nodes().len())))
        }
        Err(Failure::Invalid(RunError::Jet { node, .. })) => {
            Some(Err(viable.sources[(0..node.index()).filter(is_visible).count()]))
        }
        Err(_) => None,
    }
}

/// A program can run for ever in practice, so the run ends once it has cost more than any spend may.
fn by_semantics(program: &Graph, origins: &[&Expr], env: Environment) -> Result<Taken, Error> {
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

/// From the nodes of `part` back to the `len` nodes that it was made from.
fn by_source(part: &Part, of_part: impl IntoIterator<Item = [bool; 2]>, len: usize) -> Taken {
    let mut taken = vec![[false; 2]; len];
    part.sources
        .iter()
        .zip(of_part)
        .filter(|(source, _)| **source < len)
        .for_each(|(&source, sides)| taken[source] = sides);
    taken
}

/// The same program with `unit` for each jet that has no output.
///
/// That changes roots, so each `disconnect` is written out, with the root that it hands over as a constant. The new
/// nodes have its number plus a multiple of the program's length.
fn without_checks(program: &Graph) -> Part {
    let len = program.nodes().len();
    let node_at = |source: usize| -> Node {
        let new = |count: usize| source % len + count * len;
        match (&program.nodes()[source % len], source / len) {
            (Combinator::Jet(jet), _) if jet.arrow().target == Type::unit() => Combinator::Unit,
            // comp (pair (comp unit root) iden) (comp s (pair (take iden) (drop t)))
            (&Combinator::Disconnect(s, t), count) => match count {
                0 => Combinator::Comp(new(1), new(2)),
                1 => Combinator::Pair(new(3), new(9)),
                2 => Combinator::Comp(s, new(6)),
                3 => Combinator::Comp(new(4), new(5)),
                4 => Combinator::Unit,
                5 => Combinator::Word(program.cmrs()[t].to_bytes().into()),
                6 => Combinator::Pair(new(7), new(8)),
                7 => Combinator::Take(new(10)),
                8 => Combinator::Drop(t),
                _ => Combinator::Iden,
            },
            (other, _) => other.clone(),
        }
    };
    Part::of(program.root(), node_at).expect("no node has come to contain itself")
}
