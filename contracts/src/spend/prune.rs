//! Pruning and sharing, which consensus requires together and which disturb each other.
//!
//! Every `case` that is left must go both ways, and no two nodes may have the same *identity*: outer types, witness
//! values and Merkle root. An identity ignores inner types, and often cannot tell a branch from its hidden root. So
//! pruning can make nodes collide that are not alike: two copies of a `case`, say, that went different ways.
//!
//! Colliding nodes do the same thing, so the first takes over from the others, with its branches as they were written.
//! The run then takes other branches of it, and other types follow, so pruning starts again. Each round removes a
//! node, and the last leaves only nodes that are alike throughout, whose merging changes no type.

use std::collections::{HashMap, HashSet};

use simval_language::{BUDGET_MAX, Cmr};
use simval_platform::Digest;
use simval_primitives::InputEnv;
use simval_reference::{
    Arrow, Combinator, Form, Graph, Node, Term, Type, TypeError, TypeForm, Value, descend,
};

use crate::{Error, Expr};

/// Every step costs at least a tenth of a weight unit, so a longer run is beyond any budget.
const STEP_LIMIT: u64 = 10 * BUDGET_MAX as u64;

/// `origins` has the expression that each node of `written` came from.
pub(super) fn prune(written: &Term, mut origins: Vec<&Expr>, env: &InputEnv) -> Result<Term, Error> {
    let mut whole = Graph::clone(written);
    loop {
        let taken = whole
            .branches_taken(&Value::UNIT, Some(env), STEP_LIMIT)
            .map_err(|failure| Error::Run { place: origins[failure.node].place(), cause: failure.cause })?;
        let unshareable = |node: usize| Error::Unshareable { place: origins[node].place() };

        let used =
            Part::of(whole.root(), |node| keep_taken(&whole, node, taken[node])).map_err(unshareable)?;
        let term = retype(&used.graph);
        let term = term.map_err(|error| unshareable(used.sources[error.node]))?;
        let twins = term.first_twins();
        let collisions = collisions(&term, &twins);
        if collisions.is_empty() {
            let shared =
                Part::of(term.root(), |node| term.nodes()[node].map(|&child| twins[child], Clone::clone));
            let shared = shared.map_err(|node| unshareable(used.sources[node]))?;
            return Term::infer(shared.graph, Some(&Arrow::program()))
                .map_err(|error| unshareable(used.sources[shared.sources[error.node]]));
        }

        let merged = Merger::new(&whole, &term, &used.sources).merge(&collisions).map_err(unshareable)?;
        origins = merged.sources.iter().map(|&node| origins[node]).collect();
        whole = merged.graph;
    }
}

/// Infers types again, and fits the witness values to them.
fn retype(graph: &Graph) -> Result<Term, TypeError> {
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

fn keep_taken(graph: &Graph, node: usize, taken: [bool; 2]) -> Node {
    match (&graph.nodes()[node], taken) {
        (&Combinator::Case(s, t), [true, false]) => Combinator::AssertL(s, graph.cmrs()[t]),
        (&Combinator::Case(s, t), [false, true]) => Combinator::AssertR(graph.cmrs()[s], t),
        (other, _) => other.clone(),
    }
}

/// The groups of nodes that have one identity and are not all twins.
fn collisions(term: &Term, twins: &[usize]) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = vec![Vec::new(); twins.len()];
    let mut firsts = HashMap::new();
    for (node, identity) in identity_roots(term).into_iter().zip(term.arrows()).enumerate() {
        groups[*firsts.entry(identity).or_insert(node)].push(node);
    }
    groups.retain(|group| group.iter().any(|&node| twins[node] != twins[group[0]]));
    groups
}

/// Each node's IMR: like its CMR, but covering witness values and disconnected branches.
fn identity_roots(term: &Term) -> Vec<Cmr> {
    let [of_witness, of_disconnect] = ["witness", "disconnect"]
        .map(|name| Digest::tag(format!("Simplicity\x1fIdentity\x1f{name}").as_bytes()));
    let mut roots: Vec<Cmr> = Vec::with_capacity(term.nodes().len());
    for (node, Arrow { target, .. }) in term.nodes().iter().zip(term.arrows()) {
        let root = match *node {
            Combinator::Witness(Some(ref value)) => {
                let bits = value.to_bits_as(target).expect("a term's witness values have their types");
                let mut limbs = vec![0; bits.len().div_ceil(64)];
                bits.iter()
                    .enumerate()
                    .for_each(|(at, &bit)| simval_language::bits::put(&mut limbs, at, bit));
                let type_root = Digest::from_bytes(&target.merkle_root());
                Cmr::from_words(of_witness.compress(&Digest::of_bits(&limbs, bits.len()), &type_root).0)
            }
            Combinator::Disconnect(s, t) => Cmr::from_words(
                of_disconnect.compress(&Digest(roots[s].to_words()), &Digest(roots[t].to_words())).0,
            ),
            _ => node.cmr(|&child| roots[child]),
        };
        roots.push(root);
    }
    roots
}

