//! `simval verify`: the verdict of every input.

mod policy;
mod tally;

use std::io::{self, Write};

use bitcoin::Txid;
use serde::Serialize;
use simval_consensus::{
    Admission, InputPosition, Options, OutOfMemory, Policy, Spending, Until, Verdict, for_each_verdict,
};

use self::policy::{PolicyArgs, PolicyJson};
use self::tally::Tally;
use crate::input::{Item, Needs, Record, Sources};
use crate::options::Validation;
use crate::report::{self, NO_SPEND, VerdictJson};
use crate::terminal::{self, Error, Painted, Progress, Status};

const EXAMPLES: &str = "\
Examples:
  simval verify spends.jsonl more.jsonl.gz
  bitcoin-cli getrawtransaction TXID 2 | simval verify --json -
  simval verify --tx 0200... --prevout 1500sat:bc1p...
  simval verify --network liquid spend.pset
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
struct Outcome<'a> {
    /// Empty if policy refused it.
    verdicts: &'a [Verdict],
    /// With `--policy`.
    admission: Option<Admission>,
}

pub(crate) fn run(args: &Args, status: &mut Status) -> Result<(), Error> {
    let mut options = args.validation.start()?;
    options.roots = args.json;
    let policy = args.policy.policy(&options);
    let (mut out, mut tally, mut progress) =
        (terminal::output(), Tally::default(), Progress::new(None, "transactions"));
    let mut verdicts = Vec::new();
    args.sources.read(Needs::Everything, |items| {
        let spendings = Vec::from_iter(items.iter().flat_map(Item::final_record).map(Record::spending));
        let outcomes =
            judge(&spendings, &mut verdicts, &options, policy.as_ref(), args.policy.height.unwrap_or(0))?;
        // The status is settled first, since printing can be cut short.
        outcomes.iter().for_each(|outcome| tally.add(outcome, status));
        tally.add_unreadable(items.len() - spendings.len(), status);
        let mut judged = spendings.iter().zip(&outcomes);
        progress.advance(items.len(), || {
            for item in items {
                match item.final_record().map(|_| judged.next()) {
                    Err(cause) => item.refuse(&cause, args.json, &mut out, status)?,
                    Ok(Some((spending, outcome))) if args.json => print_json(&mut out, spending, outcome)?,
                    Ok(Some((spending, outcome))) => print_faults(&mut out, item, spending, outcome)?,
                    Ok(None) => {}
                }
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

/// Validates in one batch all that policy does not refuse first. `verdicts` lends the room for those of all inputs.
fn judge<'v>(
    spendings: &[Spending],
    verdicts: &'v mut Vec<Verdict>,
    options: &Options,
    policy: Option<&Policy>,
    height: u32,
) -> Result<Vec<Outcome<'v>>, Error> {
    let mut inputs = 0;
    let starts = Vec::from_iter(spendings.iter().map(|spending| {
        let start = inputs;
        inputs += spending.input_count();
        start
    }));
    verdicts.clear();
    verdicts.try_reserve(inputs).map_err(|_| Error::of(OutOfMemory))?;
    verdicts.resize(inputs, Verdict::NotSimplicity);
    let found = |at: InputPosition, verdict| verdicts[starts[at.transaction] + at.input] = verdict;
    let mut admissions = match policy {
        Some(policy) => policy.check_batch(spendings, height, found).map_err(Error::of)?,
        None => {
            for_each_verdict(spendings, options, Until::End, found);
            Vec::new()
        }
    }
    .into_iter();

    let conclude = |(spending, start): (&Spending, usize)| match admissions.next() {
        admission @ Some(Admission::NonStandard(_)) => Outcome { verdicts: &[], admission },
        admission => Outcome { verdicts: &verdicts[start..][..spending.input_count()], admission },
    };
    Ok(spendings.iter().zip(starts).map(conclude).collect())
}

fn print_faults(
    out: &mut impl Write,
    Item { origin, .. }: &Item,
    spending: &Spending,
    outcome: &Outcome,
) -> io::Result<()> {
    let txid = std::cell::LazyCell::new(|| spending.txid());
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

fn print_json(out: &mut impl Write, spending: &Spending, outcome: &Outcome) -> io::Result<()> {
    let inputs = match outcome.admission {
        Some(Admission::NonStandard(_)) => {
            (0..spending.input_count()).map(|_| VerdictJson::named("NON_STANDARD")).collect()
        }
        _ => outcome.verdicts.iter().map(VerdictJson::of).collect(),
    };
    let policy = outcome.admission.as_ref().map(PolicyJson::of);
    terminal::write_json(out, &TransactionJson { txid: spending.txid(), inputs, policy })
}
