//! `simval follow`: the verdict of every block that a running node connects.

mod conf;
mod node;
mod print;
mod watch;

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, io, thread};

use simval_consensus::ScriptSigs;
use simval_node::ChainKind;
use simval_node::follow::{Event, FollowError, FollowOptions, Follower, Progress, RpcError};

use self::node::NodeArgs;
use self::watch::Health;
use crate::findings::raise;
use crate::options::Validation;
use crate::terminal::{self, Error, Status, counted};

const EXAMPLES: &str = "\
Examples:
  simval follow --network signet
  simval follow --network regtest --datadir ./data --json --mempool
  simval follow --network liquid
  simval follow --url http://127.0.0.1:8332 --user simval --password-file ./password
  simval follow --network regtest --enforce --activation-height 200

Enforcing a rule that the network has not activated forks the node off that network.";

const SIGNET_WARNING: &str = "warning: this signet may be a custom one. Where its nodes run Simplicity, they probably \
    show programs empty scriptSigs, and without --empty-script-sigs simval could drop a block that they accept";

/// Judge each new block of a running bitcoind or elementsd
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
    #[arg(long)]
    enforce: bool,
    /// Judge no block below this height; --enforce needs it on Bitcoin [default: 0; on Elements, what the node says]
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
    /// With --json, print a heartbeat this often
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds, requires = "json")]
    heartbeat: Duration,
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
        Ok(folder.join("simval").join(format!("follow-{}.json", self.node.chain.network().name())))
    }

    fn options(&self) -> Result<FollowOptions, Error> {
        let (chain, mut options) = (self.node.chain, FollowOptions::default());
        chain.check()?;
        options.network = chain.network.and_then(|network| network.bitcoin());
        if chain.network().kind() == ChainKind::Elements {
            options.chain = chain.id();
            options.ask_activation = self.activation_height.is_none();
        } else if self.enforce && self.activation_height.is_none() {
            return Err(Error::of("--enforce needs --activation-height"));
        }
        options.from = self.from;
        options.activation_height = self.activation_height.unwrap_or(0);
        options.enforce = self.enforce;
        options.mempool = self.mempool;
        options.validation = self.validation.start()?;
        Ok(options)
    }
}

/// Tells the user what the follower does.
struct Reporter<'a> {
    args: &'a Args,
    state_file: &'a Path,
    script_sigs: ScriptSigs,
    status: &'a mut Status,
    has_tried_a_block: bool,
}

impl Reporter<'_> {
    fn report(&mut self, event: &Event) -> io::Result<()> {
        self.has_tried_a_block |= matches!(event, Event::Block(_) | Event::Unavailable { .. });
        match *event {
            Event::Started { height, resumed, may_be_custom_signet, .. } => {
                let (how, file) = (if resumed { "resuming" } else { "starting" }, self.state_file.display());
                terminal::complain(&format!("{how} at height {height}; the position is kept in {file}"));
                if let Some(from) = self.args.from.filter(|&from| resumed && from != height) {
                    terminal::complain(&format!(
                        "the saved position overrides --from {from}: delete {file} to start there"
                    ));
                }
                if self.args.enforce && may_be_custom_signet && self.script_sigs != ScriptSigs::Empty {
                    terminal::complain(&SIGNET_WARNING);
                }
            }
            Event::StartedAgain { height, .. } => terminal::complain(&format!(
                "the node knows no block of the saved position, which may be another chain's: starting again at height {height}"
            )),
            Event::Activation { height: Some(height), .. } => {
                terminal::complain(&format!("the node says that Simplicity is active from height {height}"))
            }
            Event::Activation { height: None, .. } => terminal::complain(
                &"the node says that Simplicity is not active: nothing is judged until it is, unless --activation-height is given",
            ),
            Event::Block(ref block) => raise(self.status, &block.findings),
            Event::Transaction { ref findings, .. } => raise(self.status, findings),
            Event::Unavailable { .. } => self.status.raise(Status::Unjudged),
            _ => {}
        }
        if self.args.json { print::json(event) } else { print::text(event) }
    }

    /// Says what the first whole poll has left undone.
    fn caught_up(&mut self, progress: Progress) {
        if let (Some(next), Some(tip), false) = (progress.next_height, progress.tip, self.has_tried_a_block) {
            // A position just above the tip, or at an activation that is yet to come, leaves nothing out.
            let is_beyond = next > progress.activation_height.max(tip.saturating_add(1));
            if is_beyond || self.args.once {
                terminal::complain(&format!(
                    "nothing was judged of the chain: it ends at height {tip}, and the next block to judge is {next}"
                ));
            }
            if is_beyond {
                self.status.raise(Status::Unjudged);
            }
        }
        if progress.undecided_blocks > 0 {
            let blocks = counted(progress.undecided_blocks, "undecided block");
            terminal::complain(&format!("{blocks} will be tried again"));
            self.status.raise(Status::Unjudged);
        }
    }
}

pub(crate) fn run(args: &Args, status: &mut Status) -> Result<(), Error> {
    let (options, (address, credentials), state_file) =
        (args.options()?, args.node.locate()?, args.state_file()?);
    let script_sigs = options.validation.script_sigs;
    let mut follower = Follower::new(&address, credentials, &state_file, options).map_err(Error::of)?;
    let (monitor, health, once) = (follower.monitor(), Health::default(), args.once);
    // What was found along the way has been reported. The status of a run that is cut short says whether work is left.
    let status_if_cut_short = {
        let monitor = monitor.clone();
        move || if once || monitor.progress().undecided_blocks > 0 { Status::Unjudged } else { Status::Clean }
    };
    watch::stop_on_signal(monitor.clone(), status_if_cut_short.clone())
        .and_then(|()| health.watch(monitor.clone(), args.json.then_some(args.heartbeat)))
        .map_err(|error| Error::Message(format!("cannot start threads: {error}")))?;

    let mut reporter =
        Reporter { args, state_file: &state_file, script_sigs, status, has_tried_a_block: false };
    let (mut has_caught_up, mut keeps_block) = (false, false);
    loop {
        let outcome = follower.poll(|event| {
            // A node that keeps a condemned block answers all along.
            if !keeps_block {
                health.answered();
            }
            reporter.report(&event)
        });
        keeps_block = matches!(outcome, Err(FollowError::NotDropped { .. }));
        match outcome {
            Ok(()) => {
                health.answered();
                if !std::mem::replace(&mut has_caught_up, true) {
                    reporter.caught_up(monitor.progress());
                }
                if once {
                    return Ok(());
                }
            }
            Err(FollowError::Rpc(RpcError::Stopped)) => {
                terminal::complain(&format!(
                    "stopped by a signal; the position is kept in {}",
                    state_file.display()
                ));
                *reporter.status = status_if_cut_short();
                return Ok(());
            }
            Err(FollowError::Report(error)) => {
                reporter.status.raise(status_if_cut_short());
                return Err(error.into());
            }
            Err(error) if error.is_transient() && !once => health.failed(&error),
            Err(error @ FollowError::OtherChain { found, .. }) => {
                return Err(Error::Message(format!("{error}; {}", args.node.chain.advice_for(found))));
            }
            Err(error) => return Err(Error::of(error)),
        }
        thread::park_timeout(args.interval);
    }
}
