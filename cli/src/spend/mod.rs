//! What `simval sighash` and `simval finish` share: one transaction, one of its inputs, and that input's leaf.

pub(crate) mod finish;
pub(crate) mod sighash;

use simval_consensus::{Chain, Cmr, Spend};
use simval_contracts::psbt::{Psbt, unfinished_inputs};
use simval_contracts::{Draft, Input, Leaf, Program, Witnesses};

use crate::input::{Needs, Sources};
use crate::program::ProgramArgs;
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
        use simval_contracts::Error::{OutOfMemory, Run};
        use simval_contracts::reference::Cause::MissingWitness;
        match error {
            OutOfMemory => Error::of(error).into(),
            Run { cause: MissingWitness, .. } => Error::of(format_args!("{error}: give --witness")).into(),
            _ => Self::WouldFail(error.to_string()),
        }
    }
}

/// The transaction to work on.
struct Source {
    draft: Draft,
    psbt: Option<Vec<u8>>,
}

impl Source {
    fn chain(&self) -> Chain {
        self.draft.spending().chain()
    }

    fn psbt(&self) -> Option<Psbt<'_>> {
        Psbt::read(self.psbt.as_ref()?).ok()
    }

    fn unfinished(&self) -> Vec<usize> {
        unfinished_inputs(&self.draft.spending()).collect()
    }

    /// The Simplicity spend that input `index` has already.
    fn spend(&self, index: usize) -> Option<Spend<'_>> {
        self.draft.spending().spends().find(|&(at, _)| at == index).map(|(_, spend)| spend)
    }

    /// The leaves that input `index` names, by its witness or else in the PSBT, each with its control block.
    fn named_leaves(&self, psbt: Option<&Psbt>, index: usize) -> Vec<(Cmr, Vec<u8>)> {
        match self.spend(index) {
            Some(spend) => vec![(spend.committed_cmr(), spend.control_block().into())],
            None => psbt
                .iter()
                .flat_map(|psbt| psbt.leaves(index))
                .map(|(cmr, proof)| (cmr, proof.into()))
                .collect(),
        }
    }

    fn warning_of_blinding(&self) -> Option<String> {
        let output = self.psbt()?.unblinded_output()?;
        Some(format!(
            "output {output} of the PSET is not blinded yet, and blinding changes what a signature covers"
        ))
    }
}

/// An input, and the leaf that it is to spend through.
struct Target {
    index: usize,
    cmr: Cmr,
    control_block: Vec<u8>,
}

/// A program, with the data of its witness if that is known.
struct Code {
    program: Program,
    witness: Option<Vec<u8>>,
}

impl Code {
    fn witnesses(&self) -> Result<Witnesses, simval_contracts::Error> {
        match &self.witness {
            Some(data) => self.program.decode_witnesses(data),
            // Values that take no bits need not be given.
            None => Ok(self.program.decode_witnesses(&[]).unwrap_or_default()),
        }
    }
}

impl SpendArgs {
    fn source(&self) -> Result<Source, Error> {
        let mut source = None;
        self.sources.read(Needs::Everything, |items| {
            items.iter().try_for_each(|item| {
                let at_origin = |cause: &str| Error::of(format_args!("{}: {cause}", item.origin));
                let record = item.record().map_err(at_origin)?;
                let draft = Draft::new(record.spending().chain(), record.transaction(), record.spent());
                match source.replace(Source { draft: draft.map_err(Error::of)?, psbt: record.psbt.clone() }) {
                    Some(_) => Err(at_origin("this is a second transaction: give one at a time")),
                    None => Ok(()),
                }
            })
        })?;
        let source = source.ok_or_else(|| Error::of("there is no transaction"))?;
        let inputs = source.draft.spending().input_count();
        match self.annex.iter().map(|&(index, _)| index).chain(self.input).find(|&index| index >= inputs) {
            Some(index) => Err(Error::of(simval_contracts::Error::NoSuchInput { index, inputs })),
            None => Ok(source),
        }
    }

