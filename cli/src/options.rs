//! The options that several commands share.

use std::num::NonZeroUsize;

use simval_consensus::{Options, ScriptSigs};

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

/// The choices among readings of the consensus rules.
#[derive(clap::Args)]
pub(crate) struct Rules {
    /// Show programs an empty scriptSig for every input, as some nodes do
    #[arg(long)]
    empty_script_sigs: bool,
}

impl Rules {
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        if self.empty_script_sigs {
            options.script_sigs = ScriptSigs::Empty;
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

/// A network, by the name that the node's `-chain` setting gives it.
#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Network {
    #[value(aliases = ["bitcoin", "mainnet"])]
    Main,
    #[value(aliases = ["testnet", "testnet3"])]
    Test,
    Testnet4,
    Signet,
    Regtest,
}

impl From<Network> for bitcoin::Network {
    fn from(network: Network) -> Self {
        match network {
            Network::Main => Self::Bitcoin,
            Network::Test => Self::Testnet,
            Network::Testnet4 => Self::Testnet4,
            Network::Signet => Self::Signet,
            Network::Regtest => Self::Regtest,
        }
    }
}
