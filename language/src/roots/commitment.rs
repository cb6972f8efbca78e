//! Commitment roots, which need neither types nor witness values.
//!
//! Two compressions take hardly longer than one, but a node's root has to wait for its children's, and most nodes
//! follow one of their children directly. So nodes wait in a window, and are then hashed by their *height* in it, the
//! lowest first: those of one height are independent. [`Tag::commit`] is the plain rule for one node.

use simval_platform::work::{Work, count};
use simval_platform::{Compression, Digest, OutOfMemory, TryVec};

use super::Roots;
use super::tags::{IVS, Ivs, Tag};
use super::word::{commit_words, word_tree};
use crate::dag::{Dag, Pool};
use crate::{Cmr, JetTable, Node, NodeId};

/// A window has this many nodes, whose roots fit a core's own cache.
const WINDOW: usize = 1 << 12;

/// Ends a list of nodes.
const END: u16 = u16::MAX;

/// A node that waits for its compression. Until then its root is zero, so it can stand for a half that is zero.
#[derive(Clone, Copy)]
struct Waiting {
    tag: Tag,
    halves: [NodeId; 2],
    height: u16,
    /// The next node of the same height.
    next: u16,
}

/// A leaf, which has its root already.
const DONE: Waiting = Waiting { tag: Tag::Iden, halves: [NodeId(0); 2], height: 0, next: END };

/// The last nodes, which are numbered from the first of them.
#[derive(Default)]
pub(super) struct Window {
    nodes: Vec<Waiting>,
    /// For each height from 1 on, the first node of its list.
    lists: Vec<u16>,
    /// A word that waits for a second one, with the logarithm of its size. Until then its root is that of its tree.
    word: Option<(NodeId, u8)>,
    /// The window before this one was almost a chain, which has no use for a second lane. So each node is hashed as it
    /// comes, and the CPU reads the next meanwhile.
    is_eager: bool,
}

impl Window {
    pub(super) fn clear(&mut self) {
        self.nodes.clear();
        self.lists.clear();
        (self.word, self.is_eager) = (None, false);
    }
}

impl Roots {
    /// Computes the CMRs of a program that was decoded without them.
    pub(crate) fn commit_all(&mut self, dag: &Dag, jets: &JetTable) -> Result<(), OutOfMemory> {
        self.reserve(dag.nodes.len())?;
        dag.nodes.iter().try_for_each(|&node| self.commit(node, &dag.constants, jets))?;
        self.finish_commitment();
        Ok(())
    }

    /// Adds the next node. Its CMR is known once [`finish_commitment`](Self::finish_commitment) has been called.
    #[inline(always)]
    pub(crate) fn commit(
        &mut self,
        node: Node,
        constants: &Pool,
        jets: &JetTable,
    ) -> Result<(), OutOfMemory> {
        match node {
            Node::Comp(s, t) => self.commit_binary(Tag::Comp, s, t),
            Node::Pair(s, t) => self.commit_binary(Tag::Pair, s, t),
            Node::Case(s, t) | Node::AssertL(s, t) | Node::AssertR(s, t) => {
                self.commit_binary(Tag::Case, s, t)
            }
            Node::InjL(s) => self.commit_unary(Tag::InjL, s),
            Node::InjR(s) => self.commit_unary(Tag::InjR, s),
            Node::Take(s) => self.commit_unary(Tag::Take, s),
            Node::Drop(s) => self.commit_unary(Tag::Drop, s),
            Node::Disconnect(s, t) => {
                self.disconnected.try_push((self.next_id(), t, Cmr(Digest::ZERO)))?;
                self.commit_unary(Tag::Disconnect, s)
            }
            Node::Iden => self.commit_leaf(Tag::Iden),
            Node::Unit => self.commit_leaf(Tag::Unit),
            Node::Witness(_) => self.commit_leaf(Tag::Witness),
            Node::Hidden(root) => self.add(constants.digest(root), DONE),
            Node::Jet(jet) => self.add(jets.spec(jet).cmr.0, DONE),
            Node::Word { log_bits, bits } => self.add_word(log_bits, constants.get(bits)),
        }
    }

