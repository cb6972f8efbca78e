//! Commitment roots, which need neither types nor witness values.

use simval_platform::{Digest, OutOfMemory, TryVec};

use super::Roots;
use super::tags::{IVS, Tag, child_roots};
use crate::dag::Pool;
use crate::{Cmr, JetTable, Node, NodeId};

impl Roots {
    /// Adds the CMR of the next node.
    #[inline(always)]
    pub(crate) fn commit(
        &mut self,
        node: Node,
        constants: &Pool,
        jets: &JetTable,
    ) -> Result<(), OutOfMemory> {
        let [s, t] = child_roots(node, &self.digests);
        let root = match node {
            Node::Hidden(root) => constants.digest(root),
            Node::Jet(jet) => jets.spec(jet).cmr.0,
            Node::Word { log_bits, bits } => Cmr::of_word(log_bits, constants.get(bits)).0,
            _ => Tag::of(node).map_or(Digest::ZERO, |tag| IVS.commit(tag, s, t)),
        };
        if let Node::Disconnect(..) = node {
            self.disconnected.try_push((NodeId(self.digests.len() as u32), Cmr(*t)))?;
        }
        self.digests.try_push(root)
    }

    /// The CMR of the second child of `node`, if that is a `disconnect`.
    pub(crate) fn disconnected_cmr(&self, node: NodeId) -> Option<Cmr> {
        let found = self.disconnected.binary_search_by_key(&node, |&(id, _)| id).ok()?;
        Some(self.disconnected[found].1)
    }
}
