//! The nodes of a specimen's graph: Simplicity's combinators, and a few that stand for many of them.

use serde::{Deserialize, Serialize};

/// A place in a specimen's list of genes.
pub(crate) type Id = usize;

/// Each use of `Iden` and `Unit` gets a node of its own, so that they fit any type. Any other gene is one shared node.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Gene {
    Iden,
    Unit,
    Hidden,
    Word {
        log_bits: u8,
        seed: u16,
    },
    Witness(Fill),
    Jet(String),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
    /// Runs an expression, and then gives a witness of the type of its result.
    WitnessLike(Id, Fill),
    /// An expression many times over. The count is what scales a specimen up.
    Many(Many, Id, u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Unary {
    InjL,
    InjR,
    Take,
    Drop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Binary {
    Comp,
    Pair,
    Case,
    Disconnect,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Many {
    /// One shared node, paired with itself: few nodes, many runs and a wide result.
    Doubled,
    /// One shared node, composed with itself.
    Looped,
    /// Separate nodes that differ in their words and witnesses, paired.
    Copied,
    /// Under that many layers of one combinator.
    Nested(Unary),
    /// Under that many layers of one combinator, each with this other child, which comes first or second.
    Chained { by: Binary, other: Id, is_first: bool },
}

/// The compact bits of a witness.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Fill {
    /// Random bits, of which about `ones` in 16 are set.
    Random { ones: u8, seed: u16 },
    /// An input for this jet, which is mostly one that it accepts.
    ForJet { name: String, seed: u16 },
}

impl Gene {
    pub(crate) fn children_mut(&mut self) -> impl Iterator<Item = &mut Id> {
        let children = match self {
            Self::Binary(_, s, t) | Self::Many(Many::Chained { other: t, .. }, s, _) => [Some(s), Some(t)],
            Self::Unary(_, s) | Self::WitnessLike(s, _) | Self::Many(_, s, _) => [Some(s), None],
            Self::Iden | Self::Unit | Self::Hidden | Self::Word { .. } | Self::Witness(_) | Self::Jet(_) => {
                [None, None]
            }
        };
        children.into_iter().flatten()
    }
}
