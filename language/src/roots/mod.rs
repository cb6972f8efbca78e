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

use simval_platform::Digest;

pub(crate) use annotated::annotate;
pub(crate) use commitment::commit;
pub(crate) use identity::{identify, identity_hash};
pub use tags::Tag;
pub(crate) use type_roots::{TypeRoots, extend_type_roots};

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
    pub const fn to_words(self) -> [u64; 4] {
        self.0.0
    }

    /// The inverse of [`to_words`](Self::to_words).
    pub const fn from_words(words: [u64; 4]) -> Self {
        Self(Digest(words))
    }
}
