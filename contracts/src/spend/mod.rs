//! From a program, witness values and a transaction to the witness stack of an input.

mod identity;
mod merge;
mod padding;
mod part;
mod prune;
mod run;

use bitcoin::taproot::TAPROOT_ANNEX_PREFIX;
use bitcoin::{Transaction, TxOut, Weight, Witness};
use simval_bitmachine::{Claim, Fault, Scratch, Setting, Stage};
use simval_language::{Bounds, Cells, FREE_BUDGET, Failure, MilliWeight, ProgramError};
use simval_reference::{Arrow, Environment, Term};

pub use self::padding::least_padding;
use crate::layout::Layout;
use crate::programs::sighash::{self, Mode};
use crate::wire::{Encoded, encode};
use crate::{Error, Program, Tree, Witnesses};

/// An input that is to spend through a program.
///
/// Programs can see the scriptSigs of other inputs, and the annexes in their witnesses: put those in place first.
#[derive(Clone, Debug)]
pub struct Input<'a> {
    program: &'a Program,
    /// A copy in which this input's witness holds the part of the stack that the program can see.
    transaction: Transaction,
    spent: &'a [TxOut],
    index: usize,
    control_block: Vec<u8>,
}

/// A finished input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finished {
    /// The witness stack, to be put in the input.
    pub witness: Witness,
    /// The length of the padding in it, if it needs that item.
    pub padding: Option<usize>,
    /// The static bound on its cost.
    pub cost: MilliWeight,
    /// The static bound on its memory.
    pub cells: Cells,
    /// The program as it is spent: pruned, shared and with its witness values shrunk.
    pub pruned: Term,
}

impl<'a> Input<'a> {
    /// Input `index` of `transaction`, whose inputs spend `spent`. Any witness that it has is ignored.
    ///
    /// # Errors
    ///
    /// Unless that input exists, has no scriptSig and spends an output of `tree`, and `tree` holds `program`.
    pub fn new(
        program: &'a Program,
        tree: &Tree,
        transaction: &Transaction,
        spent: &'a [TxOut],
        index: usize,
    ) -> Result<Self, Error> {
        let inputs = transaction.input.len();
        if spent.len() != inputs {
            return Err(Error::SpentOutputCount { inputs, spent_outputs: spent.len() });
        }
        if spent.get(index).ok_or(Error::NoSuchInput { index, inputs })?.script_pubkey != tree.script_pubkey()
        {
            return Err(Error::WrongOutput { index });
        }
        if !transaction.input[index].script_sig.is_empty() {
            return Err(Error::ScriptSig { index });
        }
        let proof = tree.control_block(&program.leaf()).ok_or(Error::NotInTree { cmr: program.cmr() })?;
        let input = Self {
            program,
            transaction: transaction.clone(),
            spent,
            index,
            control_block: proof.serialize(),
        };
        Ok(input.with_top_of_stack(None))
    }

    /// Gives the input an annex: the byte `0x50`, followed by `contents`. Signatures cover it, so add it first.
    #[must_use]
    pub fn with_annex(self, contents: &[u8]) -> Self {
        self.with_top_of_stack(Some([&[TAPROOT_ANNEX_PREFIX], contents].concat()))
    }

    fn with_top_of_stack(mut self, annex: Option<Vec<u8>>) -> Self {
        let items =
            [self.program.cmr().to_bytes().to_vec(), self.control_block.clone()].into_iter().chain(annex);
        self.transaction.input[self.index].witness = Witness::from_slice(&Vec::from_iter(items));
        self
    }

    /// What the program will see, for evaluating expressions in this input.
    pub fn environment(&self) -> Environment<'_> {
        Environment::new(&self.transaction, self.spent, self.index)
            .expect("the input was checked and given its leaf")
    }

    /// What the jet `sig_all_hash` will give, for signers.
    ///
    /// # Errors
    ///
    /// If memory runs out.
    pub fn sig_all_hash(&self) -> Result<[u8; 32], Error> {
        Ok(self.environment().enter(|env| env.sig_all_hash()).map_err(|_| Error::OutOfMemory)?.to_bytes())
    }

    /// What the expression [`sighash`](sighash::sighash) will give for `mode`, for signers.
    ///
    /// # Errors
    ///
    /// For SINGLE, if no output has this input's index.
    pub fn sighash(&self, mode: Mode) -> Result<[u8; 32], Error> {
        self.environment().enter(|env| sighash::native(mode, env)).map_err(|_| Error::OutOfMemory)?
    }

    /// Runs the program, prunes what the run left unused, and makes a witness stack with the least padding.
    ///
    /// # Errors
    ///
    /// If a witness value is missing or of the wrong type, if the run fails, or if it exceeds a consensus limit.
    pub fn finish(&self, witnesses: &Witnesses) -> Result<Finished, Error> {
        let layout = Layout::of(self.program.expr());
        let written = layout.infer(Some(&Arrow::program()), witnesses)?;
        let pruned = prune::prune(&written, &layout.origins, self.environment())?;
        let encoded = encode(&pruned);
        let Bounds { cost, cells, .. } = bounds_of(&encoded).map_err(Error::of_consensus)?;

        let mut stack = vec![encoded.witness_data, encoded.program];
        stack.extend(self.transaction.input[self.index].witness.to_vec());
        let padding = least_padding(
            cost,
            Weight::from_wu_usize(Witness::from_slice(&stack).size() + FREE_BUDGET as usize),
        )?;
        stack.splice(..0, padding.map(|len| vec![0; len]));
        Ok(Finished { witness: Witness::from_slice(&stack), padding, cost, cells, pruned })
    }
}

/// Asks the consensus code, so that the builder finishes nothing that would be refused before it runs.
fn bounds_of(encoded: &Encoded) -> Result<Bounds, Failure<ProgramError>> {
    let (claim, jets) =
        (Claim::unchecked(&encoded.program, &encoded.witness_data), simval_jets::bitcoin::try_jets()?);
    let at_stage =
        |stage: Stage| Ok(if let Stage::Bounded(program, _) = stage { Some(program.bounds()) } else { None });
    match Scratch::with(|scratch| scratch.process(&claim, Setting::Table(jets), at_stage)) {
        Ok(Some(bounds)) => Ok(bounds),
        Err(Failure::Invalid(Fault::Program(error))) => Err(error.into()),
        Err(Failure::OutOfMemory(error)) => Err(error.into()),
        Ok(None) | Err(Failure::Invalid(Fault::Run(_))) => unreachable!("the stages stop at the bounds"),
    }
}
