//! The options that several commands share.

use std::num::NonZeroUsize;

use bitcoin::BlockHash;
use bitcoin::hashes::Hash;
use simval_consensus::{Chain, Curve, Options, ScriptSigs, liquid};

use crate::terminal::Error;

/// The options of every command that validates.
#[derive(clap::Args)]
pub(crate) struct Validation {
    /// Use this many threads [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Check each signature and commitment alone; the results are the same
    #[arg(long)]
    no_batch: bool,
    #[command(flatten)]
    rules: Rules,
}

/// The choices of how the consensus rules are read and checked.
#[derive(clap::Args)]
pub(crate) struct Rules {
    /// Show programs an empty scriptSig for every input, as some nodes do
    #[arg(long)]
    empty_script_sigs: bool,
    /// Let libsecp256k1 decide every signature and commitment; it is slower, and the results are the same
    #[arg(long)]
    libsecp256k1: bool,
}

impl Rules {
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        if self.empty_script_sigs {
            options.script_sigs = ScriptSigs::Empty;
        }
        if self.libsecp256k1 {
            options.curve = Curve::Libsecp256k1;
        }
        options
    }
}

impl Validation {
    /// Sets up the thread pool, with this thread as one of its members.
    pub(crate) fn start(&self) -> Result<Options, Error> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, NonZeroUsize::get));
        pool.use_current_thread()
            .build_global()
            .map_err(|error| Error::Message(format!("cannot start threads: {error}")))?;
        let mut options = self.rules.options();
        options.batching = !self.no_batch;
        Ok(options)
    }
}

pub(crate) const NO_GENESIS: &str = "signatures cover the chain's genesis hash, and none is stated: give --genesis HASH, from `getblockhash 0`";

/// The options that choose a chain.
#[derive(Clone, Copy, Default, clap::Args)]
pub(crate) struct ChainArgs {
    /// The network; `elements` is any Elements chain, known by its genesis hash [default: main]
    #[arg(long, value_enum)]
    pub(crate) network: Option<Network>,
    /// With --network elements: the hash of the chain's first block, where the input does not state it
    #[arg(long, value_name = "HASH")]
    pub(crate) genesis: Option<BlockHash>,
}

impl ChainArgs {
    pub(crate) fn network(&self) -> Network {
        self.network.unwrap_or(Network::Main)
    }

    /// Refuses a `--genesis` that the network has no use for.
    pub(crate) fn check(&self) -> Result<(), Error> {
        match (self.genesis, self.network()) {
            (None, _) | (_, Network::Elements) => Ok(()),
            (Some(_), network) if network.bitcoin().is_some() => {
                Err(Error::of("--genesis needs --network elements"))
            }
            (genesis, _) => self.chain(genesis).map(drop).map_err(Error::Message),
        }
    }

    /// A chain with the network's jets, tags and forms, for work that no genesis hash enters.
    pub(crate) fn any_chain(&self) -> Chain {
        self.chain(None).unwrap_or_else(|_| liquid::with_genesis(BlockHash::all_zeros()))
    }

    /// The chain of an input. `stated` is the genesis hash that the input gives, if any; Bitcoin has no use for it.
    pub(crate) fn chain(&self, stated: Option<BlockHash>) -> Result<Chain, String> {
        let known = match self.network() {
            Network::Liquid => liquid::mainnet(),
            Network::LiquidTestnet => liquid::testnet(),
            Network::Elements => {
                return Ok(liquid::with_genesis(stated.or(self.genesis).ok_or(NO_GENESIS)?));
            }
            _ => return Ok(Chain::Bitcoin),
        };
        match stated {
            Some(genesis) if liquid::with_genesis(genesis) != known => Err(format!(
                "the genesis hash {genesis} is not that of {}: give --network elements",
                self.network().name()
            )),
            _ => Ok(known),
        }
    }
}

/// A network. Bitcoin's have the names that the node's `-chain` setting gives them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Network {
    #[value(aliases = ["bitcoin", "mainnet"])]
    Main,
    #[value(aliases = ["testnet", "testnet3"])]
    Test,
    Testnet4,
    Signet,
    Regtest,
    #[value(alias = "liquidv1")]
    Liquid,
    #[value(name = "liquidtestnet")]
    LiquidTestnet,
    #[value(alias = "elementsregtest")]
    Elements,
}

impl Network {
    /// `None` for an Elements chain.
    pub(crate) fn bitcoin(self) -> Option<bitcoin::Network> {
        Some(match self {
            Self::Main => bitcoin::Network::Bitcoin,
            Self::Test => bitcoin::Network::Testnet,
            Self::Testnet4 => bitcoin::Network::Testnet4,
            Self::Signet => bitcoin::Network::Signet,
            Self::Regtest => bitcoin::Network::Regtest,
            Self::Liquid | Self::LiquidTestnet | Self::Elements => return None,
        })
    }

    /// Its value of `--network`.
    pub(crate) fn name(self) -> String {
        clap::ValueEnum::to_possible_value(&self).map(|value| value.get_name().into()).unwrap_or_default()
    }
}
