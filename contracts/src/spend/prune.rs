//! Pruning and sharing, which consensus requires together and which disturb each other.
//!
//! Every `case` that is left must go both ways, and no two nodes may have the same *identity*: outer types, witness
//! values and Merkle root. An identity ignores inner types, and often cannot tell a branch from its hidden root. So
//! pruning can make nodes collide that are not alike: two copies of a `case`, say, that went different ways.
//!
//! Colliding nodes do the same thing, so the first takes over from the others, with its branches as they were written.
//! The run then takes other branches of it, and other types follow, so pruning starts again. Each round removes a
//! node, and the last leaves only nodes that are alike throughout, whose merging changes no type.
//!
//! A merge is never undone, yet it can tie together two types that a later one needs apart. So the order matters.

use simval_language::CELLS_MAX;
use simval_reference::{
    Arrow, Combinator, Environment, Form, Graph, Node, Term, Type, TypeError, TypeForm, Value, descend,
};

use super::identity::collisions;
use super::merge::Merger;
use super::part::Part;
use super::run::{Checks, branches_taken};
use crate::{Error, Expr};

/// `origins` has the expression that each node of `written` came from.
pub(super) fn prune(
    written: &Term,
    origins: &[&Expr],
    env: Environment,
    checks: Checks,
) -> Result<Term, Error> {
    let attempt = |order| prune_in(order, written, origins, env, checks);
    attempt(Order::AllAtOnce).or_else(|error| match error {
        Error::Unshareable { .. } => {
            attempt(Order::FirstOnly).or_else(|_| attempt(Order::LastOnly)).map_err(|_| error)
        }
        _ => Err(error),
    })
}

/// Which groups of colliding nodes a round merges.
#[derive(Clone, Copy)]
enum Order {
    AllAtOnce,
    FirstOnly,
    LastOnly,
}

fn prune_in(
    order: Order,
    written: &Term,
    origins: &[&Expr],
    env: Environment,
    checks: Checks,
) -> Result<Term, Error> {
    let (mut whole, mut origins) = (Graph::clone(written), origins.to_vec());
    loop {
        let taken = branches_taken(&whole, &origins, env, checks)?;
        let unshareable = |node: usize| Error::Unshareable { place: origins[node].place() };

        let used =
            Part::of(whole.root(), |node| keep_taken(&whole, node, taken[node])).map_err(unshareable)?;
        let term = retype(&used.graph);
        let term = term.map_err(|error| unshareable(used.sources[error.node]))?;
        let twins = term.first_twins();
        let collisions = collisions(&term, &twins);
        if collisions.is_empty() {
            return share(&term, &twins).map_err(|node| unshareable(used.sources[node]));
        }

        let chosen = match order {
            Order::AllAtOnce => &collisions[..],
            Order::FirstOnly => &collisions[..1],
            Order::LastOnly => &collisions[collisions.len() - 1..],
        };
        let merged = Merger::new(&whole, &term, &used.sources).merge(chosen).map_err(unshareable)?;
        origins = merged.sources.iter().map(|&node| origins[node]).collect();
        whole = merged.graph;
    }
}

/// `term` with the first of each set of `twins` in place of the others. The error is a node that does not allow it.
pub(super) fn share(term: &Term, twins: &[usize]) -> Result<Term, usize> {
    let shared = Part::of(term.root(), |node| term.nodes()[node].map(|&child| twins[child], Clone::clone))?;
    Term::infer(shared.graph, Some(&Arrow::program())).map_err(|error| shared.sources[error.node])
}

/// `term` with zeros for each witness that has no value, unless it is too large for any spend.
pub(super) fn with_stand_ins(term: &Term) -> Term {
    let nodes = term.nodes().iter().zip(term.arrows()).map(|(node, Arrow { target, .. })| {
        let zeros = || (target.bit_size() <= CELLS_MAX.0.into()).then(|| Value::from_bits(target, || false));
        node.map(|&child| child, |value| value.clone().or_else(zeros))
    });
    let graph = Graph::new(nodes).expect("no child has changed");
    Term::infer(graph, Some(&Arrow::program())).expect("no type has changed")
}

/// Infers types again, and fits the witness values to them.
pub(super) fn retype(graph: &Graph) -> Result<Term, TypeError> {
    let with_values = |value_at: &dyn Fn(usize, &Value) -> Option<Value>| {
        let nodes = graph.nodes().iter().enumerate();
        let nodes = nodes.map(|(at, node)| node.map(|&child| child, |value| value_at(at, value.as_ref()?)));
        Term::infer(Graph::new(nodes).expect("no child has changed"), Some(&Arrow::program()))
    };
    let bare = with_values(&|_, _| None)?;
    with_values(&|node, value| Some(fit(value, &bare.arrows()[node].target)))
}

/// Merging brings branches back, so a type can outgrow its value. The run never looks at the new part: zeros will do.
fn fit(value: &Value, ty: &Type) -> Value {
    descend(|| match (value.form(), ty.form()) {
        (Form::Left(a), TypeForm::Sum(left, _)) => Value::left(fit(a, left)),
        (Form::Right(b), TypeForm::Sum(_, right)) => Value::right(fit(b, right)),
        (Form::Pair(a, b), TypeForm::Product(first, second)) if ty.bit_size() > 0 => {
            Value::pair(fit(a, first), fit(b, second))
        }
        _ => Value::from_bits(ty, || false),
    })
}

pub(super) fn keep_taken(graph: &Graph, node: usize, taken: [bool; 2]) -> Node {
    match (&graph.nodes()[node], taken) {
        (&Combinator::Case(s, t), [true, false]) => Combinator::AssertL(s, graph.cmrs()[t]),
        (&Combinator::Case(s, t), [false, true]) => Combinator::AssertR(graph.cmrs()[s], t),
        (other, _) => other.clone(),
    }
}
