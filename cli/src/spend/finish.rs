//! `simval finish`: from a program and its witness to a final input.

use std::io::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use bitcoin::Transaction;
use serde_json::json;
use simval_consensus::{Chain, Options, Verdict};
use simval_contracts::{Draft, psbt};

use super::{Code, Source, SpendArgs, Stop, Target};
use crate::explain::print_input;
use crate::terminal::{self, Error, Status, complain};

const EXAMPLES: &str = "\
Examples:
  simval finish --program @contract.json spend.psbt > final.psbt
  simval finish --extract --program @contract.json --tx 0200... --prevout 0.001btc:bcrt1p...
  simval finish --json unpruned.json

The witness is that of the unpruned program. With no --program, the spends that the transaction has are mended.";

/// Run, prune, share and pad a program, and print the PSBT or PSET with its input final
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Print the raw transaction instead, once all inputs are final
    #[arg(long, conflicts_with = "json")]
    extract: bool,
    /// Print a record instead, as `verify` reads it, once all inputs are final
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    spend: SpendArgs,
}

pub(crate) fn run(args: &Args, status: &mut Status) -> Result<(), Error> {
    let (mut source, mut evidence) = (args.spend.source()?, None);
    match finish_all(&args.spend, &mut source, &mut evidence) {
        Ok(()) => print(args, &source),
        Err(Stop::Other(error)) => Err(error),
        Err(Stop::WouldFail(reason)) => {
            status.raise(Status::Invalid);
            complain(&format_args!("the spend would fail: {reason}"));
            evidence.map_or(Ok(()), |(draft, index)| {
                print_input(&mut io::stderr(), &draft.spending(), index, &Options::default())
            })
        }
    }
}

/// A transaction whose input of this index fails as the spend would.
type Evidence = Option<(Draft, usize)>;

fn finish_all(args: &SpendArgs, source: &mut Source, evidence: &mut Evidence) -> Result<(), Stop> {
    if let Some(code) = args.given_code(source)? {
        let target = args.target(source, Some(code.program.cmr()))?;
        let code = args.or_spent(code, source, target.index);
        return finish(args, source, &target, &code, evidence);
    }
    for index in to_mend(args, source)? {
        let spend = source.spend(index).ok_or_else(|| {
            Error::of(format_args!("input {index} has no Simplicity spend to mend: give --program"))
        })?;
        let target =
            Target { index, cmr: spend.committed_cmr(), control_block: spend.control_block().into() };
        // Until the program runs, the spend as it stands shows what is wrong.
        *evidence = args.program.check_unused().is_ok().then(|| (source.draft.clone(), index));
        let code = args.code_of(source, &spend)?;
        finish(args, source, &target, &code, evidence)?;
    }
    Ok(())
}

/// The input that was chosen, or the only Simplicity spend, or else those that are invalid.
fn to_mend(args: &SpendArgs, source: &Source) -> Result<Vec<usize>, Error> {
    let spends = Vec::from_iter(source.draft.spending().spends().map(|(index, _)| index));
    match (args.input, &spends[..]) {
        (Some(index), _) | (None, &[index]) => Ok(vec![index]),
        (None, []) => Err(Error::of("there is no Simplicity spend to mend: give --program")),
        _ if args.program.check_unused().is_err() => {
            Err(Error::of("there are several Simplicity spends: choose one with --input"))
        }
        _ => Ok(invalid_inputs(&source.draft)?.into_iter().map(|(index, _)| index).collect()),
    }
}

