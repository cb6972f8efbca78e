//! The `simval` command.

mod explain;
mod findings;
mod follow;
mod input;
mod inspect;
mod networks;
mod options;
mod program;
mod replay;
mod report;
mod spend;
mod terminal;
mod tree;
mod verify;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::terminal::{Error, Status};

const EXAMPLES: &str = "\
Examples:
  simval verify spends.jsonl
  bitcoin-cli getblock HASH 3 | simval verify -
  simval verify --network liquid spend.pset
  simval explain --trace spend.psbt
  simval inspect --program af8040 --witness 80
  simval finish --program @contract.json spend.psbt
  simval replay ~/.bitcoin/signet/blocks

Exit status: 0 nothing is invalid, 1 something is, 2 something could not be read or decided, 3 refused by --policy.";

/// Validates Simplicity spends on Bitcoin and Liquid, and says why one fails.
#[derive(Parser)]
#[command(name = "simval", version, after_help = EXAMPLES, max_term_width = 120)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Verify(verify::Args),
    Explain(explain::Args),
    Inspect(inspect::Args),
    Sighash(spend::sighash::Args),
    Finish(spend::finish::Args),
    Replay(replay::Args),
    Follow(follow::Args),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(simval completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    let mut status = Status::Clean;
    let outcome = match Cli::parse().command {
        Command::Verify(args) => verify::run(&args, &mut status),
        Command::Replay(args) => replay::run(&args, &mut status),
        Command::Follow(args) => follow::run(&args, &mut status),
        Command::Explain(args) => explain::run(&args, &mut status),
        Command::Inspect(args) => inspect::run(&args, &mut status),
        Command::Sighash(args) => spend::sighash::run(&args),
        Command::Finish(args) => spend::finish::run(&args, &mut status),
        Command::Completions { shell } => completions(shell),
    };
    match outcome {
        Ok(()) => {}
        // The reader has seen all that it wants.
        Err(Error::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {}
        Err(Error::Abandoned(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
            status.raise(Status::Unjudged)
        }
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