/// Hands the work of colliding nodes of the pruned `term` to one node of the unpruned graph.
struct Merger<'a> {
    nodes: Vec<Node>,
    /// For each unpruned node, the one that does its work from now on.
    successors: Vec<usize>,
    term: &'a Term,
    /// For each node of `term`, the unpruned one.
    sources: &'a [usize],
    covered: HashSet<(usize, usize)>,
}

impl<'a> Merger<'a> {
    fn new(whole: &Graph, term: &'a Term, sources: &'a [usize]) -> Self {
        let successors = (0..whole.nodes().len()).collect();
        // Witnesses were found equal by their fitted values, so only with those can one stand in for another.
        let mut nodes = whole.nodes().to_vec();
        for (node, &source) in term.nodes().iter().zip(sources) {
            if let Combinator::Witness(_) = node {
                nodes[source] = node.clone();
            }
        }
        Self { nodes, successors, term, sources, covered: HashSet::new() }
    }

    /// The graph that is left, or an unpruned node that cannot be merged.
    fn merge(mut self, groups: &[Vec<usize>]) -> Result<Part, usize> {
        for group in groups {
            // Only a hidden root that was made from an IMR can give one identity to two commitments.
            if let Some(&odd) =
                group.iter().find(|&&node| self.term.cmrs()[node] != self.term.cmrs()[group[0]])
            {
                return Err(self.sources[odd]);
            }
            // The earliest cannot contain the others.
            let earliest = group.iter().map(|&node| self.sources[node]).fold(usize::MAX, usize::min);
            group.iter().for_each(|&node| self.successors[self.sources[node]] = earliest);
        }
        for &node in groups.iter().flatten() {
            self.cover(self.sources[node], node);
        }
        Part::of(self.nodes.len() - 1, |node| {
            self.nodes[node].map(|&child| self.successors[child], Clone::clone)
        })
    }

    /// Makes sure that the successor of `unpruned` has every branch that `used` took. It lacks one only where it was
    /// written with an assertion.
    fn cover(&mut self, unpruned: usize, used: usize) {
        let heir = self.successors[unpruned];
        if heir == self.sources[used] || !self.covered.insert((heir, used)) {
            return;
        }
        let present = self.nodes[heir].children().map(Option::<&usize>::copied);
        for (present, needed) in present.into_iter().zip(self.term.nodes()[used].children()) {
            match (present, needed, &self.nodes[heir]) {
                (Some(child), Some(&needed), _) => descend(|| self.cover(child, needed)),
                (None, Some(&t), &Combinator::AssertL(s, _)) => {
                    self.nodes[heir] = Combinator::Case(s, self.sources[t])
                }
                (None, Some(&s), &Combinator::AssertR(_, t)) => {
                    self.nodes[heir] = Combinator::Case(self.sources[s], t)
                }
                _ => {}
            }
        }
    }
}

/// What a root reaches, numbered afresh.
struct Part {
    graph: Graph,
    /// The former number of each node.
    sources: Vec<usize>,
}

impl Part {
    /// `node_at` gives the nodes by their former numbers. The error is a node that contains itself.
    fn of(root: usize, node_at: impl Fn(usize) -> Node) -> Result<Self, usize> {
        let (mut nodes, mut sources) = (Vec::new(), Vec::new());
        // A node has no number while it is on the path.
        let mut numbers: HashMap<usize, Option<usize>> = HashMap::from([(root, None)]);
        let mut path = vec![(root, node_at(root))];
        while let Some((source, node)) = path.last() {
            let number = |child: &usize| numbers.get(child).copied().flatten();
            let waiting =
                node.children().into_iter().flatten().copied().find(|child| number(child).is_none());
            if let Some(child) = waiting {
                if numbers.insert(child, None).is_some() {
                    return Err(child);
                }
                path.push((child, node_at(child)));
            } else {
                nodes.push(node.map(|child| number(child).expect("its children are done"), Clone::clone));
                numbers.insert(*source, Some(sources.len()));
                sources.push(*source);
                path.pop();
            }
        }
        Ok(Self { graph: Graph::new(nodes).expect("a node is numbered after its children"), sources })
    }
}
