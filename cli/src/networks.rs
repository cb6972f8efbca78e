//! What `replay` and `follow` need to know of the nodes of each network.

use bitcoin::BlockHash;
use bitcoin::constants::genesis_block;
use clap::ValueEnum;
use simval_consensus::Chain;
use simval_node::{ChainId, ChainKind};

use crate::options::{ChainArgs, Network};

impl Network {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        Self::value_variants().iter().copied()
    }

    pub(crate) fn kind(self) -> ChainKind {
        if self.bitcoin().is_some() { ChainKind::Bitcoin } else { ChainKind::Elements }
    }

    /// The node's `chain` setting, the subfolder of its data folder, and its RPC port. An Elements chain can have any
    /// name, which is then that of its subfolder too.
    pub(crate) fn node_defaults(self) -> (&'static str, &'static str, u16) {
        match self {
            Self::Main => ("main", "", 8332),
            Self::Test => ("test", "testnet3", 18332),
            Self::Testnet4 => ("testnet4", "testnet4", 48332),
            Self::Signet => ("signet", "signet", 38332),
            Self::Regtest => ("regtest", "regtest", 18443),
            Self::Liquid => ("liquidv1", "liquidv1", 7041),
            Self::LiquidTestnet => ("liquidtestnet", "liquidtestnet", 7039),
            Self::Elements => ("elementsregtest", "elementsregtest", 7040),
        }
    }

    /// `None` where that is not one for all.
    pub(crate) fn genesis(self) -> Option<BlockHash> {
        match (ChainArgs { network: Some(self), genesis: None }).chain(None) {
            Ok(Chain::Liquid { genesis }) => Some(genesis),
            _ => self.bitcoin().map(|network| genesis_block(network).block_hash()),
        }
    }
}

impl ChainArgs {
    /// The chain that was asked for. Without `--network`, that is any of Bitcoin's.
    pub(crate) fn id(&self) -> ChainId {
        ChainId::new(self.network().kind(), self.genesis.or_else(|| self.network?.genesis()))
    }

    /// What to give for `found`, which is not the chain that was asked for.
    pub(crate) fn advice_for(&self, found: ChainId) -> String {
        let public =
            Network::all().find(|network| found.genesis.is_some() && network.genesis() == found.genesis);
        let advice = match (public, found.kind, found.genesis) {
            (Some(network), ..) => format!("give --network {}", network.name()),
            (None, ChainKind::Bitcoin, _) => "leave out --network".into(),
            (None, _, Some(_)) => "give --network elements".into(),
            (None, _, None) => "give --network liquid, liquidtestnet or elements, whichever it is".into(),
        };
        if self.genesis.is_some() { advice + ", with no --genesis" } else { advice }
    }
}
