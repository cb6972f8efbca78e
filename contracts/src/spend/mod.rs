//! From a program, witness values and a transaction to the witness stack of an input.

mod annex;
mod failure;
mod identity;
mod merge;
mod padding;
mod part;
mod prune;
mod run;

use bitcoin::consensus::serialize;
use bitcoin::{Transaction, TxOut, Weight, Witness};
use simval_bitmachine::{Claim, Fault, Scratch, Setting, Stage};
use simval_consensus::Chain;
use simval_language::{Bounds, Cells, FREE_BUDGET, Failure, MilliWeight, ProgramError};
use simval_reference::{Arrow, Environment, Term};

pub use self::padding::least_padding;
use self::run::Checks;
use crate::draft::with_annex;
use crate::layout::Layout;
use crate::programs::sighash::{self, Mode};
use crate::wire::{Encoded, encode};
use crate::{Draft, Error, Program, Tree, Witnesses};

/// An input that is to spend through a program.
///
/// Programs can see the scriptSigs of other inputs, and the annexes in their witnesses: put those in place first.
#[derive(Clone, Debug)]
pub struct Input<'a> {
    program: &'a Program,
    /// A copy in which this input's witness holds the part of the stack that the program can see.
    draft: Draft,
    index: usize,
    control_block: Vec<u8>,
    /// Whether the caller has chosen the annex, or that there is none.
    annex_is_fixed: bool,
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
    /// The length of the annex in it, with its first byte, if it has one.
    pub annex: Option<usize>,
}

impl Finished {
    /// What [`relay_warning`](Self::relay_warning) gives.
    pub const ANNEX_WARNING: &'static str = "today's nodes do not relay a transaction with an annex, so it must be handed to whoever makes the blocks";

    /// Why nodes will not relay this spend, though a block may hold it.
    pub fn relay_warning(&self) -> Option<&'static str> {
        self.annex.map(|_| Self::ANNEX_WARNING)
    }
}

/// A program as it goes on the stack.
struct Pruned {
    term: Term,
    encoded: Encoded,
    bounds: Bounds,
}

impl Pruned {
    fn of(term: Term, chain: Chain) -> Result<Self, Error> {
        let encoded = encode(&term);
        Ok(Self { bounds: bounds_of(&encoded, chain).map_err(Error::of_consensus)?, term, encoded })
    }
}

