//! Making one node of several that collide.

use std::collections::HashSet;

use simval_reference::{Combinator, Graph, Node, Term, descend};

use super::part::Part;

/// Hands the work of colliding nodes of the pruned `term` to one node of the unpruned graph.
pub(super) struct Merger<'a> {
    nodes: Vec<Node>,
    /// For each unpruned node, the one that does its work from now on.
    successors: Vec<usize>,
    term: &'a Term,
    /// For each node of `term`, the unpruned one.
    sources: &'a [usize],
    covered: HashSet<(usize, usize)>,
}

impl<'a> Merger<'a> {
    pub(super) fn new(whole: &Graph, term: &'a Term, sources: &'a [usize]) -> Self {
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
    pub(super) fn merge(mut self, groups: &[Vec<usize>]) -> Result<Part, usize> {
        for group in groups {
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
