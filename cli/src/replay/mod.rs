//! `simval replay`: the verdict of every block in a node's folder.

mod locate;
mod summary;

use std::io::{self, Write};
use std::path::PathBuf;

use serde::Serialize;
use simval_node::folder::{Folder, FolderError, ReplayedBlock};

use self::summary::Summary;
use crate::findings::{BlockJson, Reasons, print_findings, raise};
use crate::options::{ChainArgs, Validation};
use crate::terminal::{self, Error, Progress, Status, counted};

const EXAMPLES: &str = "\
Examples:
  simval replay ~/.bitcoin/signet/blocks
  simval replay --json --from 200000 --to 209999 ~/.bitcoin/signet/blocks
  simval replay --network liquidtestnet ~/.elements";

/// How many faults of a folder are spelled out.
const FAULTS_SHOWN: usize = 10;

/// Judge the best chain in a blocks folder of Bitcoin Core or Elements
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The folder that holds blk*.dat and rev*.dat, or a data folder above it; it is only read
    #[arg(value_name = "BLOCKS_FOLDER")]
    folder: PathBuf,
    /// Print one line of JSON for each block
    #[arg(long)]
    json: bool,
    /// As --json, with each block's time and cost, and a summary as the last line
    #[arg(long)]
    timings: bool,
    /// Start at this height
    #[arg(long, value_name = "HEIGHT", default_value_t = 1)]
    from: u32,
    /// End with this height [default: the tip]
    #[arg(long, value_name = "HEIGHT")]
    to: Option<u32>,
    #[command(flatten)]
    chain: ChainArgs,
    #[command(flatten)]
    validation: Validation,
}

#[derive(Serialize)]
struct LineJson {
    #[serde(flatten)]
    block: BlockJson,
    #[serde(skip_serializing_if = "Option::is_none")]
    seconds: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cost: Option<u64>,
}

impl Args {
    fn open(&self) -> Result<Folder, Error> {
        let path = locate::blocks_folder(&self.folder, self.chain.network)?;
        if path != self.folder {
            terminal::complain(&format!("replaying {}", path.display()));
        }
        Progress::during("reading the headers", || Folder::open_as(&path, self.chain.id())).map_err(|error| {
            Error::Message(match error {
                FolderError::OtherChain { found, .. } => format!("{error}; {}", self.chain.advice_for(found)),
                FolderError::UnknownGenesis { .. } => {
                    format!("{error}: give --genesis HASH, from `getblockhash 0`")
                }
                _ => error.to_string(),
            })
        })
    }

    fn print(&self, out: &mut impl Write, replayed: &ReplayedBlock) -> io::Result<()> {
        let ReplayedBlock { block, time, cost, .. } = replayed;
        if !self.json && !self.timings {
            return print_findings(out, &format!("block {}", block.height), &block.findings);
        }
        let (seconds, cost) = self.timings.then_some((time.as_secs_f64(), *cost)).unzip();
        write_spaced_json(out, &LineJson { block: BlockJson::of(block, Reasons::Undecided), seconds, cost })
    }
}

pub(crate) fn run(args: &Args, status: &mut Status) -> Result<(), Error> {
    if let Some(to) = args.to.filter(|&to| to < args.from) {
        return Err(Error::Message(format!("--from {} lies above --to {to}", args.from)));
    }
    args.chain.check()?;
    let options = args.validation.start()?;
    let mut summary = Summary::new();
    let folder = args.open()?;
    let (first, tip) = (folder.first_height(), folder.tip_height());
    let last = args.to.map_or(tip, |to| to.min(tip));
    let heights = args.from.max(first)..=last;
    let pruned = folder.gap().filter(|_| args.from.max(1) < first);

    let mut out = terminal::output();
    let mut progress = Progress::new(Some(heights.clone().count() as u64), "blocks");
    let mut failure = None;
    for run in folder.replay(heights, &options) {
        let Ok(blocks) = run.map_err(|error| failure = Some(error)) else { break };
        for replayed in &blocks {
            summary.add(replayed);
            raise(status, &replayed.block.findings);
        }
        let printed = progress.advance(blocks.len(), || {
            blocks.iter().try_for_each(|replayed| args.print(&mut out, replayed))?;
            out.flush()
        });
        let is_done = summary.last_height() == Some(last) && folder.faults().chain(pruned).next().is_none();
        printed.map_err(if is_done { Error::Output } else { Error::Abandoned })?;
    }
    drop(progress);

    let pruned = pruned.map(|gap| format!("{gap}. Its chain starts at height {first}: give --from {first}"));
    let mut faults: Vec<_> = pruned.into_iter().chain(folder.faults().map(ToString::to_string)).collect();
    faults.extend(failure.map(|failure| failure.to_string()).filter(|failure| !faults.contains(failure)));
    if faults.is_empty() {
        folder.notes().iter().for_each(terminal::complain);
        // Resuming a replay that had finished is no mistake.
        if args.from > tip.saturating_add(1) {
            faults.push(format!("--from {} lies beyond the chain, which ends at height {tip}", args.from));
        } else if args.to.is_some_and(|to| to > tip) {
            terminal::complain(&format!("the chain ends at height {tip}"));
        }
    }
    for fault in faults.iter().take(FAULTS_SHOWN) {
        terminal::complain(fault);
        status.raise(Status::Unjudged);
    }
    if faults.len() > FAULTS_SHOWN {
        terminal::complain(&format!("and {}", counted(faults.len() - FAULTS_SHOWN, "more fault")));
    }
    if args.timings {
        write_spaced_json(&mut out, &summary.json())?;
    } else if args.json {
        // The verdicts are out, whatever becomes of standard error.
        let _ = summary.print(&mut io::stderr());
    } else {
        summary.print(&mut out)?;
    }
    Ok(out.flush()?)
}

/// Writes a line with a space after each separator, and in one piece, so that the buffer is not emptied inside it.
fn write_spaced_json(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    struct Spaced;
    impl serde_json::ser::Formatter for Spaced {
        fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
            out.write_all(if first { b"" } else { b", " })
        }
        fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
            self.begin_array_value(out, first)
        }
        fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
            out.write_all(b": ")
        }
    }
    let mut line = Vec::new();
    value.serialize(&mut serde_json::Serializer::with_formatter(&mut line, Spaced))?;
    line.push(b'\n');
    out.write_all(&line)
}
