//! Commitment roots, which need neither types nor witness values.

use simval_platform::{Digest, OutOfMemory, TryVec};

use super::tags::{IVS, Tag, child_roots};
use crate::dag::Dag;
use crate::{Cmr, JetTable, Node};

/// Fills `roots` with the CMR of every node.
pub(crate) fn commit(dag: &Dag, jets: &JetTable, roots: &mut Vec<Digest>) -> Result<(), OutOfMemory> {
    let ivs = &*IVS;
    roots.try_reset(dag.nodes.len())?;
    for &node in &dag.nodes {
        let [s, t] = child_roots(node, roots);
        let root = match node {
            Node::Hidden(root) => dag.constants.digest(root),
            Node::Jet(jet) => jets.spec(jet).cmr.0,
            Node::Word { log_bits, bits } => Cmr::of_word(log_bits, dag.constants.get(bits)).0,
            _ => Tag::of(node).map_or(Digest::ZERO, |tag| ivs.commit(tag, s, t)),
        };
        roots.push(root);
    }
    Ok(())
}
