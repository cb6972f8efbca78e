//! `simval verify`: the verdict of every input.

mod policy;
mod tally;

use std::io::{self, Write};

use bitcoin::Txid;
use rayon::prelude::*;
use serde::Serialize;
use simval_consensus::{NonStandard, Verdict, verify_batch};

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

/// A transaction's verdicts, unless policy refused it.
type Outcome = Result<Vec<Verdict>, NonStandard>;

pub(crate) fn run(args: &Args, status: &mut Status) -> Result<(), Error> {
    let mut options = args.validation.start()?;
    options.roots = args.json;
    let policy = args.policy.policy();
    let (mut out, mut tally, mut progress) =
        (terminal::output(), Tally::default(), Progress::new(None, "transactions"));
    args.sources.read(|items| {
        let records: Vec<&Record> = items.iter().flat_map(|item| &item.record).collect();
        let screen = |record: &&Record| {
            policy
                .as_ref()
                .map_or(Ok(()), |policy| policy.screen(&record.spending(), args.policy.height.unwrap_or(0)))
        };
        let screened: Vec<_> = records.par_iter().map(screen).collect();
        let standard: Vec<_> = records
            .iter()
            .zip(&screened)
            .filter(|(_, screened)| screened.is_ok())
            .map(|(record, _)| record.spending())
            .collect();
        let mut verdicts = verify_batch(&standard, &options).into_iter();
        let mut outcomes =
            screened.into_iter().map(|screened| screened.map(|()| verdicts.next().unwrap_or_default()));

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
                    print_json(&mut out, record, &outcome, policy.is_some())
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

fn print_faults(
    out: &mut impl Write,
    Item { origin, .. }: &Item,
    record: &Record,
    outcome: &Outcome,
) -> io::Result<()> {
    let txid = std::cell::LazyCell::new(|| record.transaction().compute_txid());
    match outcome {
        Err(refusal) => writeln!(out, "{origin}: {}: {}: {refusal}", *txid, Painted("NON_STANDARD")),
        Ok(verdicts) => {
            verdicts.iter().enumerate().try_for_each(|(index, verdict)| match report::reason(verdict) {
                Some(reason) => {
                    writeln!(out, "{origin}: {} input {index}: {}: {reason}", *txid, Painted(verdict.name()))
                }
                None => Ok(()),
            })
        }
    }
}

#[derive(Serialize)]
struct TransactionJson {
    txid: Txid,
    inputs: Vec<VerdictJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    policy: Option<PolicyJson>,
}

fn print_json(out: &mut impl Write, record: &Record, outcome: &Outcome, with_policy: bool) -> io::Result<()> {
    let inputs = match outcome {
        Ok(verdicts) => verdicts.iter().map(VerdictJson::of).collect(),
        Err(_) => record.spent().iter().map(|_| VerdictJson::named("NON_STANDARD")).collect(),
    };
    let policy = with_policy.then(|| PolicyJson::of(outcome));
    terminal::write_json(out, &TransactionJson { txid: record.transaction().compute_txid(), inputs, policy })
}
