//! Which chain a folder or a node holds.

use std::fmt;

use bitcoin::BlockHash;
use simval_consensus::Chain;

/// Whose blocks, files and RPC a node has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChainKind {
    /// Bitcoin Core's.
    #[default]
    Bitcoin,
    /// Those of Elements, which Liquid runs.
    #[cfg(feature = "liquid")]
    Elements,
}

impl ChainKind {
    pub(crate) const ALL: &[Self] = &[
        Self::Bitcoin,
        #[cfg(feature = "liquid")]
        Self::Elements,
    ];
}

/// A chain, as far as it is known. The default is any of Bitcoin's networks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChainId {
    /// Its kind.
    pub kind: ChainKind,
    /// The hash of its first block.
    pub genesis: Option<BlockHash>,
}

impl ChainId {
    /// The chain of this kind that starts with `genesis`, or any chain of this kind.
    pub fn new(kind: ChainKind, genesis: Option<BlockHash>) -> Self {
        Self { kind, genesis }
    }

    /// What the two say together, unless they contradict each other.
    pub(crate) fn and(self, other: Self) -> Option<Self> {
        let agree = self.kind == other.kind && self.genesis.zip(other.genesis).is_none_or(|(a, b)| a == b);
        agree.then(|| Self::new(self.kind, self.genesis.or(other.genesis)))
    }

    /// The rules for its spends, if enough is known.
    pub(crate) fn rules(self) -> Option<Chain> {
        match self.kind {
            ChainKind::Bitcoin => Some(Chain::Bitcoin),
            #[cfg(feature = "liquid")]
            ChainKind::Elements => self.genesis.map(simval_consensus::liquid::with_genesis),
        }
    }
}

impl fmt::Display for ChainId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.kind == ChainKind::Bitcoin { "a Bitcoin chain" } else { "an Elements chain" })?;
        self.genesis.map_or(Ok(()), |genesis| write!(f, " that starts with {genesis}"))
    }
}
