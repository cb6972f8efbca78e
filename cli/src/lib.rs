//! The `simval` command. It is a library only so that its parsers can be fuzzed: depend on `simval-consensus` instead.

mod explain;
mod follow;
mod input;
mod inspect;
mod profile;
mod replay;
mod report;
mod show;
mod terminal;
mod verify;

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

#[doc(hidden)]
pub use crate::input::count_records;
use crate::terminal::{Error, Status};

const EXAMPLES: &str = "\
Examples:
  simval verify spends.jsonl
  bitcoin-cli getblock HASH 3 | simval verify -
  simval explain --trace spend.psbt
  simval inspect --program af8040 --witness 80
  simval replay ~/.bitcoin/signet/blocks

Exit status: 0 nothing is invalid, 1 something is, 2 something could not be read or decided, 3 refused by --policy.";

/// Validates Simplicity spends on Bitcoin, and says why one fails.
#[derive(Parser)]
#[command(name = "simval", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Verify(verify::Args),
    Explain(explain::Args),
    Inspect(inspect::Args),
    Replay(replay::Args),
    Follow(follow::Args),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(simval completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// The options of every command that validates.
#[derive(clap::Args)]
struct Validation {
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
struct Rules {
    /// Show programs an empty scriptSig for every input, as some nodes do
    #[arg(long)]
    empty_script_sigs: bool,
}

impl Rules {
    fn options(&self) -> simval_consensus::Options {
        let mut options = simval_consensus::Options::default();
        if self.empty_script_sigs {
            options.script_sigs = simval_consensus::ScriptSigs::Empty;
        }
        options
    }
}

impl Validation {
    /// Sets up the thread pool, with this thread as one of its members.
    fn start(&self) -> Result<simval_consensus::Options, Error> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, NonZeroUsize::get));
        pool.use_current_thread()
            .build_global()
            .map_err(|error| Error::Message(format!("cannot start threads: {error}")))?;
        let mut options = self.rules.options();
        options.batching = !self.no_batch;
        Ok(options)
    }
}

#[doc(hidden)]
pub fn main() -> ExitCode {
    let mut status = Status::Clean;
    let outcome = match Cli::parse().command {
        Command::Verify(args) => verify::run(&args, &mut status),
        Command::Replay(args) => replay::run(&args, &mut status),
        Command::Follow(args) => follow::run(&args, &mut status),
        Command::Explain(args) => explain::run(&args, &mut status),
        Command::Inspect(args) => inspect::run(&args, &mut status),
        Command::Completions { shell } => completions(shell),
    };
    match outcome {
        Ok(()) => {}
        // The reader has seen all that it wants.
        Err(Error::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {}
        Err(error) => {
            terminal::complain(&error);
            status.raise(Status::Unjudged);
        }
    }
    status.into()
}

fn completions(shell: clap_complete::Shell) -> Result<(), Error> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "simval", &mut script);
    Ok(io::stdout().write_all(&script)?)
}
