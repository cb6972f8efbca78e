//! What `replay` and `follow` say about a block or a transaction.

use std::io::{self, Write};

use bitcoin::{BlockHash, Txid};
use serde::Serialize;
use simval_node::{CheckedBlock, Finding, Findings};

use crate::terminal::{Painted, Status};

/// Makes the exit status reflect them.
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

/// Which inputs come with a sentence that says why they were not found valid.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reasons {
    Undecided,
    All,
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
    pub(crate) fn of(block: &CheckedBlock, reasons: Reasons) -> Self {
        Self { height: block.height, hash: block.hash, findings: FindingsJson::of(&block.findings, reasons) }
    }
}

impl FindingsJson {
    pub(crate) fn of(findings: &Findings, reasons: Reasons) -> Self {
        let invalid = findings.invalid.iter().map(|found| InputJson {
            txid: found.txid,
            input: found.input,
            result: found.cause.name(),
            reason: (reasons == Reasons::All).then(|| found.cause.to_string()),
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
