//! The follower's events, as JSON and as text.

use std::io::{self, Write};

use bitcoin::{BlockHash, Txid};
use serde::Serialize;
use simval_node::Findings;
use simval_node::follow::Event;

use crate::findings::{BlockJson, FindingsJson, print_findings};
use crate::terminal::{self, Painted, Printable, counted};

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

pub(super) fn json(out: &mut impl Write, event: &Event) -> io::Result<()> {
    let json = match *event {
        Event::Block(ref block) => EventJson::Block(BlockJson::of(block)),
        Event::Unavailable { height, hash, ref reason, .. } => {
            EventJson::Unavailable { height, hash, reason }
        }
        Event::Disconnected { height, hash, .. } => EventJson::Disconnected { height, hash },
        Event::Invalidated { height, hash, .. } => EventJson::Invalidated { height, hash },
        Event::Transaction { txid, ref findings, .. } => {
            EventJson::Transaction { txid, findings: FindingsJson::of(findings) }
        }
        _ => return Ok(()),
    };
    terminal::write_json(out, &json)
}

pub(super) fn text(out: &mut impl Write, event: &Event) -> io::Result<()> {
    let tally = |findings: &Findings| {
        let (spends, invalid) = (counted(findings.spends, "Simplicity spend"), findings.invalid.len());
        format!("{spends}, {invalid} invalid, {} undecided", findings.undecided.len())
    };
    match event {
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
    }
}