    /// The program of `--program`, if there is one.
    fn given_code(&self, source: &Source) -> Result<Option<Code>, Stop> {
        let Some(given) = self.program.read(source.chain())? else {
            return if self.tree.is_given() {
                Err(Error::of("the options of the tree need --program").into())
            } else {
                Ok(None)
            };
        };
        Ok(Some(Code { program: Program::decode(source.chain(), &given.program)?, witness: given.witness }))
    }

    /// The program that a spend has already.
    fn code_of(&self, source: &Source, spend: &Spend) -> Result<Code, Stop> {
        let bytes = spend.program().unwrap_or_default();
        let witness = self.program.witness_for(bytes, source.chain())?;
        let program = Program::decode(source.chain(), bytes)?;
        if program.cmr() != spend.committed_cmr() {
            return Err(Stop::WouldFail("the program on its stack is not that of its leaf".into()));
        }
        Ok(Code { program, witness: witness.or_else(|| spend.witness_data().map(Vec::from)) })
    }

    /// The one input that spends through the program with this root or, with none, that names a leaf.
    fn target(&self, source: &Source, cmr: Option<Cmr>) -> Result<Target, Stop> {
        let taproot = cmr.map(|cmr| self.tree.taproot(source.chain(), cmr)).transpose()?;
        let own = cmr.zip(taproot.as_ref()).and_then(|(cmr, taproot)| {
            Some((cmr, taproot.control_block(&Leaf::simplicity(cmr))?.serialize()))
        });
        let (psbt, mut scratch) = (source.psbt(), source.draft.clone());
        let (mut targets, mut others) = (Vec::new(), Vec::new());
        for index in self.input.map_or(0..scratch.spending().input_count(), |index| index..index + 1) {
            let named = source.named_leaves(psbt.as_ref(), index);
            others
                .extend(named.iter().map(|&(leaf, _)| (index, leaf)).filter(|&(_, leaf)| Some(leaf) != cmr));
            let leaves =
                own.iter().cloned().chain(named).filter(|&(leaf, _)| cmr.is_none_or(|cmr| cmr == leaf));
            let proved = leaves.filter(|(leaf, proof)| {
                scratch.set_leaf(index, *leaf, proof) != Err(simval_contracts::Error::WrongOutput { index })
            });
            targets.extend(proved.map(|(cmr, control_block)| Target { index, cmr, control_block }));
        }
        targets.dedup_by_key(|target| (target.index, target.cmr));
        let unfinished = source.unfinished();
        if targets.iter().any(|target| unfinished.contains(&target.index)) {
            targets.retain(|target| unfinished.contains(&target.index));
        }

        match (&targets[..], cmr.zip(taproot), others.first()) {
            ([_], ..) => Ok(targets.remove(0)),
            ([first, second, ..], ..) => Err(Error::of(if first.index == second.index {
                format!("input {} names several Simplicity leaves: choose one with --program", first.index)
            } else {
                format!(
                    "inputs {} and {} could both be meant: choose one with --input",
                    first.index, second.index
                )
            })
            .into()),
            ([], None, None) => {
                Err(Error::of("no Simplicity leaf is named: give --program, and the options of its tree")
                    .into())
            }
            ([], None, Some((index, leaf))) => Err(Stop::WouldFail(format!(
                "the output that input {index} spends does not commit to its leaf {leaf}"
            ))),
            ([], Some((cmr, _)), Some((index, leaf))) => Err(Stop::WouldFail(format!(
                "input {index} names the leaf {leaf}, but the program's cmr is {cmr}"
            ))),
            ([], Some((cmr, taproot)), None) => Err(Stop::WouldFail(format!(
                "{} the script {:x}, which holds the program {cmr} in this tree: give --network, --internal-key and \
                 --sibling as for `simval inspect` when the address was made",
                self.input.map_or("no input spends".into(), |index| format!("input {index} does not spend")),
                taproot.script_pubkey(),
            ))),
        }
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
