//! The tagged midstates that Merkle roots start from.

use std::sync::LazyLock;

use simval_platform::Digest;

use crate::{Cmr, Node};

/// A combinator, as far as Merkle roots tell them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each is the combinator of that name")]
pub enum Tag {
    Iden,
    Unit,
    InjL,
    InjR,
    Take,
    Drop,
    Comp,
    Case,
    AssertL,
    AssertR,
    Pair,
    Disconnect,
    Witness,
    Fail,
}

/// In the order of [`Tag`].
const NAMES: [&str; 14] = [
    "iden",
    "unit",
    "injl",
    "injr",
    "take",
    "drop",
    "comp",
    "case",
    "assertl",
    "assertr",
    "pair",
    "disconnect",
    "witness",
    "fail",
];

impl Tag {
    /// Jets, words and hidden nodes have none.
    #[inline]
    pub(crate) fn of(node: Node) -> Option<Self> {
        Some(match node {
            Node::Iden => Self::Iden,
            Node::Unit => Self::Unit,
            Node::InjL(_) => Self::InjL,
            Node::InjR(_) => Self::InjR,
            Node::Take(_) => Self::Take,
            Node::Drop(_) => Self::Drop,
            Node::Comp(..) => Self::Comp,
            Node::Case(..) => Self::Case,
            Node::AssertL(..) => Self::AssertL,
            Node::AssertR(..) => Self::AssertR,
            Node::Pair(..) => Self::Pair,
            Node::Disconnect(..) => Self::Disconnect,
            Node::Witness(_) => Self::Witness,
            Node::Word { .. } | Node::Jet(_) | Node::Hidden(_) => return None,
        })
    }

    /// The CMR of this combinator over children with the CMRs `s` and `t`.
    ///
    /// Children that it lacks or does not commit to are ignored. For `fail` they are the halves of its entropy.
    pub fn commit(self, s: Cmr, t: Cmr) -> Cmr {
        Cmr(IVS.commit(self, &s.0, &t.0))
    }
}

pub(super) struct Ivs {
    commitment: [Digest; NAMES.len()],
    pub(super) annotated: [Digest; NAMES.len()],
    pub(super) unit_type: Digest,
    pub(super) sum_type: Digest,
    pub(super) product_type: Digest,
    pub(super) identity_of_disconnect: Digest,
    pub(super) identity_of_witness: Digest,
    pub(super) identity: Digest,
    pub(super) jet: Digest,
}

pub(super) static IVS: LazyLock<Ivs> = LazyLock::new(|| {
    // The parts of a tag follow "Simplicity", each after the byte 0x1f. Joining them here needs no allocation.
    let iv = |parts: &[&str]| {
        let (mut tag, mut len) = ([0x1f; 40], 0);
        for part in ["Simplicity"].iter().chain(parts) {
            tag[len..][..part.len()].copy_from_slice(part.as_bytes());
            len += part.len() + 1;
        }
        Digest::tag(&tag[..len - 1])
    };
    Ivs {
        // An assertion commits as the `case` that it was pruned from.
        commitment: NAMES
            .map(|name| iv(&["Commitment", if name.starts_with("assert") { "case" } else { name }])),
        annotated: NAMES.map(|name| iv(&["Annotated", name])),
        unit_type: iv(&["Type", "unit"]),
        sum_type: iv(&["Type", "sum"]),
        product_type: iv(&["Type", "prod"]),
        identity_of_disconnect: iv(&["Identity", "disconnect"]),
        identity_of_witness: iv(&["Identity", "witness"]),
        identity: iv(&["Identity"]),
        jet: iv(&["Jet"]),
    }
});

impl Ivs {
    /// Where the CMR of a combinator starts. For one without children, that is its CMR.
    #[inline(always)]
    pub(super) fn commitment(&self, tag: Tag) -> &Digest {
        &self.commitment[tag as usize]
    }

    /// The roots of two `pair`s, each over its two children.
    #[inline(always)]
    pub(super) fn commit_pairs(&self, [a, b, c, d]: [&Digest; 4]) -> [Digest; 2] {
        let iv = self.commitment(Tag::Pair);
        Digest::compress_two([(iv, a, b), (iv, c, d)])
    }

    #[inline(always)]
    pub(super) fn commit(&self, tag: Tag, s: &Digest, t: &Digest) -> Digest {
        let iv = self.commitment(tag);
        match tag {
            Tag::Iden | Tag::Unit | Tag::Witness => *iv,
            Tag::InjL | Tag::InjR | Tag::Take | Tag::Drop | Tag::Disconnect => iv.compress(&Digest::ZERO, s),
            Tag::Comp | Tag::Case | Tag::AssertL | Tag::AssertR | Tag::Pair | Tag::Fail => iv.compress(s, t),
        }
    }
}

/// The roots of a node's children, with zeros for those that it lacks.
#[inline]
pub(super) fn child_roots(node: Node, roots: &[Digest]) -> [&Digest; 2] {
    node.children().map(|child| child.map_or(&Digest::ZERO, |child| &roots[child.index()]))
}
