//! The follower's events, as JSON and as text.

use std::io::{self, BufWriter, StdoutLock, Write};
use std::ops::Not;
use std::time::SystemTime;

use bitcoin::{BlockHash, Txid};
use serde::Serialize;
use simval_node::follow::{Event, Progress};
use simval_node::{CheckedBlock, Findings};

use crate::findings::{BlockJson, FindingsJson, Reasons, print_findings};
use crate::terminal::{self, Painted, Printable, counted};

#[derive(Serialize)]
struct Line<'a> {
    #[serde(flatten)]
    event: EventJson<'a>,
    #[serde(skip_serializing_if = "Not::not")]
    retry: bool,
    /// In seconds since 1970, to the millisecond.
    time: f64,
}

#[derive(Serialize)]
#[serde(tag = "event", rename_all = "lowercase")]
enum EventJson<'a> {
    Block(BlockJson),
    Unavailable {
        height: u32,
        hash: BlockHash,
        reason: &'a str,
        pruned: bool,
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
    Heartbeat {
        tip: Option<u32>,
        next_height: Option<u32>,
        undecided_blocks: usize,
        waiting: Option<&'a str>,
    },
}

/// Lines come from two threads, so each is written under the lock.
fn locked(write: impl FnOnce(&mut BufWriter<StdoutLock>) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    write(&mut out)?;
    out.flush()
}

fn write_line(event: EventJson, retry: bool) -> io::Result<()> {
    let time = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis() as f64 / 1e3;
    locked(|out| terminal::write_json(out, &Line { event, retry, time }))
}

pub(super) fn heartbeat(progress: &Progress, waiting: Option<&str>) -> io::Result<()> {
    let Progress { tip, next_height, undecided_blocks, .. } = *progress;
    write_line(EventJson::Heartbeat { tip, next_height, undecided_blocks, waiting }, false)
}

pub(super) fn json(event: &Event) -> io::Result<()> {
    let json = match *event {
        Event::Block(ref block) => EventJson::Block(BlockJson::of(block, Reasons::All)),
        Event::Unavailable { height, hash, ref reason, is_pruned, .. } => {
            EventJson::Unavailable { height, hash, reason, pruned: is_pruned }
        }
        Event::Disconnected { height, hash, .. } => EventJson::Disconnected { height, hash },
        Event::Invalidated { height, hash, .. } => EventJson::Invalidated { height, hash },
        Event::Transaction { txid, ref findings, .. } => {
            EventJson::Transaction { txid, findings: FindingsJson::of(findings, Reasons::All) }
        }
        _ => return Ok(()),
    };
    let retry = matches!(
        event,
        Event::Block(CheckedBlock { is_retry: true, .. }) | Event::Unavailable { is_retry: true, .. }
    );
    write_line(json, retry)
}

pub(super) fn text(event: &Event) -> io::Result<()> {
    let tally = |findings: &Findings| {
        let (spends, invalid) = (counted(findings.spends, "Simplicity spend"), findings.invalid.len());
        format!("{spends}, {invalid} invalid, {} undecided", findings.undecided.len())
    };
    locked(|out| match event {
        Event::Block(block) => {
            writeln!(out, "block {} {}: {}", block.height, block.hash, tally(&block.findings))?;
            print_findings(out, &format!("block {}", block.height), &block.findings)
        }
        Event::Unavailable { height, hash, reason, .. } => {
            writeln!(out, "block {height} {hash}: {}: {}", Painted("UNDECIDED"), Printable(reason))
        }
        Event::Disconnected { height, hash, .. } => {
            writeln!(out, "block {height} {hash}: left the node's chain")
        }
        Event::Invalidated { height, hash, .. } => writeln!(out, "block {height} {hash}: invalidated"),
        Event::Transaction { txid, findings, .. } if *findings != Findings::default() => {
            writeln!(out, "mempool {txid}: {}", tally(findings))?;
            print_findings(out, "mempool", findings)
        }
        _ => Ok(()),
    })
}
