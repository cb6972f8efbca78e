//! `simval verify`: the verdict of every input.

mod policy;
mod tally;

use std::io::{self, Write};

use bitcoin::Txid;
use rayon::prelude::*;
use serde::Serialize;
use simval_consensus::{Admission, Options, Policy, Spending, Verdict, verify_batch};

use self::policy::{PolicyArgs, PolicyJson};
use self::tally::Tally;
use crate::input::{Item, Record, Sources};
use crate::options::Validation;
use crate::report::{self, NO_SPEND, VerdictJson};
use crate::terminal::{self, Error, Painted, Progress, Status};

const EXAMPLES: &str = "\
Examples:
  simval verify spends.jsonl more.jsonl.gz
  bitcoin-cli getrawtransaction TXID 2 | simval verify --json -
  simval verify --tx 0200... --prevout 1500sat:bc1p...
  simval verify --policy --max-cost 100000000 spend.psbt";

/// Judge every input of some transactions
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    sources: Sources,
    /// Print one line of JSON for each transaction
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    validation: Validation,
    #[command(flatten)]
    policy: PolicyArgs,
}

/// What was found of one transaction.
struct Outcome {
    /// Empty if policy refused it.
    verdicts: Vec<Verdict>,
    /// With `--policy`.
    admission: Option<Admission>,
}

pub(crate) fn run(args: &Args, status: &mut Status) -> Result<(), Error> {
    let mut options = args.validation.start()?;
    options.roots = args.json;
    let policy = args.policy.policy();
    let (mut out, mut tally, mut progress) =
        (terminal::output(), Tally::default(), Progress::new(None, "transactions"));
    args.sources.read(|items| {
        let spendings = items.iter().flat_map(|item| &item.record).map(Record::spending).collect::<Vec<_>>();
        let mut outcomes =
            judge(&spendings, &options, policy.as_ref(), args.policy.height.unwrap_or(0)).into_iter();
        progress.advance(items.len(), || {
            for item in items {
                let Some((record, outcome)) = item
                    .readable(args.json, &mut out, status)?
                    .and_then(|record| Some((record, outcomes.next()?)))
                else {
                    tally.unreadable += 1;
                    continue;
                };
                tally.add(&outcome, status);
                if args.json {
                    print_json(&mut out, record, &outcome)
                } else {
                    print_faults(&mut out, item, record, &outcome)
                }?;
            }
            Ok(out.flush()?)
        })
    })?;
    drop(progress);
    if !args.json {
        tally.print(&mut out, policy.is_some())?;
    } else if tally.met_no_spend() {
        terminal::complain(&NO_SPEND);
    }
    Ok(out.flush()?)
}

/// Validates in one batch all that policy does not refuse first.
fn judge(spendings: &[Spending], options: &Options, policy: Option<&Policy>, height: u32) -> Vec<Outcome> {
    let refusals: Vec<_> =
        spendings.par_iter().map(|spending| policy?.screen(spending, height).err()).collect();
    let standard = spendings
        .iter()
        .zip(&refusals)
        .filter_map(|(spending, refusal)| refusal.is_none().then_some(*spending));
    let mut verdicts = verify_batch(&standard.collect::<Vec<_>>(), options).into_iter();
    let conclude = |refusal: Option<_>| {
        let verdicts = if refusal.is_none() { verdicts.next().unwrap_or_default() } else { Vec::new() };
        match refusal.map(Admission::NonStandard).or_else(|| Some(policy?.admit(&verdicts))) {
            admission @ Some(Admission::NonStandard(_)) => Outcome { verdicts: Vec::new(), admission },
            admission => Outcome { verdicts, admission },
        }
    };
    refusals.into_iter().map(conclude).collect()
}

fn print_faults(
    out: &mut impl Write,
    Item { origin, .. }: &Item,
    record: &Record,
    outcome: &Outcome,
) -> io::Result<()> {
    let txid = std::cell::LazyCell::new(|| record.spending().txid());
    if let Some(Admission::NonStandard(refusal)) = &outcome.admission {
        writeln!(out, "{origin}: {}: {}: {refusal}", *txid, Painted("NON_STANDARD"))?;
    }
    for (index, verdict) in outcome.verdicts.iter().enumerate() {
        if let Some(reason) = report::reason(verdict) {
            writeln!(out, "{origin}: {} input {index}: {}: {reason}", *txid, Painted(verdict.name()))?;
        }
    }
    Ok(())
}

#[derive(Serialize)]
struct TransactionJson {
    txid: Txid,
    inputs: Vec<VerdictJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    policy: Option<PolicyJson>,
}

fn print_json(out: &mut impl Write, record: &Record, outcome: &Outcome) -> io::Result<()> {
    let inputs = match outcome.admission {
        Some(Admission::NonStandard(_)) => {
            (0..record.spending().input_count()).map(|_| VerdictJson::named("NON_STANDARD")).collect()
        }
        _ => outcome.verdicts.iter().map(VerdictJson::of).collect(),
    };
    let policy = outcome.admission.as_ref().map(PolicyJson::of);
    terminal::write_json(out, &TransactionJson { txid: record.spending().txid(), inputs, policy })
}
