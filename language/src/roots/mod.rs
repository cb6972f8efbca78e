//! Merkle roots of programs and types.
//!
//! A program has one array of roots, which is rewritten in place from CMRs to IMRs to AMRs. Hidden nodes, jets and
//! words have the same root in all three, and the largest programs could not afford three arrays.

mod annotated;
mod commitment;
mod identity;
mod tags;
mod type_roots;
mod word;

use std::fmt;

use simval_platform::{Digest, OutOfMemory, TryVec};

use commitment::Window;
pub(crate) use identity::identity_hash;
pub use tags::Tag;
use type_roots::TypeRoots;
pub(crate) use type_roots::extend_type_roots;

use crate::NodeId;

/// A root for each node of a program.
#[derive(Default)]
pub(crate) struct Roots {
    digests: Vec<Digest>,
    /// Each `disconnect` in order, with its second child and that one's CMR, kept when `digests` moves on.
    disconnected: Vec<(NodeId, NodeId, Cmr)>,
    /// For each node whose root has become its IMR, whether that differs from its CMR.
    changed: Vec<bool>,
    type_roots: TypeRoots,
    window: Window,
}

impl Roots {
    pub(crate) fn reserve(&mut self, nodes: usize) -> Result<(), OutOfMemory> {
        self.digests.try_reset(nodes)
    }

    pub(crate) fn all(&self) -> &[Digest] {
        &self.digests
    }

    pub(crate) fn of(&self, node: NodeId) -> Digest {
        self.digests[node.index()]
    }

    pub(crate) fn release(&mut self) {
        self.digests.release();
        self.disconnected.release();
        self.changed.release();
        self.type_roots.release();
        self.window.clear();
    }
}

macro_rules! root {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) Digest);

        impl $name {
            /// The root with these bytes, in the order that SHA-256 emits them.
            pub fn from_bytes(bytes: [u8; 32]) -> Self {
                Self(Digest::from_bytes(&bytes))
            }

            /// The root's bytes, in the order that SHA-256 emits them.
            pub fn to_bytes(self) -> [u8; 32] {
                self.0.to_bytes()
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

root! {
    /// A commitment Merkle root: what a taproot leaf commits to. It ignores types, witness values and pruning.
    Cmr
}

root! {
    /// An identity hash: it covers an expression with its witness values and its outer types.
    Ihr
}

root! {
    /// An annotated Merkle root: it covers an expression with its witness values and all of its types.
    Amr
}

impl Cmr {
    /// The root as a value of the machine: four words, the most significant first.
    #[doc(hidden)]
    pub const fn to_words(self) -> [u64; 4] {
        self.0.0
    }

    /// The inverse of [`to_words`](Self::to_words).
    #[doc(hidden)]
    pub const fn from_words(words: [u64; 4]) -> Self {
        Self(Digest(words))
    }
}
