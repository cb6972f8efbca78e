//! An expression as an array of nodes, each with the place where it was written.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use simval_reference::{Arrow, Cmr, Combinator, Graph, Term, descend};

use crate::{Error, Expr, Witnesses};

/// Children come before their parents, and clones are one node.
#[derive(Default)]
pub(crate) struct Layout<'e> {
    nodes: Vec<Combinator<usize, Arc<str>>>,
    /// The expression that each node came from.
    pub(crate) origins: Vec<&'e Expr>,
    positions: HashMap<usize, usize>,
}

impl<'e> Layout<'e> {
    pub(crate) fn of(expr: &'e Expr) -> Self {
        let mut layout = Self::default();
        layout.position(expr, false);
        layout
    }

    /// Only what the root commits to: each disconnected branch is a `fail`, which has any type.
    pub(crate) fn of_committed(expr: &'e Expr) -> Self {
        let mut layout = Self::default();
        layout.position(expr, true);
        layout
    }

    fn position(&mut self, expr: &'e Expr, committed_only: bool) -> usize {
        if let Some(&position) = self.positions.get(&expr.address()) {
            return position;
        }
        let node = descend(|| match expr.combinator() {
            Combinator::Disconnect(s, t) if committed_only => {
                let any = Combinator::Fail([Cmr::from_bytes([0; 32]); 2]);
                Combinator::Disconnect(self.position(s, committed_only), self.push(any, t))
            }
            other => other.map(|child| self.position(child, committed_only), Arc::clone),
        });
        self.positions.insert(expr.address(), self.nodes.len());
        self.push(node, expr)
    }

    fn push(&mut self, node: Combinator<usize, Arc<str>>, origin: &'e Expr) -> usize {
        self.nodes.push(node);
        self.origins.push(origin);
        self.nodes.len() - 1
    }

    /// The term with these nodes, in this order.
    pub(crate) fn infer(&self, arrow: Option<&Arrow>, witnesses: &Witnesses) -> Result<Term, Error> {
        let names: HashSet<&str> =
            self.origins.iter().filter_map(|expr| Some(&**expr.witness_name()?)).collect();
        if let Some(name) = witnesses.0.keys().find(|name| !names.contains(name.as_str())) {
            return Err(Error::UnknownWitness { name: name.clone() });
        }
        let value_of = |name: &Arc<str>| witnesses.0.get(&**name).cloned();
        let graph = Graph::new(self.nodes.iter().map(|node| node.map(|&child| child, value_of)));
        Term::infer(graph.expect("a node is laid out after its children"), arrow)
            .map_err(|error| Error::Type { place: self.origins[error.node].place(), fault: error.fault })
    }

    /// The expression again, with whatever `replacement` gives in the place of a node. Other leaves are their origins.
    pub(crate) fn rebuild(&self, replacement: impl Fn(usize) -> Option<Expr>) -> Expr {
        let mut built: Vec<Expr> = Vec::with_capacity(self.nodes.len());
        for (position, (node, &origin)) in self.nodes.iter().zip(&self.origins).enumerate() {
            let expr = replacement(position).unwrap_or_else(|| match node.children() {
                [None, None] => origin.clone(),
                _ => origin.replaced_by(node.map(|&child| built[child].clone(), Arc::clone)),
            });
            built.push(expr);
        }
        built.pop().expect("an expression has a root")
    }
}