    /// [`commit`](Self::commit), for a combinator that commits to two children.
    #[inline(always)]
    pub(crate) fn commit_binary(&mut self, tag: Tag, s: NodeId, t: NodeId) -> Result<(), OutOfMemory> {
        self.add_waiting(tag, [s, t], self.height(s).max(self.height(t)))
    }

    /// [`commit`](Self::commit), for a combinator that commits to one child.
    #[inline(always)]
    pub(crate) fn commit_unary(&mut self, tag: Tag, s: NodeId) -> Result<(), OutOfMemory> {
        self.add_waiting(tag, [self.next_id(), s], self.height(s))
    }

    /// [`commit`](Self::commit), for a combinator without children.
    #[inline(always)]
    pub(crate) fn commit_leaf(&mut self, tag: Tag) -> Result<(), OutOfMemory> {
        self.add(*IVS.commitment(tag), DONE)
    }

    /// Hashes the nodes that still wait.
    pub(crate) fn finish_commitment(&mut self) {
        count(Work::CommittedNode, self.digests.len());
        self.close_window();
        for (_, second_child, cmr) in &mut self.disconnected {
            *cmr = Cmr(self.digests[second_child.index()]);
        }
    }

    /// The CMR of the second child of `node`, if that is a `disconnect`.
    pub(crate) fn disconnected_cmr(&self, node: NodeId) -> Option<Cmr> {
        let found = self.disconnected.binary_search_by_key(&node, |&(id, ..)| id).ok()?;
        Some(self.disconnected[found].2)
    }

    #[inline(always)]
    fn next_id(&self) -> NodeId {
        NodeId(self.digests.len() as u32)
    }

    #[inline(always)]
    fn height(&self, node: NodeId) -> u16 {
        let start = self.digests.len() - self.window.nodes.len();
        self.window.nodes.get(node.index().wrapping_sub(start)).map_or(0, |node| node.height)
    }

    #[inline(always)]
    fn add(&mut self, root: Digest, node: Waiting) -> Result<(), OutOfMemory> {
        self.digests.try_push(root)?;
        self.window.nodes.try_push(node)?;
        if self.window.nodes.len() == WINDOW {
            self.close_window();
        }
        Ok(())
    }

    #[inline(always)]
    fn add_waiting(&mut self, tag: Tag, halves: [NodeId; 2], below: u16) -> Result<(), OutOfMemory> {
        let Window { nodes, lists, .. } = &mut self.window;
        if lists.len() == usize::from(below) {
            lists.try_push(END)?;
        }
        let next = std::mem::replace(&mut lists[usize::from(below)], nodes.len() as u16);
        let root = if self.window.is_eager {
            let [left, right] = halves.map(|half| self.digests.get(half.index()).unwrap_or(&Digest::ZERO));
            IVS.commitment(tag).compress(left, right)
        } else {
            Digest::ZERO
        };
        self.add(root, Waiting { tag, halves, height: below + 1, next })
    }

    #[inline(never)]
    fn add_word(&mut self, log_bits: u8, words: &[u64]) -> Result<(), OutOfMemory> {
        if self.window.is_eager {
            return self.add(Cmr::of_word(log_bits, words).0, DONE);
        }
        let (id, tree) = (self.next_id(), word_tree(log_bits, words));
        let Some((other_id, other_log_bits)) = self.window.word.take() else {
            self.window.word = Some((id, log_bits));
            return self.add(tree, DONE);
        };
        let [root, other_root] = commit_words([(log_bits, tree), (other_log_bits, self.of(other_id))]);
        self.digests[other_id.index()] = other_root;
        self.add(root, DONE)
    }

