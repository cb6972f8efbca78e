//! Identity roots, which add witness values and disconnected branches to the commitment.

use simval_platform::{Digest, OutOfMemory, TryVec};

use super::tags::{IVS, Tag, child_roots};
use crate::Node;
use crate::dag::Dag;
use crate::infer::Typing;
use crate::witness::Witnesses;

/// Turns the CMRs in `roots`, those of the first nodes, into IMRs.
/// `type_roots` must cover the witness types; `changed` is scratch space.
///
/// The two are the same wherever no witness or `disconnect` lies below, so only the other nodes are hashed again.
pub(crate) fn identify(
    dag: &Dag,
    typing: &Typing,
    witnesses: &Witnesses,
    type_roots: &[Digest],
    roots: &mut [Digest],
    changed: &mut Vec<bool>,
) -> Result<(), OutOfMemory> {
    let ivs = &*IVS;
    changed.try_reset(roots.len())?;
    for (id, node) in dag.iter().take(roots.len()) {
        let [s, t] = child_roots(node, roots);
        let imr = match node {
            Node::Witness(witness) => {
                let (words, bits) = witnesses.compact(witness);
                let type_root = &type_roots[typing.arrow(id).target.index()];
                Some(ivs.identity_of_witness.compress(&Digest::of_bits(words, bits), type_root))
            }
            Node::Disconnect(..) => Some(ivs.identity_of_disconnect.compress(s, t)),
            _ if node.children().into_iter().flatten().any(|child| changed[child.index()]) => {
                Tag::of(node).map(|tag| ivs.commit(tag, s, t))
            }
            _ => None,
        };
        changed.push(imr.is_some());
        if let Some(imr) = imr {
            roots[id.index()] = imr;
        }
    }
    changed.release();
    Ok(())
}

/// The IHR of an expression, from its IMR and the roots of its types.
pub(crate) fn identity_hash(imr: &Digest, source: &Digest, target: &Digest) -> Digest {
    IVS.identity.compress(&Digest::ZERO, imr).compress(source, target)
}
