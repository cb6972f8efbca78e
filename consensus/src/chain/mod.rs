//! All that validation needs to know of a chain: its [`Rules`], and a [`View`] of its transactions.

pub(crate) mod bitcoin;
#[cfg(feature = "liquid")]
pub(crate) mod liquid;

use std::sync::LazyLock;

use ::bitcoin::Weight;
use sha2::Sha256;
use simval_jets::Jets;
use simval_language::CostWindow;
use simval_platform::{Digest, OutOfMemory};
use simval_primitives::taproot::Tags;
use simval_primitives::{Input, Malformed, Reader, ScriptSigs, TransactionEnv};

use crate::{Spend, SpendError};

/// Whose rules apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Chain {
    /// Any of Bitcoin's networks. Programs cannot tell them apart.
    Bitcoin,
    /// Liquid, or another Elements chain.
    #[cfg(feature = "liquid")]
    Liquid {
        /// The hash of its first block, which signatures cover.
        genesis: ::bitcoin::BlockHash,
    },
}

impl Chain {
    pub(crate) fn rules(self) -> &'static Rules {
        match self {
            Self::Bitcoin => &bitcoin::RULES,
            #[cfg(feature = "liquid")]
            Self::Liquid { .. } => &liquid::RULES,
        }
    }

    /// Its jets.
    #[doc(hidden)]
    pub fn jets(self) -> Result<&'static Jets, OutOfMemory> {
        (self.rules().jets)()
    }

    /// Its taproot tags.
    #[doc(hidden)]
    pub fn tags(self) -> &'static Tags {
        self.rules().tags
    }
}

/// The rules of every chain.
pub(crate) static ALL_RULES: &[&Rules] = &[
    &bitcoin::RULES,
    #[cfg(feature = "liquid")]
    &liquid::RULES,
];

/// What differs from chain to chain, but for the form of a transaction.
#[derive(Debug)]
pub(crate) struct Rules {
    pub(crate) tags: &'static LazyLock<Tags>,
    pub(crate) jets: fn() -> Result<&'static Jets, OutOfMemory>,
    /// Whether a leaf of version `0xbe` with this script makes its input a Simplicity spend.
    pub(crate) is_leaf_script: fn(&[u8]) -> bool,
    /// Checks the script and the items below it, and gives the costs that they allow.
    pub(crate) check_stack: fn(&Spend) -> Result<CostWindow, SpendError>,
    /// Passes over the header of a block.
    pub(crate) skip_header: fn(&mut Reader) -> Result<(), Malformed>,
    pub(crate) relays_before_activation: bool,
}

/// A transaction, with the output that each of its inputs spends.
pub(crate) trait View<'a>: Copy {
    fn chain(self) -> Chain;

    /// Each input, with the script of the output that it spends.
    fn inputs(self) -> impl Iterator<Item = (Input<'a>, &'a [u8])>;

    fn input_count(self) -> usize;

    fn txid(self) -> Digest;

    fn weight(self) -> Weight;

    fn environment(self, script_sigs: ScriptSigs) -> Result<TransactionEnv<'a>, OutOfMemory>;

    /// Hashes all that a verdict depends on, starting with a byte that no other chain starts with.
    fn identify(self, hasher: &mut Sha256);

    /// The first input with witness data that the chain's nodes do not relay.
    fn stray_witness(self) -> Option<usize> {
        None
    }
}
