//! `simval explain`: why each input got its verdict.

mod advice;
mod evidence;
mod padding;
mod watcher;

use std::io::{self, Write};

use bitcoin::Txid;
use serde::Serialize;
use simval_consensus::{Spend, Verdict, verify_transaction};
use simval_language::MilliWeight;
use simval_primitives::TransactionEnv;

use self::evidence::Findings;
use crate::Rules;
use crate::input::{Origin, Sources};
use crate::report::{self, Text, VerdictJson};
use crate::terminal::{self, Error, Painted, Progress, Status};
use crate::verify::NO_SPEND;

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
    txid: Text<Txid>,
    input: usize,
    #[serde(flatten)]
    verdict: VerdictJson,
    #[serde(flatten)]
    findings: &'a Findings,
}

pub(crate) fn run(args: &Args, status: &mut Status) -> Result<(), Error> {
    let mut options = args.rules.options();
    options.roots = args.json;
    let (mut out, mut progress, mut met_spend) =
        (terminal::output(), Progress::new(None, "transactions"), false);
    args.sources.read(|items| {
        for item in items {
            let Some(record) = item.readable(args.json, &mut out, status)? else { continue };
            let (transaction, spent) = (record.transaction(), record.spent());
            if let Some(index) = args.input.filter(|&index| index >= spent.len()) {
                terminal::complain(&format_args!(
                    "{}: there is no input {index}: the transaction has {}",
                    item.origin,
                    spent.len()
                ));
                status.raise(Status::Unjudged);
                continue;
            }
            let verdicts = verify_transaction(transaction, spent, &options).map_err(Error::of)?;
            let (txid, env) =
                (transaction.compute_txid(), TransactionEnv::new(transaction, spent, options.script_sigs));
            for (index, verdict) in
                verdicts.iter().enumerate().filter(|&(index, _)| args.input.is_none_or(|only| only == index))
            {
                let spend = Spend::of(&transaction.input[index], &spent[index]);
                let findings = spend
                    .map(|spend| Findings::gather(&env, index, &spend, verdict, args.trace))
                    .unwrap_or_default();
                met_spend |= spend.is_some();
                status.raise(match verdict {
                    Verdict::Valid(_) | Verdict::NotSimplicity => Status::Clean,
                    Verdict::Invalid(_) => Status::Invalid,
                    _ => Status::Unjudged,
                });
                let explanation = Explanation {
                    txid: Text(txid),
                    input: index,
                    verdict: VerdictJson::of(verdict),
                    findings: &findings,
                };
                if args.json {
                    terminal::write_json(&mut out, &explanation)
                } else {
                    print(&mut out, &item.origin, &explanation, verdict)
                }?;
            }
            progress.advance(1, || out.flush())?;
        }
        Ok(())
    })?;
    if !met_spend && *status == Status::Clean {
        terminal::complain(&NO_SPEND);
    }
    Ok(())
}

fn print(
    out: &mut impl Write,
    origin: &Origin,
    Explanation { txid, input, findings, .. }: &Explanation,
    verdict: &Verdict,
) -> io::Result<()> {
    writeln!(out, "{origin}: {} input {input}: {}", txid.0, Painted(verdict.name()))?;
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
