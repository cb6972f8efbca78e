//! `simval follow`: the verdict of every block that a running node connects.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;
use std::{env, fs, thread};

use bitcoin::{BlockHash, Txid};
use serde::Serialize;
use simval_node::Findings;
use simval_node::follow::{Event, FollowError, FollowOptions, Follower};
use simval_node::rpc::{Client, Credentials};

use crate::Validation;
use crate::replay::{BlockJson, FindingsJson, print_findings, raise};
use crate::terminal::{self, Error, Painted, Printable, Status, counted};

const EXAMPLES: &str = "\
Examples:
  simval follow --network signet
  simval follow --network regtest --datadir ./node --json --mempool
  simval follow --url http://127.0.0.1:8332 --user simval --password-file ./password
  simval follow --network regtest --enforce --activation-height 200

Enforcing a rule that the network has not activated forks the node off that network.";

const PASSWORD_VARIABLE: &str = "SIMVAL_RPC_PASSWORD";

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

#[derive(clap::Args)]
#[command(next_help_heading = "The node")]
struct NodeArgs {
    /// The network, which chooses the default port, cookie file and state file
    #[arg(long, value_enum, default_value_t = Network::Main)]
    network: Network,
    /// The address of the node's RPC server [default: http://127.0.0.1 at the network's port]
    #[arg(long)]
    url: Option<String>,
    /// The node's data folder, where its cookie file lies [default: the node's default]
    #[arg(long, value_name = "FOLDER", conflicts_with_all = ["cookie", "user"])]
    datadir: Option<PathBuf>,
    /// The node's cookie file
    #[arg(long, value_name = "FILE", conflicts_with = "user")]
    cookie: Option<PathBuf>,
    /// Log in as this user, with the password in --password-file or else in $SIMVAL_RPC_PASSWORD
    #[arg(long, value_name = "NAME")]
    user: Option<String>,
    /// A file whose first line is the password
    #[arg(long, value_name = "FILE", requires = "user")]
    password_file: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Network {
    Main,
    Test,
    Testnet4,
    Signet,
    Regtest,
}

impl Network {
    /// Its name, its subfolder of the node's data folder, and its RPC port.
    fn defaults(self) -> (&'static str, &'static str, u16) {
        match self {
            Self::Main => ("main", "", 8332),
            Self::Test => ("test", "testnet3", 18332),
            Self::Testnet4 => ("testnet4", "testnet4", 48332),
            Self::Signet => ("signet", "signet", 38332),
            Self::Regtest => ("regtest", "regtest", 18443),
        }
    }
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

impl NodeArgs {
    fn client(&self) -> Result<Client, Error> {
        let (_, subfolder, port) = self.network.defaults();
        let usual =
            if cfg!(target_os = "macos") { "Library/Application Support/Bitcoin" } else { ".bitcoin" };
        let credentials = match (&self.user, &self.cookie) {
            (Some(user), _) => Credentials::Password { user: user.clone(), password: self.password(user)? },
            (None, Some(cookie)) => Credentials::Cookie(cookie.clone()),
            (None, None) => {
                let datadir = self.datadir.clone().map_or_else(|| under_home(usual, "--datadir"), Ok)?;
                Credentials::Cookie(datadir.join(subfolder).join(".cookie"))
            }
        };
        let url = self.url.clone().unwrap_or_else(|| format!("http://127.0.0.1:{port}"));
        Client::new(&url, credentials).map_err(Error::of)
    }