fn finish(
    args: &SpendArgs,
    source: &mut Source,
    target: &Target,
    code: &Code,
    evidence: &mut Evidence,
) -> Result<(), Stop> {
    let (index, input, witnesses) =
        (target.index, args.input(source, target, &code.program)?, code.witnesses()?);
    let finished = input.finish(&witnesses).map_err(|error| {
        let failing = input.failing_spend(&witnesses, &error);
        let annex = failing.as_ref().and_then(|draft| draft.annex(index)).map(|contents| 1 + contents.len());
        *evidence = failing.map(|draft| (draft, index));
        match (annex, &error) {
            (Some(len), simval_contracts::Error::Run { place, .. }) if SIGNATURE_JETS.contains(&place.combinator) => {
                Stop::WouldFail(format!(
                    "{error}; the spend has an annex of {len} bytes, and if the signature was made for another, it must \
                     be signed again: give `simval sighash` this program and witness"
                ))
            }
            _ => error.into(),
        }
    })?;

    let mut context = args.context(source, index)?;
    context.set_witness(index, &finished.witness)?;
    let verdict = context.spending().verify_input(index, &Options::default()).map_err(Error::of)?;
    match verdict {
        Verdict::Valid(_) => {}
        Verdict::Invalid(error) => {
            *evidence = Some((context, index));
            return Err(Stop::WouldFail(error.to_string()));
        }
        _ => {
            return Err(
                Error::of(format_args!("input {index} could not be validated: {}", verdict.name())).into()
            );
        }
    }

    source.psbt = source.psbt().map(|psbt| psbt.with_final_witness(index, &finished.witness)).transpose()?;
    source.draft.set_witness(index, &finished.witness)?;
    if let Some((len, warning)) = finished.annex.zip(finished.relay_warning()) {
        complain(&format_args!("input {index} has an annex of {len} bytes; {warning}"));
    }
    Ok(())
}

const SIGNATURE_JETS: [&str; 2] = ["bip_0340_verify", "check_sig_verify"];

fn invalid_inputs(draft: &Draft) -> Result<Vec<(usize, &'static str)>, Error> {
    let verdicts = draft.spending().verify(&Options::default()).map_err(Error::of)?.into_iter().enumerate();
    Ok(verdicts
        .filter(|(_, verdict)| matches!(verdict, Verdict::Invalid(_)))
        .map(|(index, verdict)| (index, verdict.name()))
        .collect())
}

fn print(args: &Args, source: &Source) -> Result<(), Error> {
    let (draft, unfinished) = (&source.draft, source.unfinished());
    match unfinished.first() {
        Some(index) if (args.extract || args.json) && source.psbt.is_some() => {
            return Err(Error::of(format_args!(
                "input {index} is not final yet: leave --extract and --json out, and finalise it in what is printed then"
            )));
        }
        Some(index) => complain(&format_args!("input {index} is not final yet")),
        // Until then a spend may wait for the annex of another input.
        None => invalid_inputs(draft)?.iter().for_each(|(index, result)| {
            complain(&format_args!(
                "warning: input {index} is invalid, with {result}; `simval explain` says why"
            ));
        }),
    }
    source.warning_of_blinding().iter().for_each(|warning| complain(&format_args!("warning: {warning}")));
    let (weight, limit) = (draft.spending().weight(), Transaction::MAX_STANDARD_WEIGHT);
    if weight > limit {
        complain(&format_args!(
            "warning: the transaction weighs {weight} WU, and nodes relay none above {limit}"
        ));
    }

    let mut out = terminal::output();
    if args.extract {
        writeln!(out, "{}", const_hex::encode(draft.transaction()))?;
    } else if args.json {
        let prevouts = Vec::from_iter(draft.spent_outputs().iter().map(const_hex::encode));
        let mut record = json!({"tx": const_hex::encode(draft.transaction()), "prevouts": prevouts});
        if let Chain::Liquid { genesis } = source.chain() {
            record["genesis"] = json!(genesis);
        }
        terminal::write_json(&mut out, &record)?;
    } else {
        let made = source.psbt.clone().map_or_else(|| psbt::of(draft), Ok);
        let made = made.map_err(|error| Error::of(format_args!("{error}: give --extract or --json")))?;
        writeln!(out, "{}", BASE64_STANDARD.encode(made))?;
    }
    Ok(out.flush()?)
}
