//! `simval explain`: why each input got its verdict.

mod advice;
mod evidence;
mod padding;
mod profile;
mod watcher;

use std::io::{self, Write};
use std::ops::Range;

use bitcoin::Txid;
use serde::Serialize;
use simval_consensus::Verdict;
use simval_language::MilliWeight;

use self::evidence::Findings;
use crate::input::{Origin, Record, Sources};
use crate::options::Rules;
use crate::report::{self, NO_SPEND, VerdictJson};
use crate::terminal::{self, Error, Painted, Progress, Status};

const EXAMPLES: &str = "\
Examples:
  simval explain spend.psbt
  bitcoin-cli getrawtransaction TXID 2 | simval explain --input 0 --trace -
  simval explain --tx 0200... --prevout 1500sat:bc1p...";

/// Say why a spend is invalid and what to change, or where a valid one's cost goes
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    sources: Sources,
    /// Explain only this input of each transaction
    #[arg(long, value_name = "INDEX")]
    input: Option<usize>,
    /// List the jet calls and the branches taken, with their values
    #[arg(long)]
    trace: bool,
    /// Print one line of JSON for each input
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    rules: Rules,
}

#[derive(Serialize)]
struct Explanation<'a> {
    txid: Txid,
    input: usize,
    #[serde(flatten)]
    verdict: VerdictJson,
    #[serde(flatten)]
    findings: &'a Findings,
}

pub(crate) fn run(args: &Args, status: &mut Status) -> Result<(), Error> {
    let (mut out, mut progress, mut met_spend) =
        (terminal::output(), Progress::new(None, "transactions"), false);
    args.sources.read(|items| {
        for item in items {
            let chosen = progress.advance(1, || item.with_inputs(args.input, args.json, &mut out, status))?;
            let Some((record, inputs)) = chosen else { continue };
            met_spend |= record.spending().spends().any(|(index, _)| inputs.contains(&index));
            explain(args, &item.origin, record, inputs, &mut out, status)?;
            progress.advance(0, || out.flush())?;
        }
        Ok(())
    })?;
    if !met_spend && *status == Status::Clean {
        terminal::complain(&NO_SPEND);
    }
    Ok(())
}

fn explain(
    args: &Args,
    origin: &Origin,
    record: &Record,
    inputs: Range<usize>,
    out: &mut impl Write,
    status: &mut Status,
) -> Result<(), Error> {
    let spending = record.spending();
    let mut options = args.rules.options();
    options.roots = args.json;
    let verdicts = spending.verify(&options).map_err(Error::of)?;
    let (txid, env) =
        (spending.txid(), record.spending().environment(options.script_sigs).map_err(Error::of)?);
    for input in inputs {
        let verdict = &verdicts[input];
        status.raise(Status::of(verdict));
        let gather = |spend| Findings::gather(&env, input, &spend, verdict, args.trace);
        let findings = &spending
            .spends()
            .find(|&(index, _)| index == input)
            .map(|(_, spend)| gather(spend))
            .unwrap_or_default();
        let explanation = Explanation { txid, input, verdict: VerdictJson::of(verdict), findings };
        if args.json {
            terminal::write_json(out, &explanation)
        } else {
            print(out, origin, &explanation, verdict)
        }?;
    }
    Ok(())
}

fn print(
    out: &mut impl Write,
    origin: &Origin,
    Explanation { txid, input, findings, .. }: &Explanation,
    verdict: &Verdict,
) -> io::Result<()> {
    writeln!(out, "{origin}: {txid} input {input}: {}", Painted(verdict.name()))?;
    match (verdict, report::reason(verdict)) {
        (Verdict::Valid(report), _) => writeln!(
            out,
            "  The spend is valid: it costs {} of a budget of {} WU, and needs {}.",
            report.cost, report.budget, report.cells
        ),
        (Verdict::Invalid(_), Some(reason)) => writeln!(out, "  The spend is invalid: {reason}."),
        (_, Some(reason)) => writeln!(out, "  No verdict was reached: {reason}."),
        _ => writeln!(
            out,
            "  The input does not spend a taproot leaf of version 0xbe with a 32-byte script, so it is not judged here."
        ),
    }?;
    let mut labelled = |label: &str, text: &str| writeln!(out, "  {:<11}{text}", format!("{label}:"));
    findings.rule.iter().try_for_each(|rule| labelled("rule", rule))?;
    findings.evidence.iter().try_for_each(|fact| labelled(fact.label, &fact.text))?;
    findings.advice.iter().try_for_each(|advice| labelled("to fix", advice))?;
    for share in &findings.cost_shares {
        writeln!(
            out,
            "  {:>16}  {} × {}",
            MilliWeight(share.cost as u32).to_string(),
            share.runs,
            share.name
        )?;
    }
    findings.trace.iter().try_for_each(|event| writeln!(out, "  trace:     {event}"))
}