    #[inline(never)]
    fn close_window(&mut self) {
        if !self.window.is_eager {
            self.hash_window();
        }
        let is_chain = self.window.lists.len() > WINDOW / 4 * 3;
        self.window.clear();
        self.window.is_eager = is_chain;
    }

    /// Hashes the nodes that wait, two at a time unless the second is a parent of the first.
    fn hash_window(&mut self) {
        if let Some((id, log_bits)) = self.window.word {
            [self.digests[id.index()], _] = commit_words([(log_bits, self.of(id)); 2]);
        }
        let (Window { nodes, lists, .. }, digests, ivs) = (&self.window, &mut self.digests[..], &*IVS);
        let start = digests.len() - nodes.len();
        let hash_alone = |digests: &mut [Digest], (id, node): (usize, &Waiting)| {
            let (iv, left, right) = node.compression(ivs, digests);
            digests[id] = iv.compress(left, right);
        };
        let mut held: Option<(usize, &Waiting)> = None;
        for mut at in lists.iter().copied() {
            while let Some(node) = nodes.get(usize::from(at)) {
                let id = start + usize::from(at);
                at = node.next;
                let Some((other_id, other)) = held.replace((id, node)) else { continue };
                if node.halves.contains(&NodeId(other_id as u32)) {
                    hash_alone(digests, (other_id, other));
                } else {
                    [digests[other_id], digests[id]] = Digest::compress_two([
                        other.compression(ivs, digests),
                        node.compression(ivs, digests),
                    ]);
                    held = None;
                }
            }
        }
        held.into_iter().for_each(|last| hash_alone(digests, last));
    }
}

impl Waiting {
    #[inline(always)]
    fn compression<'a>(&self, ivs: &'a Ivs, digests: &'a [Digest]) -> Compression<'a> {
        (ivs.commitment(self.tag), &digests[self.halves[0].index()], &digests[self.halves[1].index()])
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn every_node_gets_the_root_of_the_plain_rule_in_bushes_and_in_chains() {
        let (mut rng, jets, mut dag) =
            (ChaCha8Rng::seed_from_u64(1), JetTable::new([]).unwrap(), Dag::default());
        let (mut roots, mut plain, mut windows) = (Roots::default(), Vec::<Cmr>::new(), [0; 2]);
        for id in 0..(6 * WINDOW + 77) as u32 {
            let (is_chain, any) = (id as usize / WINDOW % 3 == 1, NodeId(rng.random_range(0..id.max(1))));
            let near = NodeId(id.saturating_sub(if is_chain { 1 } else { rng.random_range(1..5) }));
            let node = match rng.random_range(0..7) {
                _ if id == 0 => Node::Iden,
                0 if !is_chain => {
                    let (bits, words) = dag.constants.add(64).unwrap();
                    words[0] = rng.random();
                    Node::Word { log_bits: rng.random_range(0..7), bits }
                }
                1 => Node::Comp(any, near),
                2 => Node::Pair(near, any),
                3 => Node::Disconnect(near, any),
                4 => Node::Case(near, near),
                _ => Node::Drop(near),
            };
            let [s, t] =
                node.children().map(|child| child.map_or(Cmr(Digest::ZERO), |child| plain[child.index()]));
            plain.push(match node {
                Node::Word { log_bits, bits } => Cmr::of_word(log_bits, dag.constants.get(bits)),
                _ => Tag::of(node).unwrap().commit(s, t),
            });
            dag.nodes.push(node);
            windows[usize::from(roots.window.is_eager)] += usize::from(roots.window.nodes.is_empty());
            roots.commit(node, &dag.constants, &jets).unwrap();
        }
        roots.finish_commitment();
        assert_eq!(windows, [5, 2]);
        for (id, node) in dag.iter() {
            let second = if let Node::Disconnect(_, t) = node { Some(plain[t.index()]) } else { None };
            assert_eq!((Cmr(roots.of(id)), roots.disconnected_cmr(id)), (plain[id.index()], second), "{id}");
        }
    }
}
