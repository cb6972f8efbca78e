//! `simval replay`: the verdict of every block in a node's folder.

mod summary;

use std::io::{self, Write};
use std::path::PathBuf;

use serde::Serialize;
use simval_node::folder::Folder;

use self::summary::Summary;
use crate::findings::{BlockJson, print_findings, raise};
use crate::options::Validation;
use crate::terminal::{self, Error, Progress, Status, counted};

const EXAMPLES: &str = "\
Examples:
  simval replay ~/.bitcoin/signet/blocks
  simval replay --json --from 200000 --to 209999 ~/.bitcoin/signet/blocks";

/// How many faults of a folder are spelled out.
const FAULTS_SHOWN: usize = 10;

/// Judge the best chain in a Bitcoin Core blocks folder
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The folder that holds blk*.dat and rev*.dat; it is only read
    #[arg(value_name = "BLOCKS_FOLDER")]
    folder: PathBuf,
    /// Print one line of JSON for each block
    #[arg(long)]
    json: bool,
    /// Start at this height
    #[arg(long, value_name = "HEIGHT", default_value_t = 1)]
    from: u32,
    /// End with this height [default: the tip]
    #[arg(long, value_name = "HEIGHT")]
    to: Option<u32>,
    #[command(flatten)]
    validation: Validation,
}

pub(crate) fn run(args: &Args, status: &mut Status) -> Result<(), Error> {
    if let Some(to) = args.to.filter(|&to| to < args.from) {
        return Err(Error::Message(format!("--from {} lies above --to {to}", args.from)));
    }
    let options = args.validation.start()?;
    let mut summary = Summary::new();
    let folder = Progress::during("reading the headers", || Folder::open(&args.folder)).map_err(Error::of)?;
    let tip = folder.tip_height();
    let heights = args.from.max(1)..=args.to.map_or(tip, |to| to.min(tip));

    let mut out = terminal::output();
    let mut progress = Progress::new(Some(heights.clone().count() as u64), "blocks");
    let mut failure = None;
    for run in folder.replay(heights, &options) {
        let Ok(blocks) = run.map_err(|error| failure = Some(error)) else { break };
        progress.advance(blocks.len(), || {
            for replayed in &blocks {
                summary.add(replayed);
                raise(status, &replayed.block.findings);
                if args.json {
                    write_spaced_json(&mut out, &BlockJson::of(&replayed.block))
                } else {
                    print_findings(
                        &mut out,
                        &format!("block {}", replayed.block.height),
                        &replayed.block.findings,
                    )
                }?;
            }
            out.flush()
        })?;
    }
    drop(progress);

    let mut faults: Vec<_> = folder.faults().map(ToString::to_string).collect();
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
    if args.json {
        // The verdicts are out, whatever becomes of standard error.
        let _ = summary.print(&mut io::stderr());
        return Ok(());
    }
    summary.print(&mut out)?;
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
