//! The canonical order of nodes, which gives each program one encoding.

use simval_platform::TryVec;

use crate::dag::Dag;
use crate::{Failure, NodeId, ProgramError};

/// # Consensus
///
/// The depth-first walk from the root that takes first children first, enters no node twice and lists each node
/// after its children must list exactly 0, 1, …, N − 1.
pub(super) fn check_canonical_order(dag: &Dag, path: &mut Vec<NodeId>) -> Result<(), Failure<ProgramError>> {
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
    path.release();
    Ok(())
}
