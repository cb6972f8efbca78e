//! The program graph: a flat array of nodes that name their children by index.

use std::fmt;

use simval_platform::{Digest, OutOfMemory, TryVec};

use crate::JetId;

/// A node's position in its program, counted from 0 as on the wire. The root is the last node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub u32);

impl NodeId {
    /// The position, as an index into arrays that have an entry for each node.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for NodeId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "node {}", self.0)
    }
}

/// Where a bit string starts in a program's pool of constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Constant(u32);

/// A witness node's rank among the witness nodes of its program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WitnessId(pub(crate) u32);

/// One combinator. The set is fixed by consensus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    /// Returns its input.
    Iden,
    /// Returns `()`.
    Unit,
    /// Tags its child's result as left.
    InjL(NodeId),
    /// Tags its child's result as right.
    InjR(NodeId),
    /// Applies its child to the first half of its input.
    Take(NodeId),
    /// Applies its child to the second half of its input.
    Drop(NodeId),
    /// Applies its second child to the result of its first.
    Comp(NodeId, NodeId),
    /// Chooses a child by the tag of its input's first half.
    Case(NodeId, NodeId),
    /// A `case` whose second child is hidden.
    AssertL(NodeId, NodeId),
    /// A `case` whose first child is hidden.
    AssertR(NodeId, NodeId),
    /// Applies both children to its input.
    Pair(NodeId, NodeId),
    /// Hands its first child the CMR of its second, which the commitment leaves open.
    Disconnect(NodeId, NodeId),
    /// Returns a value given at spending time.
    Witness(WitnessId),
    /// Returns a constant.
    Word {
        /// The constant has 2^`log_bits` bits.
        log_bits: u8,
        /// The constant.
        bits: Constant,
    },
    /// A native function.
    Jet(JetId),
    /// The 256-bit root of a pruned branch.
    Hidden(Constant),
}

impl Node {
    /// The first and second child, where there is one.
    #[inline]
    pub fn children(self) -> [Option<NodeId>; 2] {
        match self {
            Self::Iden
            | Self::Unit
            | Self::Witness(_)
            | Self::Word { .. }
            | Self::Jet(_)
            | Self::Hidden(_) => [None, None],
            Self::InjL(s) | Self::InjR(s) | Self::Take(s) | Self::Drop(s) => [Some(s), None],
            Self::Comp(s, t)
            | Self::Case(s, t)
            | Self::AssertL(s, t)
            | Self::AssertR(s, t)
            | Self::Pair(s, t)
            | Self::Disconnect(s, t) => [Some(s), Some(t)],
        }
    }

    /// The combinator's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Iden => "iden",
            Self::Unit => "unit",
            Self::InjL(_) => "injl",
            Self::InjR(_) => "injr",
            Self::Take(_) => "take",
            Self::Drop(_) => "drop",
            Self::Comp(..) => "comp",
            Self::Case(..) => "case",
            Self::AssertL(..) => "assertl",
            Self::AssertR(..) => "assertr",
            Self::Pair(..) => "pair",
            Self::Disconnect(..) => "disconnect",
            Self::Witness(_) => "witness",
            Self::Word { .. } => "word",
            Self::Jet(_) => "jet",
            Self::Hidden(_) => "hidden",
        }
    }
}

/// Bit strings, each starting on a word boundary.
#[derive(Default)]
pub(crate) struct Pool(Vec<u64>);

impl Pool {
    /// Makes room for a string of `bits` bits.
    #[inline]
    pub(crate) fn add(&mut self, bits: usize) -> Result<(Constant, &mut [u64]), OutOfMemory> {
        let start = self.0.len();
        let constant = Constant(u32::try_from(start).map_err(|_| OutOfMemory)?);
        self.0.try_resize(start + bits.div_ceil(64), 0)?;
        Ok((constant, &mut self.0[start..]))
    }

    /// The words from the start of `constant` on.
    #[inline]
    pub(crate) fn get(&self, constant: Constant) -> &[u64] {
        &self.0[constant.0 as usize..]
    }

    #[cfg(test)]
    pub(crate) fn set(&mut self, constant: Constant, words: &[u64]) {
        self.0[constant.0 as usize..][..words.len()].copy_from_slice(words);
    }

    #[inline]
    pub(crate) fn digest(&self, constant: Constant) -> Digest {
        let words = self.get(constant);
        Digest([words[0], words[1], words[2], words[3]])
    }

    pub(crate) fn release(&mut self) {
        self.0.release();
    }
}

/// A decoded program.
#[derive(Default)]
pub(crate) struct Dag {
    pub(crate) nodes: Vec<Node>,
    /// The bits of words and hidden nodes.
    pub(crate) constants: Pool,
    /// The witness nodes, in order.
    pub(crate) witnesses: Vec<NodeId>,
    /// The `case` nodes with no hidden child, in order.
    pub(crate) cases: Vec<NodeId>,
    pub(crate) has_hidden: bool,
    pub(crate) has_disconnect: bool,
}

impl Dag {
    /// Decoding refuses a program without nodes.
    #[inline]
    pub(crate) fn root(&self) -> NodeId {
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// Whether the IMR of some node differs from its CMR.
    pub(crate) fn has_uncommitted_parts(&self) -> bool {
        !self.witnesses.is_empty() || self.has_disconnect
    }

    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = (NodeId, Node)> {
        self.nodes.iter().enumerate().map(|(index, &node)| (NodeId(index as u32), node))
    }

    pub(crate) fn release(&mut self) {
        self.nodes.release();
        self.constants.release();
        self.witnesses.release();
        self.cases.release();
        (self.has_hidden, self.has_disconnect) = (false, false);
    }
}
