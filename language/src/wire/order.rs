//! The canonical order of nodes, which gives each program one encoding.

use std::hint::select_unpredictable;

use simval_platform::{OutOfMemory, TryVec};

use crate::dag::Dag;
use crate::{Failure, NodeId, ProgramError};

/// Follows the order of a program's nodes as they are read, which spares a valid program the [`walk`].
#[derive(Default)]
pub(crate) struct Order {
    /// For each node, the least n for which a walk that enters it with 0, …, n − 1 listed goes on to list n, n + 1, …
    /// up to the node itself. If that holds for one n, it holds for every greater one.
    least: Vec<NodeId>,
}

impl Order {
    pub(super) fn restart(&mut self, nodes: usize) -> Result<(), OutOfMemory> {
        self.least.try_reset(nodes)
    }

    /// Adds the next node. Unless one of its children comes just before it, it can only list itself.
    #[inline(always)]
    pub(super) fn add(&mut self, children: [Option<NodeId>; 2]) -> Result<(), OutOfMemory> {
        let (id, least) = (NodeId(self.least.len() as u32), |node: NodeId| self.least[node.index()]);
        let least = match children {
            [Some(s), _] if s.0 + 1 == id.0 => least(s),
            // The walk lists the first child too only if the second can go on from there.
            [Some(s), Some(t)] if t.0 + 1 == id.0 => {
                select_unpredictable(least(t).0 <= s.0 + 1, least(s), least(t))
            }
            _ => id,
        };
        self.least.try_push(least)
    }

    /// Checks the order of `dag`, all of whose nodes were added.
    pub(super) fn check(&mut self, dag: &Dag) -> Result<(), Failure<ProgramError>> {
        let result = if self.holds() { Ok(()) } else { walk(dag, &mut self.least) };
        self.release();
        result
    }

    fn holds(&self) -> bool {
        self.least.last() == Some(&NodeId(0))
    }

    pub(crate) fn release(&mut self) {
        self.least.release();
    }
}

/// # Consensus
///
/// The depth-first walk from the root that takes first children first, enters no node twice and lists each node
/// after its children must list exactly 0, 1, …, N − 1.
fn walk(dag: &Dag, path: &mut Vec<NodeId>) -> Result<(), Failure<ProgramError>> {
    path.clear();
    // While the order holds, the nodes listed so far are exactly those below `next`.
    let mut next = NodeId(0);
    let mut node = dag.root();
    loop {
        let [first, second] = dag.nodes[node.index()].children();
        let unlisted = |child: &NodeId| *child >= next;
        match first.filter(unlisted).or_else(|| second.filter(unlisted)) {
            Some(child) => {
                path.try_push(node)?;
                node = child;
            }
            None if node != next => {
                return Err(ProgramError::DataOutOfOrder { found: node, expected: next }.into());
            }
            None => {
                next.0 += 1;
                let Some(parent) = path.pop() else { break };
                node = parent;
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Node;

    /// Counts the graphs that are out of order and in order, among all that add up to `more` nodes to `dag`.
    fn compare(dag: &mut Dag, order: &mut Order, more: u32, counts: &mut [u32; 2]) {
        let count = dag.nodes.len() as u32;
        let earlier = || (0..count).map(NodeId);
        let pairs = earlier().flat_map(|s| earlier().map(move |t| Node::Pair(s, t)));
        for node in [Node::Iden].into_iter().chain(earlier().map(Node::Take)).chain(pairs) {
            dag.nodes.push(node);
            order.add(node.children()).unwrap();
            assert_eq!(order.holds(), walk(dag, &mut Vec::new()).is_ok(), "{:?}", dag.nodes);
            counts[usize::from(order.holds())] += 1;
            if more > 1 {
                compare(dag, order, more - 1, counts);
            }
            dag.nodes.pop();
            order.least.pop();
        }
    }

    #[test]
    fn the_shortcut_agrees_with_the_walk_on_every_graph_of_up_to_six_nodes() {
        let mut counts = [0; 2];
        compare(&mut Dag::default(), &mut Order::default(), 6, &mut counts);
        assert!(counts.iter().all(|&count| count > 1000), "{counts:?}");
    }
}