    fn password(&self, user: &str) -> Result<String, Error> {
        if user.contains(':') {
            return Err(Error::of("--user takes only a name, since a process list shows it"));
        }
        let Some(path) = &self.password_file else {
            let missing = |_| Error::Message(format!("--user needs --password-file or {PASSWORD_VARIABLE}"));
            return env::var(PASSWORD_VARIABLE).map_err(missing);
        };
        // The path is not repeated, in case the password itself was put there.
        let text = fs::read_to_string(path)
            .map_err(|error| Error::Message(format!("cannot read the --password-file: {error}")))?;
        Ok(text.lines().next().unwrap_or_default().into())
    }
}

impl Args {
    fn state_file(&self) -> Result<PathBuf, Error> {
        if let Some(path) = &self.state {
            return Ok(path.clone());
        }
        let chosen = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
        let folder = chosen.map_or_else(|| under_home(".local/state", "--state"), Ok)?;
        Ok(folder.join("simval").join(format!("follow-{}.json", self.node.network.defaults().0)))
    }
}

pub(crate) fn run(args: &Args, status: &mut Status) -> Result<(), Error> {
    let mut options = FollowOptions::default();
    options.from = args.from;
    options.activation_height = args.activation_height.unwrap_or(0);
    options.enforce = args.enforce;
    options.mempool = args.mempool;
    options.validation = args.validation.start()?;
    let (node, state_file) = (args.node.client()?, args.state_file()?);
    let mut follower = Follower::new(node, &state_file, options).map_err(Error::of)?;

    let mut out = terminal::output();
    let mut report = |event: Event| {
        match &event {
            Event::Started { height, resumed } => {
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
        if args.json { print_json(&mut out, &event) } else { print_text(&mut out, &event) }?;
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
                let kind = std::mem::discriminant(&error);
                if waiting_for.replace(kind) != Some(kind) {
                    terminal::complain(&format!("{error}; waiting"));
                }
            }
            Err(error) => return Err(Error::of(error)),
        }
        thread::sleep(args.interval);
    }
}

#[derive(Serialize)]
#[serde(tag = "event", rename_all = "lowercase")]
enum EventJson<'a> {
    Block(BlockJson),
    Unavailable {
        height: u32,
        hash: BlockHash,
        reason: &'a str,
    },
    Disconnected {
        height: u32,
        hash: BlockHash,
    },
    Invalidated {
        height: u32,
        hash: BlockHash,
    },
    Transaction {
        txid: Txid,
        #[serde(flatten)]
        findings: FindingsJson,
    },
}

fn print_json(out: &mut impl Write, event: &Event) -> io::Result<()> {
    let json = match *event {
        Event::Block(ref block) => EventJson::Block(BlockJson::of(block)),
        Event::Unavailable { height, hash, ref reason } => EventJson::Unavailable { height, hash, reason },
        Event::Disconnected { height, hash } => EventJson::Disconnected { height, hash },
        Event::Invalidated { height, hash } => EventJson::Invalidated { height, hash },
        Event::Transaction { txid, ref findings } => {
            EventJson::Transaction { txid, findings: FindingsJson::of(findings) }
        }
        _ => return Ok(()),
    };
    terminal::write_json(out, &json)
}

fn print_text(out: &mut impl Write, event: &Event) -> io::Result<()> {
    let tally = |findings: &Findings| {
        let (spends, invalid) = (counted(findings.spends, "Simplicity spend"), findings.invalid.len());
        format!("{spends}, {invalid} invalid, {} undecided", findings.undecided.len())
    };
    match event {
        Event::Block(block) => {
            writeln!(out, "block {} {}: {}", block.height, block.hash, tally(&block.findings))?;
            print_findings(out, &format!("block {}", block.height), &block.findings)
        }
        Event::Unavailable { height, hash, reason } => {
            writeln!(out, "block {height} {hash}: {}: {}", Painted("UNDECIDED"), Printable(reason))
        }
        Event::Disconnected { height, hash } => writeln!(out, "block {height} {hash}: left the node's chain"),
        Event::Invalidated { height, hash } => writeln!(out, "block {height} {hash}: invalidated"),
        Event::Transaction { txid, findings } if *findings != Findings::default() => {
            writeln!(out, "mempool {txid}: {}", tally(findings))?;
            print_findings(out, "mempool", findings)
        }
        _ => Ok(()),
    }
}
