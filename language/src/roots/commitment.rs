//! Commitment roots, which need neither types nor witness values.

use simval_platform::{Digest, OutOfMemory, TryVec};

use super::tags::{IVS, Tag, child_roots};
use crate::dag::Dag;
use crate::{Cmr, JetTable, Node, NodeId};

/// Fills `roots` with the CMR of every node, and `disconnected` with that of the second child of each `disconnect`.
pub(crate) fn commit(
    dag: &Dag,
    jets: &JetTable,
    roots: &mut Vec<Digest>,
    disconnected: &mut Vec<(NodeId, Cmr)>,
) -> Result<(), OutOfMemory> {
    let ivs = &*IVS;
    disconnected.clear();
    roots.try_reset(dag.nodes.len())?;
    for (id, node) in dag.iter() {
        let [s, t] = child_roots(node, roots);
        let root = match node {
            Node::Hidden(root) => dag.constants.digest(root),
            Node::Jet(jet) => jets.spec(jet).cmr.0,
            Node::Word { log_bits, bits } => Cmr::of_word(log_bits, dag.constants.get(bits)).0,
            _ => Tag::of(node).map_or(Digest::ZERO, |tag| ivs.commit(tag, s, t)),
        };
        if let Node::Disconnect(..) = node {
            disconnected.try_push((id, Cmr(*t)))?;
        }
        roots.push(root);
    }
    Ok(())
}
