//! Fingerprints of expressions, which stand in for their IMRs at a small part of the cost.
//!
//! Two nodes with one IMR have one fingerprint. The converse is likely and never relied on: anyone can make
//! fingerprints collide, and gains only that the IMRs are computed after all.

use simval_platform::{Digest, OutOfMemory, TryVec};

use crate::dag::Dag;
use crate::infer::Typing;
use crate::witness::Witnesses;
use crate::{Node, NodeId, Tag};

/// Fills `prints` with the fingerprint of each node.
///
/// Short of a collision in SHA-256, nodes with one IMR have the same combinator, equal constants or witness values, and
/// children with the same IMRs. But a hidden node can stand for the IMR of any branch. So in a program that has one, a
/// fingerprint tells nothing of what lies below a `case` or an assertion.
pub(super) fn compute(
    dag: &Dag,
    typing: &Typing,
    witnesses: &Witnesses,
    cmrs: &[Digest],
    prints: &mut Vec<u64>,
) -> Result<(), OutOfMemory> {
    prints.try_reset(dag.nodes.len())?;
    for (id, node) in dag.iter() {
        let print = match node {
            Node::Comp(s, t) | Node::Pair(s, t) => of_combinator(node, prints[s.index()], prints[t.index()]),
            Node::InjL(s) | Node::InjR(s) | Node::Take(s) | Node::Drop(s) => {
                of_combinator(node, 0, prints[s.index()])
            }
            Node::Iden | Node::Unit | Node::Word { .. } | Node::Jet(_) | Node::Hidden(_) => {
                cmrs[id.index()].0[0]
            }
            _ => rare(id, dag, typing, witnesses, prints),
        };
        prints.push(print);
    }
    Ok(())
}

/// Kept apart, so that the common nodes are told by a few tests, which the CPU guesses better than a jump.
#[inline(never)]
fn rare(id: NodeId, dag: &Dag, typing: &Typing, witnesses: &Witnesses, prints: &[u64]) -> u64 {
    match dag.nodes[id.index()] {
        Node::Witness(value) => witnesses.compact(value).fold(mix(typing.arrow(id).target.0.into(), 0), mix),
        node @ Node::Disconnect(s, t) => of_combinator(node, prints[s.index()], prints[t.index()]),
        node @ Node::Case(s, t) if !dag.has_hidden => {
            of_combinator(node, prints[s.index()], prints[t.index()])
        }
        _ => 0,
    }
}

#[inline(always)]
fn of_combinator(node: Node, s: u64, t: u64) -> u64 {
    mix(s.rotate_left(29) ^ t, Tag::of(node).map_or(0, |tag| tag as u64))
}

/// A quick hash of two words, which is no defence against chosen ones.
#[inline(always)]
pub(super) fn mix(a: u64, b: u64) -> u64 {
    let product = (a ^ b ^ 0x243f_6a88_85a3_08d3).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let hash = product ^ product >> 32;
    #[cfg(test)]
    let hash = hash & super::tests::MIXED_BITS.get();
    hash
}
