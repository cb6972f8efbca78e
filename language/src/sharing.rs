//! Maximal sharing: no two nodes of a program may have the same identity.

use simval_platform::{Digest, TryVec};

use crate::dag::Dag;
use crate::infer::Typing;
use crate::{DAG_LEN_MAX, Failure, Node, NodeId, ProgramError};

/// A sort key is a fingerprint of a node's identity, above this many bits of its number.
const NODE_BITS: u32 = DAG_LEN_MAX.ilog2() + 1;

/// # Consensus
///
/// The IHRs of all nodes, hidden ones included, must differ. An IHR hashes the node's IMR and both of its types, or
/// only the root that it hides. Types are interned, so comparing those parts gives the same answer without hashing.
pub(crate) fn check(
    dag: &Dag,
    typing: &Typing,
    imrs: &[Digest],
    keys: &mut Vec<u64>,
) -> Result<(), Failure<ProgramError>> {
    let node_of = |key: u64| NodeId((key % (1 << NODE_BITS)) as u32);
    let identity = |node: NodeId| {
        (imrs[node.index()], typing.arrow(node), matches!(dag.nodes[node.index()], Node::Hidden(_)))
    };

    keys.try_reset(dag.nodes.len())?;
    keys.extend(dag.iter().map(|(node, _)| {
        let arrow = typing.arrow(node);
        let types = u64::from(arrow.source.0) << 32 | u64::from(arrow.target.0);
        (imrs[node.index()].0[0] ^ types).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> NODE_BITS << NODE_BITS
            | u64::from(node.0)
    }));
    // Sorting has no bad case. Nodes that were ground to one fingerprint are only sorted once more, in full.
    keys.sort_unstable();
    let mut twins: Option<(NodeId, NodeId)> = None;
    for alike in keys.chunk_by_mut(|a, b| a >> NODE_BITS == b >> NODE_BITS).filter(|alike| alike.len() > 1) {
        alike.sort_unstable_by_key(|&key| (identity(node_of(key)), key));
        for pair in alike.windows(2) {
            let (first, second) = (node_of(pair[0]), node_of(pair[1]));
            if identity(first) == identity(second) && twins.is_none_or(|(_, earliest)| second < earliest) {
                twins = Some((first, second));
            }
        }
    }
    keys.release();
    twins.map_or(Ok(()), |(first, second)| Err(ProgramError::Unshared { first, second }.into()))
}
