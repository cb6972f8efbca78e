//! `simval verify`: the verdict of every input.

use std::io::{self, Write};

use bitcoin::{Txid, Weight};
use rayon::prelude::*;
use serde::Serialize;
use simval_consensus::{Cells, MilliWeight, NonStandard, Policy, Verdict, verify_batch};

use crate::Validation;
use crate::input::{Item, Record, Sources};
use crate::report::{self, Text, VerdictJson};
use crate::terminal::{self, Error, Painted, Progress, Status, counted};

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

#[derive(clap::Args)]
#[command(next_help_heading = "Mempool policy")]
struct PolicyArgs {
    /// First refuse what a mempool would, as non-standard
    #[arg(long)]
    policy: bool,
    /// Refuse a spend that costs more than this
    #[arg(long, value_name = "MILLI_WU", requires = "policy")]
    max_cost: Option<u32>,
    /// Refuse a spend that needs more memory than this
    #[arg(long, value_name = "CELLS", requires = "policy")]
    max_cells: Option<u32>,
    /// Refuse a program that is longer than this
    #[arg(long, value_name = "BYTES", requires = "policy")]
    max_program_bytes: Option<usize>,
    /// Refuse a transaction that is heavier than this [default: 400000]
    #[arg(long, value_name = "WU", requires = "policy")]
    max_weight: Option<u64>,
    /// Accept an annex
    #[arg(long, requires = "policy")]
    allow_annex: bool,
    /// Refuse Simplicity spends while --height is below this
    #[arg(long, value_name = "HEIGHT", requires = "height")]
    activation_height: Option<u32>,
    /// The height of the next block
    #[arg(long, requires = "policy")]
    height: Option<u32>,
}

impl PolicyArgs {
    fn policy(&self) -> Option<Policy> {
        let mut policy = self.policy.then(Policy::default)?;
        policy.max_cost = self.max_cost.map(MilliWeight);
        policy.max_cells = self.max_cells.map(Cells);
        policy.max_program_bytes = self.max_program_bytes;
        policy.max_weight = self.max_weight.map_or(policy.max_weight, Weight::from_wu);
        policy.allow_annex = self.allow_annex;
        policy.activation_height = self.activation_height.unwrap_or(0);
        Some(policy)
    }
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
    txid: Text<Txid>,
    inputs: Vec<VerdictJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    policy: Option<serde_json::Value>,
}

fn print_json(out: &mut impl Write, record: &Record, outcome: &Outcome, with_policy: bool) -> io::Result<()> {
    let inputs = match outcome {
        Ok(verdicts) => verdicts.iter().map(VerdictJson::of).collect(),
        Err(_) => record.spent().iter().map(|_| VerdictJson::named("NON_STANDARD")).collect(),
    };
    let policy = with_policy.then(|| match outcome {
        Err(refusal) => serde_json::json!({"result": "NON_STANDARD", "rule": refusal.name(), "reason": refusal.to_string()}),
        Ok(verdicts) => {
            let mut tally = Tally::default();
            tally.add(outcome, &mut Status::Clean);
            match (tally.invalid, tally.undecided) {
                (0, 0) => serde_json::json!({"result": "ACCEPTED", "cost": tally.cost, "spends": verdicts.len() - tally.others}),
                (0, _) => serde_json::json!({"result": "UNDECIDED"}),
                _ => serde_json::json!({"result": "INVALID"}),
            }
        }
    });
    terminal::write_json(
        out,
        &TransactionJson { txid: Text(record.transaction().compute_txid()), inputs, policy },
    )
}

pub(crate) const NO_SPEND: &str = "no input is a Simplicity spend, so nothing was validated";

#[derive(Default)]
struct Tally {
    transactions: usize,
    non_standard: usize,
    unreadable: usize,
    valid: usize,
    invalid: usize,
    undecided: usize,
    others: usize,
    cost: u64,
}

impl Tally {
    fn add(&mut self, outcome: &Outcome, status: &mut Status) {
        self.transactions += 1;
        self.non_standard += usize::from(outcome.is_err());
        for verdict in outcome.iter().flatten() {
            match verdict {
                Verdict::Valid(report) => {
                    (self.valid, self.cost) = (self.valid + 1, self.cost + u64::from(report.cost.0))
                }
                Verdict::Invalid(_) => self.invalid += 1,
                Verdict::NotSimplicity => self.others += 1,
                _ => self.undecided += 1,
            }
        }
        let seen = [
            (self.non_standard, Status::NonStandard),
            (self.invalid, Status::Invalid),
            (self.undecided, Status::Unjudged),
        ];
        seen.into_iter().filter(|&(count, _)| count > 0).for_each(|(_, worse)| status.raise(worse));
    }

    fn met_no_spend(&self) -> bool {
        self.transactions > 0 && self.valid + self.invalid + self.undecided + self.non_standard == 0
    }

    fn print(&self, out: &mut impl Write, with_cost: bool) -> io::Result<()> {
        let inputs = counted(self.valid + self.invalid + self.undecided + self.others, "input");
        write!(
            out,
            "{}, {inputs}: {} valid, {} invalid, {} not Simplicity",
            counted(self.transactions, "transaction"),
            self.valid,
            self.invalid,
            self.others
        )?;
        if self.undecided > 0 {
            write!(out, ", {} undecided", self.undecided)?;
        }
        if with_cost {
            write!(
                out,
                "; {} non-standard; the valid spends cost {} milli-WU",
                counted(self.non_standard, "transaction"),
                self.cost
            )?;
        }
        if self.unreadable > 0 {
            write!(out, "; {} could not be read", counted(self.unreadable, "record"))?;
        }
        writeln!(out)?;
        if self.met_no_spend() { writeln!(out, "{NO_SPEND}") } else { Ok(()) }
    }
}
