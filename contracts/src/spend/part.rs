//! The part of a graph that is left when nodes are redirected or cut off.

use std::collections::HashMap;

use simval_reference::{Graph, Node};

/// What a root reaches, numbered afresh.
pub(super) struct Part {
    pub(super) graph: Graph,
    /// The former number of each node.
    pub(super) sources: Vec<usize>,
}

impl Part {
    /// `node_at` gives the nodes by their former numbers. The error is a node that contains itself.
    pub(super) fn of(root: usize, node_at: impl Fn(usize) -> Node) -> Result<Self, usize> {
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
