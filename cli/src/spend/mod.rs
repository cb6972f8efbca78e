//! What `simval sighash` and `simval finish` share: one transaction, one of its inputs, and that input's leaf.

pub(crate) mod finish;
pub(crate) mod sighash;
mod source;
mod target;

use simval_consensus::Spend;
use simval_contracts::{Draft, Input, Program, Witnesses};

use self::source::Source;
use self::target::Target;
use crate::input::Sources;
use crate::program::{MISFIT_HINT, ProgramArgs};
use crate::terminal::Error;
use crate::tree::TreeArgs;

/// No block holds a longer one.
const ANNEX_LEN_MAX: usize = 4_000_000;

#[derive(clap::Args)]
#[command(mut_arg("files", |files| files.help("A PSBT or PSET, or a transaction in any form that `verify` reads; - is standard input")))]
struct SpendArgs {
    #[command(flatten)]
    sources: Sources,
    /// The input, where more than one could be meant
    #[arg(long, value_name = "INDEX")]
    input: Option<usize>,
    /// The length of the annex that an input will have, as `sighash` told it. Signatures cover every input's annex, and
    /// a PSET has no field for one, so give this for the other inputs until they are final
    #[arg(long, value_name = "INDEX:BYTES", value_parser = announced_annex)]
    annex: Vec<(usize, usize)>,
    #[command(flatten)]
    program: ProgramArgs,
    #[command(flatten)]
    tree: TreeArgs,
}

fn announced_annex(text: &str) -> Result<(usize, usize), String> {
    let numbers =
        text.split_once(':').and_then(|(index, len)| Some((index.parse().ok()?, len.parse().ok()?)));
    numbers
        .filter(|(_, len)| (1..=ANNEX_LEN_MAX).contains(len))
        .ok_or_else(|| format!("write an input's index and a length from 1 to {ANNEX_LEN_MAX}, as in 1:300"))
}

/// Why there is no spend.
enum Stop {
    /// Consensus would refuse it, for this reason.
    WouldFail(String),
    Other(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

impl From<simval_contracts::Error> for Stop {
    fn from(error: simval_contracts::Error) -> Self {
        use simval_contracts::Error::{MalformedWitness, OutOfMemory, Run};
        use simval_contracts::reference::Cause::MissingWitness;
        match error {
            OutOfMemory => Error::of(error).into(),
            Run { cause: MissingWitness, .. } => Error::of(format_args!("{error}: give --witness")).into(),
            MalformedWitness { .. } => Self::WouldFail(format!("{error}. {MISFIT_HINT}")),
            _ => Self::WouldFail(error.to_string()),
        }
    }
}

/// A program, with the data of its witness if that is known.
struct Code {
    program: Program,
    witness: Option<Vec<u8>>,
}

impl Code {
    fn lacks_witness(&self) -> bool {
        self.witness.is_none() && self.program.decode_witnesses(&[]).is_err()
    }

    fn witnesses(&self) -> Result<Witnesses, simval_contracts::Error> {
        match &self.witness {
            Some(data) => self.program.decode_witnesses(data),
            // Values that take no bits need not be given.
            None => Ok(self.program.decode_witnesses(&[]).unwrap_or_default()),
        }
    }
}

impl SpendArgs {
    /// The program of `--program`, if there is one.
    fn given_code(&self, source: &Source) -> Result<Option<Code>, Stop> {
        let Some(given) = self.program.read(source.chain())? else {
            return if self.tree.is_given() || self.program.names_table() {
                Err(Error::of("--compiled-for and the options of the tree need --program").into())
            } else {
                Ok(None)
            };
        };
        Ok(Some(Code { program: Program::decode(source.chain(), &given.program)?, witness: given.witness }))
    }

    /// The program that a spend has already.
    fn code_of(&self, source: &Source, spend: &Spend) -> Result<Code, Stop> {
        let bytes = spend.program().unwrap_or_default();
        let given = self.program.with_witness(bytes, spend.witness_data(), source.chain())?;
        let program = Program::decode(source.chain(), &given.program)?;
        if program.cmr() != spend.committed_cmr() {
            return Err(Stop::WouldFail("the program on its stack is not that of its leaf".into()));
        }
        Ok(Code { program, witness: given.witness })
    }

    /// `code`, or if that lacks its witness, the same program as input `index` has it, pruned or not.
    fn or_spent(&self, code: Code, source: &Source, index: usize) -> Code {
        let spend = source.spend(index).filter(|_| code.lacks_witness());
        let own = spend.and_then(|spend| self.code_of(source, &spend).ok());
        own.filter(|own| own.program.cmr() == code.program.cmr()).unwrap_or(code)
    }

    /// The transaction as a program sees it: with the annexes of `--annex`. Only that of input `own` may replace one.
    fn context(&self, source: &Source, own: usize) -> Result<Draft, Error> {
        let (mut draft, unfinished) = (source.draft.clone(), source.unfinished());
        for &(index, len) in &self.annex {
            if index == own || unfinished.contains(&index) {
                draft.set_annex(index, Some(&vec![0; len - 1])).map_err(Error::of)?;
            } else if draft.annex(index).map(<[u8]>::len) != Some(len - 1) {
                return Err(Error::of(format_args!(
                    "--annex {index}:{len}: that input is final, with no such annex"
                )));
            }
        }
        Ok(draft)
    }

    fn input<'a>(&self, source: &Source, target: &Target, program: &'a Program) -> Result<Input<'a>, Stop> {
        let input = Input::in_draft(
            program,
            &target.control_block,
            self.context(source, target.index)?,
            target.index,
        )?;
        Ok(match self.annex.iter().rfind(|&&(index, _)| index == target.index) {
            Some(&(_, len)) => input.with_annex(&vec![0; len - 1]),
            None => input,
        })
    }
}
