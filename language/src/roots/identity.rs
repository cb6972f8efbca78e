//! Identity roots, which add witness values and disconnected branches to the commitment.

use simval_platform::{Digest, OutOfMemory};

use super::Roots;
use super::tags::{IVS, Tag, child_roots};
use crate::dag::Dag;
use crate::infer::Typing;
use crate::witness::Witnesses;
use crate::{JetTable, Node};

impl Roots {
    /// Turns the roots of the first `count` nodes from CMRs into IMRs, as far as no earlier call has.
    ///
    /// The two are the same wherever no witness or `disconnect` lies below, so only the other nodes are hashed again.
    pub(crate) fn identify(
        &mut self,
        count: usize,
        dag: &Dag,
        typing: &Typing,
        witnesses: &Witnesses,
        jets: &JetTable,
    ) -> Result<(), OutOfMemory> {
        let Self { digests, changed, type_roots, .. } = self;
        let rest = changed.len()..count;
        if rest.is_empty() || !dag.has_uncommitted_parts() {
            return Ok(());
        }
        let witness_types = dag.witnesses.iter().filter(|node| rest.contains(&node.index()));
        let types =
            type_roots.of(witness_types.map(|&node| typing.arrow(node).target), &typing.types, jets)?;
        changed.try_reserve_exact(rest.len())?;
        let ivs = &*IVS;
        for (id, node) in dag.iter().take(rest.end).skip(rest.start) {
            let [s, t] = child_roots(node, digests);
            let imr = match node {
                Node::Witness(witness) => {
                    let type_root = &types[typing.arrow(id).target.index()];
                    Some(ivs.identity_of_witness.compress(&witnesses.digest(witness), type_root))
                }
                Node::Disconnect(..) => Some(ivs.identity_of_disconnect.compress(s, t)),
                _ if node.children().into_iter().flatten().any(|child| changed[child.index()]) => {
                    Tag::of(node).map(|tag| ivs.commit(tag, s, t))
                }
                _ => None,
            };
            changed.push(imr.is_some());
            if let Some(imr) = imr {
                digests[id.index()] = imr;
            }
        }
        type_roots.release();
        Ok(())
    }
}

/// The IHR of an expression, from its IMR and the roots of its types.
pub(crate) fn identity_hash(imr: &Digest, source: &Digest, target: &Digest) -> Digest {
    IVS.identity.compress(&Digest::ZERO, imr).compress(source, target)
}
