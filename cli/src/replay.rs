//! `simval replay`: the verdict of every block in a node's folder.

use std::cmp::Reverse;
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use bitcoin::{BlockHash, Txid};
use serde::Serialize;
use simval_node::folder::{Folder, ReplayedBlock};
use simval_node::{CheckedBlock, Finding, Findings};

use crate::Validation;
use crate::terminal::{self, Error, Painted, Progress, Status, counted};

const EXAMPLES: &str = "\
Examples:
  simval replay ~/.bitcoin/signet/blocks
  simval replay --json --from 200000 --to 209999 ~/.bitcoin/signet/blocks";

/// How many of the slowest blocks the summary names.
const SLOWEST: usize = 5;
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
    let folder = Folder::open(&args.folder).map_err(Error::of)?;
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

pub(crate) fn raise(status: &mut Status, findings: &Findings) {
    if !findings.undecided.is_empty() {
        status.raise(Status::Unjudged);
    } else if !findings.invalid.is_empty() {
        status.raise(Status::Invalid);
    }
}

/// A line for each input that was not found valid.
pub(crate) fn print_findings(out: &mut impl Write, origin: &str, findings: &Findings) -> io::Result<()> {
    for Finding { txid, input, cause, .. } in &findings.invalid {
        writeln!(out, "{origin}: {txid} input {input}: {}: {cause}", Painted(cause.name()))?;
    }
    for Finding { txid, input, cause, .. } in &findings.undecided {
        writeln!(out, "{origin}: {txid} input {input}: {}: {cause}", Painted("UNDECIDED"))?;
    }
    Ok(())
}

#[derive(Serialize)]
pub(crate) struct BlockJson {
    height: u32,
    hash: BlockHash,
    #[serde(flatten)]
    findings: FindingsJson,
}

#[derive(Serialize)]
pub(crate) struct FindingsJson {
    spends: usize,
    invalid: Vec<InputJson>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    undecided: Vec<InputJson>,
}

#[derive(Serialize)]
struct InputJson {
    txid: Txid,
    input: usize,
    result: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

impl BlockJson {
    pub(crate) fn of(block: &CheckedBlock) -> Self {
        Self { height: block.height, hash: block.hash, findings: FindingsJson::of(&block.findings) }
    }
}

impl FindingsJson {
    pub(crate) fn of(findings: &Findings) -> Self {
        let invalid = findings.invalid.iter().map(|found| InputJson {
            txid: found.txid,
            input: found.input,
            result: found.cause.name(),
            reason: None,
        });
        let undecided = findings.undecided.iter().map(|found| InputJson {
            txid: found.txid,
            input: found.input,
            result: "UNDECIDED",
            reason: Some(found.cause.to_string()),
        });
        Self { spends: findings.spends, invalid: invalid.collect(), undecided: undecided.collect() }
    }
}

/// Writes a line in one piece, so that a killed replay leaves whole lines, and with a space after each separator.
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

struct Summary {
    start: Instant,
    heights: Option<(u32, u32)>,
    bytes: u64,
    spends: usize,
    invalid: usize,
    undecided: usize,
    /// The time, height and number of spends of the slowest blocks.
    slowest: Vec<(Reverse<Duration>, u32, usize)>,
}

impl Summary {
    fn new() -> Self {
        Self {
            start: Instant::now(),
            heights: None,
            bytes: 0,
            spends: 0,
            invalid: 0,
            undecided: 0,
            slowest: Vec::new(),
        }
    }

    fn add(&mut self, replayed: &ReplayedBlock) {
        let CheckedBlock { height, findings, .. } = &replayed.block;
        self.heights = Some((self.heights.map_or(*height, |(first, _)| first), *height));
        self.bytes += u64::from(replayed.size);
        self.spends += findings.spends;
        self.invalid += findings.invalid.len();
        self.undecided += findings.undecided.len();
        if findings.spends > 0 {
            self.slowest.push((Reverse(replayed.time), *height, findings.spends));
            self.slowest.sort_unstable();
            self.slowest.truncate(SLOWEST);
        }
    }

    fn print(&self, out: &mut impl Write) -> io::Result<()> {
        let Some((first, last)) = self.heights else { return writeln!(out, "no block was replayed") };
        let (blocks, seconds) = ((last - first) as usize + 1, self.start.elapsed().as_secs_f64());
        let (invalid, undecided) = (self.invalid, self.undecided);
        let spends = counted(self.spends, "Simplicity spend");
        writeln!(
            out,
            "{}, heights {first} to {last}: {spends}, {invalid} invalid, {undecided} undecided",
            counted(blocks, "block")
        )?;
        let [blocks, spends, megabytes] =
            [blocks as f64, self.spends as f64, self.bytes as f64 / 1e6].map(|all| all / seconds);
        writeln!(out, "{seconds:.2} s: {blocks:.0} blocks/s, {spends:.0} spends/s, {megabytes:.1} MB/s")?;
        self.slowest.iter().try_for_each(|(Reverse(time), height, spends)| {
            let milliseconds = time.as_secs_f64() * 1e3;
            writeln!(out, "slowest: block {height}, {milliseconds:.1} ms for {}", counted(*spends, "spend"))
        })
    }
}