impl<'a> Input<'a> {
    /// Input `index` of a Bitcoin `transaction`, whose inputs spend `spent`. Any witness that it has is ignored.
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
        let spent = Vec::from_iter(spent.iter().flat_map(serialize));
        let mut draft = Draft::new(Chain::Bitcoin, &serialize(transaction), &spent)?;
        draft.set_witness(index, &Witness::new())?;
        Self::in_draft(program, &proof.serialize(), draft, index)
    }

    /// Input `index` of a transaction of any chain. Of the witness that it has, only the annex counts.
    ///
    /// # Errors
    ///
    /// As [`Draft::set_leaf`], and if the program is for another chain.
    pub fn in_draft(
        program: &'a Program,
        control_block: &[u8],
        mut draft: Draft,
        index: usize,
    ) -> Result<Self, Error> {
        // All Elements chains have the same jets.
        if (program.chain() == Chain::Bitcoin) != (draft.spending().chain() == Chain::Bitcoin) {
            return Err(Error::WrongChain);
        }
        draft.set_leaf(index, program.cmr(), control_block)?;
        Ok(Self { program, draft, index, control_block: control_block.into(), annex_is_fixed: false })
    }

    /// Gives the input an annex: the byte `0x50`, followed by `contents`. Signatures cover it, so add it first.
    ///
    /// # Panics
    ///
    /// If it has 32 MiB, which no node would parse.
    #[must_use]
    pub fn with_annex(mut self, contents: &[u8]) -> Self {
        self.draft.set_annex(self.index, Some(contents)).expect("a node would parse the annex");
        Self { annex_is_fixed: true, ..self }
    }

    /// On Liquid, fixes the least annex that pays for the cost, if the spend needs one; an annex that is there already
    /// only grows. Signatures cover it, so do this first. Bitcoin has an item for padding, and there this does nothing.
    ///
    /// `stand_ins` must take the branches that the real values will. But no jet that only checks something fails on
    /// them, so any bytes do for a signature, and a missing value counts as zeros. Equal stand-ins are shared, which
    /// makes the annex a little longer than values that differ need.
    ///
    /// # Errors
    ///
    /// As [`finish`](Self::finish).
    pub fn with_least_annex(mut self, stand_ins: &Witnesses) -> Result<Self, Error> {
        if self.pads_by_annex() {
            self.lengthen_annex(stand_ins)?;
        }
        Ok(Self { annex_is_fixed: true, ..self })
    }

    /// Its annex without the first byte, if it has one.
    pub fn annex(&self) -> Option<&[u8]> {
        self.draft.annex(self.index)
    }

    /// What the program will see, for evaluating expressions in this input.
    pub fn environment(&self) -> Environment<'_> {
        Environment::of(self.draft.spending(), self.index).expect("the input was checked and given its leaf")
    }

    /// What the jet `sig_all_hash` will give, for signers.
    ///
    /// # Errors
    ///
    /// If memory runs out.
    pub fn sig_all_hash(&self) -> Result<[u8; 32], Error> {
        self.draft.sig_all_hash(self.index)
    }

    /// What the expression [`sighash`](sighash::sighash) will give for `mode`, for signers.
    ///
    /// # Errors
    ///
    /// For SINGLE, if no output has this input's index.
    pub fn sighash(&self, mode: Mode) -> Result<[u8; 32], Error> {
        self.environment().enter(|env| sighash::native(mode, env))?
    }

    /// Runs the program, prunes what the run left unused, and makes a witness stack with the least padding.
    ///
    /// On Liquid the padding is the annex. If none was fixed, this finds the one that
    /// [`with_least_annex`](Self::with_least_annex) gave the signer. It never changes one that a signature covers.
    ///
    /// # Errors
    ///
    /// If a witness value is missing or of the wrong type, if the run fails, if it exceeds a consensus limit, or if
    /// the spend must be signed again with a longer annex.
    pub fn finish(&self, witnesses: &Witnesses) -> Result<Finished, Error> {
        if self.pads_by_annex() {
            self.finish_with_annex(witnesses)
        } else {
            self.finished(self.prune(witnesses, Checks::Made)?)
        }
    }

    fn pads_by_annex(&self) -> bool {
        self.program.chain() != Chain::Bitcoin
    }

    fn prune(&self, witnesses: &Witnesses, checks: Checks) -> Result<Pruned, Error> {
        let layout = Layout::of(self.program.expr());
        let mut written = layout.infer(Some(&Arrow::program()), witnesses)?;
        if checks == Checks::Waived {
            written = prune::with_stand_ins(&written);
        }
        Pruned::of(prune::prune(&written, &layout.origins, self.environment(), checks)?, self.program.chain())
    }

    fn stack(&self, padding: Option<usize>, pruned: &Pruned, annex: Option<&[u8]>) -> Witness {
        let (padding, script) = (padding.map(|len| vec![0; len]), self.program.cmr().to_bytes());
        let Encoded { program, witness_data } = &pruned.encoded;
        with_annex(
            padding.as_deref().into_iter().chain([witness_data, program, &script[..], &self.control_block]),
            annex,
        )
    }

    /// The budget of the stack with `annex`, and with no padding item.
    fn budget(&self, pruned: &Pruned, annex: Option<&[u8]>) -> Weight {
        Weight::from_wu_usize(self.stack(None, pruned, annex).size() + FREE_BUDGET as usize)
    }

    /// Bitcoin's padding item, if the stack needs one.
    fn padding(&self, pruned: &Pruned) -> Result<Option<usize>, Error> {
        if self.pads_by_annex() {
            Ok(None)
        } else {
            least_padding(pruned.bounds.cost, self.budget(pruned, self.annex()))
        }
    }

    fn finished(&self, pruned: Pruned) -> Result<Finished, Error> {
        let (padding, Bounds { cost, cells, .. }) = (self.padding(&pruned)?, pruned.bounds);
        let (witness, annex) = (self.stack(padding, &pruned, self.annex()), self.annex_len());
        Ok(Finished { witness, padding, cost, cells, pruned: pruned.term, annex })
    }

    /// With its first byte.
    fn annex_len(&self) -> Option<usize> {
        self.annex().map(|contents| 1 + contents.len())
    }

    /// The transaction in which this input spends through `pruned`.
    fn spent_by(&self, pruned: &Pruned) -> Result<Draft, Error> {
        let mut draft = self.draft.clone();
        draft.set_witness(self.index, &self.stack(self.padding(pruned)?, pruned, self.annex()))?;
        Ok(draft)
    }
}

/// Asks the consensus code, so that the builder finishes nothing that would be refused before it runs.
fn bounds_of(encoded: &Encoded, chain: Chain) -> Result<Bounds, Failure<ProgramError>> {
    let (claim, jets) = (Claim::unchecked(&encoded.program, &encoded.witness_data), chain.jets()?);
    let at_stage =
        |stage: Stage| Ok(if let Stage::Bounded(program, _) = stage { Some(program.bounds()) } else { None });
    match Scratch::with(|scratch| scratch.process(&claim, Setting::Table(jets), at_stage)) {
        Ok(Some(bounds)) => Ok(bounds),
        Err(Failure::Invalid(Fault::Program(error))) => Err(error.into()),
        Err(Failure::OutOfMemory(error)) => Err(error.into()),
        Ok(None) | Err(Failure::Invalid(Fault::Run(_))) => unreachable!("the stages stop at the bounds"),
    }
}
