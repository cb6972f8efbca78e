//! `simval explain`: why each input got its verdict.

use std::io::{self, Write};

use bitcoin::Txid;
use serde::Serialize;
use serde_json::{Value, json};
use simval_consensus::{Chain, Options, Spending, Verdict};
use simval_explain::{Explainer, Explanation, Padding, Request};

use crate::input::{Item, Needs, Sources};
use crate::options::Rules;
use crate::report::{self, NO_SPEND, SpentJson, VerdictJson};
use crate::terminal::{self, Error, Output, Painted, Progress, Status};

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
    /// List the jet calls and the branches taken, with their values; of a run that fails, the last ones
    #[arg(long)]
    trace: bool,
    /// Print one line of JSON for each input
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    rules: Rules,
}

#[derive(Serialize)]
struct ExplanationJson<'a> {
    txid: Txid,
    input: usize,
    #[serde(flatten)]
    verdict: VerdictJson,
    spent: Option<SpentJson>,
    rule: Option<&'static str>,
    evidence: Value,
    advice: Option<&'a str>,
    padding: Option<Value>,
    cost_shares: Value,
    expressions: Value,
    trace: &'a [String],
}

impl<'a> ExplanationJson<'a> {
    fn of(txid: Txid, input: usize, spent: Option<SpentJson>, found: &'a Explanation) -> Self {
        let (evidence, shares, expressions) =
            (found.evidence.iter(), found.cost_shares.iter(), found.expressions.iter());
        Self {
            txid,
            input,
            verdict: VerdictJson::of(&found.verdict),
            spent,
            rule: found.rule,
            evidence: evidence.map(|fact| json!({"label": fact.topic.name(), "text": fact.text})).collect(),
            advice: found.advice.as_deref(),
            padding: found.padding.map(|padding| match padding {
                Padding::Absent => json!({"kind": "absent"}),
                Padding::Zeros(bytes) => json!({"kind": "zeros", "bytes": bytes}),
                Padding::Annex(bytes) => json!({"kind": "annex", "bytes": bytes}),
                _ => json!({"kind": "impossible"}),
            }),
            cost_shares: shares.map(|share| json!({"name": share.name, "runs": share.runs, "cost": share.cost.0})).collect(),
            expressions: expressions
                .map(|part| json!({"node": part.node.0, "runs": part.runs, "cost": part.cost.0, "jets": part.jets}))
                .collect(),
            trace: &found.trace,
        }
    }
}

pub(crate) fn run(args: &Args, status: &mut Status) -> Result<(), Error> {
    let (mut out, mut progress, mut met_spend) =
        (terminal::output(), Progress::new(None, "transactions"), false);
    args.sources.read(Needs::Everything, |items| {
        for item in items {
            met_spend |=
                progress.advance(1, || explain(args, item, &mut out, status)).map_err(Error::midway)?;
        }
        Ok(progress.advance(0, || out.flush())?)
    })?;
    if !met_spend && *status == Status::Clean {
        terminal::complain(&NO_SPEND);
    }
    Ok(())
}

/// Returns whether it met a Simplicity spend.
fn explain(args: &Args, item: &Item, out: &mut Output, status: &mut Status) -> Result<bool, Error> {
    let Some((record, inputs)) = item.with_inputs(args.input, args.json, out, status)? else {
        return Ok(false);
    };
    let (spending, mut options, mut request) = (record.spending(), args.rules.options(), Request::default());
    options.roots = args.json;
    (request.trace, request.unfinished) = (args.trace, record.unfinished.clone());
    let (explainer, txid) = (Explainer::new(spending, &options).map_err(Error::of)?, spending.txid());
    let mut met_spend = false;
    for input in inputs {
        let Some(found) = explainer.explain(input, &request).map_err(Error::of)? else { continue };
        status.raise(Status::of(&found.verdict));
        met_spend |= found.verdict != Verdict::NotSimplicity;
        let spent = explainer
            .spent(input)
            .map(|output| SpentJson::of(&output, args.sources.chain.network(), spending.chain()));
        if args.json {
            terminal::write_json(out, &ExplanationJson::of(txid, input, spent, &found))?;
        } else {
            writeln!(out, "{}: {txid} input {input}: {}", item.origin, Painted(found.verdict.name()))?;
            print(out, spending.chain(), spent.as_ref(), &found)?;
        }
    }
    Ok(met_spend)
}

/// Explains one input for people, under a line with its verdict.
pub(crate) fn print_input(
    out: &mut impl Write,
    spending: &Spending,
    input: usize,
    options: &Options,
) -> Result<(), Error> {
    let explainer = Explainer::new(*spending, options).map_err(Error::of)?;
    let Some(found) = explainer.explain(input, &Request::default()).map_err(Error::of)? else {
        return Ok(());
    };
    writeln!(out, "input {input}: {}", found.verdict.name())?;
    Ok(print(out, spending.chain(), None, &found)?)
}

fn print(
    out: &mut impl Write,
    chain: Chain,
    spent: Option<&SpentJson>,
    found: &Explanation,
) -> io::Result<()> {
    match (&found.verdict, report::reason(&found.verdict)) {
        (Verdict::Valid(report), _) => writeln!(
            out,
            "  The spend is valid: it costs {} of a budget of {} WU, and needs {}.",
            report.cost, report.budget, report.cells
        ),
        (Verdict::Invalid(_), Some(reason)) => writeln!(out, "  The spend is invalid: {reason}."),
        (_, Some(reason)) => writeln!(out, "  No verdict was reached: {reason}."),
        _ => {
            let script = if chain == Chain::Bitcoin { " with a 32-byte script" } else { "" };
            writeln!(
                out,
                "  The input does not spend a taproot leaf of version 0xbe{script}, so it is not judged here."
            )
        }
    }?;
    let mut labelled = |label: &str, text: &str| writeln!(out, "  {:<11}{text}", format!("{label}:"));
    if let Some(SpentJson { holding, address, .. }) = spent {
        labelled(
            "spends",
            &address.as_ref().map_or(holding.clone(), |address| format!("{holding} at {address}")),
        )?;
    }
    found.rule.iter().try_for_each(|rule| labelled("rule", rule))?;
    found.evidence.iter().try_for_each(|fact| labelled(fact.topic.name(), &fact.text))?;
    found.advice.iter().try_for_each(|advice| labelled("to fix", advice))?;
    for share in &found.cost_shares {
        writeln!(out, "  {:>16}  {} × {}", share.cost.to_string(), share.runs, share.name)?;
    }
    if !found.expressions.is_empty() {
        writeln!(
            out,
            "  The shared expressions in which most of the cost arises, as `simval inspect` names them:"
        )?;
    }
    for part in &found.expressions {
        let jets =
            if part.jets.is_empty() { String::new() } else { format!(", with {}", part.jets.join(", ")) };
        writeln!(out, "  {:>16}  {} × ${}{jets}", part.cost.to_string(), part.runs, part.node.0)?;
    }
    found.trace.iter().try_for_each(|event| writeln!(out, "  trace:     {event}"))
}
