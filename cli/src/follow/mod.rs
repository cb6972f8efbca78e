//! `simval follow`: the verdict of every block that a running node connects.

mod node;
mod print;

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;
use std::{env, mem, thread};

use simval_node::follow::{Event, FollowError, FollowOptions, Follower};

use self::node::NodeArgs;
use crate::findings::raise;
use crate::options::Validation;
use crate::terminal::{self, Error, Status};

const EXAMPLES: &str = "\
Examples:
  simval follow --network signet
  simval follow --network regtest --datadir ./data --json --mempool
  simval follow --url http://127.0.0.1:8332 --user simval --password-file ./password
  simval follow --network regtest --enforce --activation-height 200

Enforcing a rule that the network has not activated forks the node off that network.";

/// Judge each new block of a running bitcoind
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Print one line of JSON for each event
    #[arg(long)]
    json: bool,
    /// Also judge the transactions in the node's mempool
    #[arg(long)]
    mempool: bool,
    /// Have the node drop each block with an invalid spend; this can fork it off its network
    #[arg(long, requires = "activation_height")]
    enforce: bool,
    /// Judge no block below this height
    #[arg(long, value_name = "HEIGHT")]
    activation_height: Option<u32>,
    /// With no saved position, start at this height [default: the tip; with --enforce, the activation height]
    #[arg(long, value_name = "HEIGHT")]
    from: Option<u32>,
    /// Keep the position in this file [default: ~/.local/state/simval/follow-NETWORK.json]
    #[arg(long, value_name = "FILE")]
    state: Option<PathBuf>,
    /// Catch up with the node, and exit
    #[arg(long)]
    once: bool,
    /// Wait this long between polls
    #[arg(long, value_name = "SECONDS", default_value = "1", value_parser = seconds)]
    interval: Duration,
    #[command(flatten)]
    validation: Validation,
    #[command(flatten)]
    node: NodeArgs,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("it must be a number above zero")
}

fn under_home(path: &str, option: &str) -> Result<PathBuf, Error> {
    let home =
        env::home_dir().ok_or_else(|| Error::Message(format!("there is no home folder: give {option}")))?;
    Ok(home.join(path))
}

impl Args {
    fn state_file(&self) -> Result<PathBuf, Error> {
        if let Some(path) = &self.state {
            return Ok(path.clone());
        }
        let chosen = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
        let folder = chosen.map_or_else(|| under_home(".local/state", "--state"), Ok)?;
        let network = self.node.network.name();
        Ok(folder.join("simval").join(format!("follow-{network}.json")))
    }
}

pub(crate) fn run(args: &Args, status: &mut Status) -> Result<(), Error> {
    let mut options = FollowOptions::default();
    options.from = args.from;
    options.activation_height = args.activation_height.unwrap_or(0);
    options.enforce = args.enforce;
    options.mempool = args.mempool;
    options.validation = args.validation.start()?;
    let (credentials, state_file) = (args.node.credentials()?, args.state_file()?);
    let mut follower =
        Follower::new(&args.node.address(), credentials, &state_file, options).map_err(Error::of)?;

    let mut out = terminal::output();
    let mut report = |event: Event| {
        match &event {
            Event::Started { height, resumed, .. } => {
                let how = if *resumed { "resuming" } else { "starting" };
                terminal::complain(&format!(
                    "{how} at height {height}; the position is kept in {}",
                    state_file.display()
                ));
            }
            Event::Block(block) => raise(status, &block.findings),
            Event::Transaction { findings, .. } => raise(status, findings),
            Event::Unavailable { .. } => status.raise(Status::Unjudged),
            _ => {}
        }
        if args.json { print::json(&mut out, &event) } else { print::text(&mut out, &event) }?;
        out.flush()
    };
    let mut waiting_for = None;
    loop {
        match follower.poll(&mut report) {
            Ok(()) if args.once => return Ok(()),
            Ok(()) => {
                if waiting_for.take().is_some() {
                    terminal::complain(&"the node is back");
                }
            }
            Err(FollowError::Report(error)) => return Err(error.into()),
            Err(error) if error.is_transient() && !args.once => {
                let kind = mem::discriminant(&error);
                if waiting_for.replace(kind) != Some(kind) {
                    terminal::complain(&format!("{error}; waiting"));
                }
            }
            Err(error) => return Err(Error::of(error)),
        }
        thread::sleep(args.interval);
    }
}
