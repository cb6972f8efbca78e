//! `simval sighash`: what an outside signer must sign.

use std::io::Write;

use simval_consensus::Chain;
use simval_contracts::Finished;

use super::{SpendArgs, Stop};
use crate::terminal::{self, Error, complain};

const EXAMPLES: &str = "\
Examples:
  simval sighash spend.psbt
  simval sighash --program @contract.json --tx 0200... --prevout 0.001btc:bcrt1p...
  simval sighash --network liquid --program @contract.json --witness @stand-in.json spend.pset

On Liquid a costly program is paid for by an annex, which is signed too. So give the program there, with a witness that \
takes the branches that the real one will take. Any bytes do in it for a signature.";

/// Print the 32 bytes that a signature must sign: what the jet sig_all_hash gives in an input
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    spend: SpendArgs,
}

pub(crate) fn run(args: &Args) -> Result<(), Error> {
    let digest = digest(&args.spend).map_err(|stop| match stop {
        Stop::WouldFail(reason) => Error::Message(reason),
        Stop::Other(error) => error,
    })?;
    let mut out = terminal::output();
    writeln!(out, "{}", const_hex::encode(digest))?;
    Ok(out.flush()?)
}

fn digest(args: &SpendArgs) -> Result<[u8; 32], Stop> {
    let source = args.source()?;
    if let Some(warning) = source.warning_of_blinding() {
        return Err(Error::of(format_args!("{warning}: have the wallet blind it first")).into());
    }
    let given = args.given_code(&source)?;
    let target = args.target(&source, given.as_ref().map(|code| code.program.cmr()))?;
    let (index, spend) = (target.index, source.spend(target.index));
    let is_announced = args.annex.iter().any(|&(announced, _)| announced == index);
    let needs_plan = source.chain() != Chain::Bitcoin && !is_announced;
    let code = match (given, spend) {
        (None, Some(spend)) if needs_plan => Some(args.code_of(&source, &spend)?),
        (None, None) => args.program.check_unused().map(|()| None)?,
        (given, _) => given.map(|code| args.or_spent(code, &source, index)),
    };
    let Some(code) = code.filter(|_| needs_plan) else {
        if needs_plan {
            complain(
                &"this is for a spend with no annex: give --program and a stand-in witness, in case its cost needs one",
            );
        }
        let mut draft = args.context(&source, index)?;
        draft.set_leaf(index, target.cmr, &target.control_block)?;
        return Ok(draft.sig_all_hash(index)?);
    };

    if code.lacks_witness() {
        complain(&"zeros stand in for the witness: give --witness if the real one takes other branches");
    }
    let input = args.input(&source, &target, &code.program)?.with_least_annex(&code.witnesses()?);
    let input = input
        .map_err(|error| Error::of(format_args!("the annex cannot be fixed with this witness: {error}")))?;
    if let Some(contents) = input.annex() {
        let len = 1 + contents.len();
        complain(&format_args!("input {index} has an annex of {len} bytes; {}", Finished::ANNEX_WARNING));
        if source.draft.spending().input_count() > 1 && source.draft.annex(index) != Some(contents) {
            complain(&format_args!(
                "the signatures of other Simplicity inputs cover it too: give --annex {index}:{len} to sign and finish those"
            ));
        }
    }
    Ok(input.sig_all_hash()?)
}
