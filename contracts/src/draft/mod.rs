//! A serialised transaction of any chain, while its inputs get their witnesses.

pub(crate) mod bitcoin;
#[cfg(feature = "liquid")]
pub(crate) mod liquid;
pub(crate) mod writer;

use ::bitcoin::secp256k1::{Parity, Scalar, Secp256k1};
use ::bitcoin::taproot::TAPROOT_ANNEX_PREFIX;
use ::bitcoin::{Witness, XOnlyPublicKey};
use simval_consensus::{Chain, Options, Spending, Verdict};
use simval_language::Cmr;
use simval_platform::{OutOfMemory, TryVec};
use simval_primitives::taproot::LEAF_VERSION;
use simval_primitives::{ControlBlock, Input, Outline, Stack};
use simval_reference::Environment;

use crate::Error;

/// A transaction in its fields, whose inputs and outputs are those of one chain.
pub(crate) struct Fields<I, O> {
    pub(crate) version: u32,
    pub(crate) lock_time: u32,
    pub(crate) inputs: Vec<I>,
    pub(crate) outputs: Vec<O>,
}

impl<I, O> Fields<I, O> {
    fn new(
        outline: &Outline,
        inputs: impl Iterator<Item = I>,
        outputs: impl Iterator<Item = O>,
    ) -> Result<Self, OutOfMemory> {
        Ok(Self {
            version: outline.version,
            lock_time: outline.lock_time,
            inputs: Vec::try_collect(inputs)?,
            outputs: Vec::try_collect(outputs)?,
        })
    }
}

/// A serialised transaction of any chain, with the outputs that it spends, while its inputs get their witnesses.
#[derive(Clone, Debug)]
pub struct Draft {
    chain: Chain,
    transaction: Vec<u8>,
    spent: Vec<u8>,
}

impl Draft {
    /// `spent` holds the output that each input spends, serialised as in a transaction, back to back.
    ///
    /// # Errors
    ///
    /// Unless the chain's node would parse them, and for an Elements chain without the feature `liquid`.
    pub fn new(chain: Chain, transaction: &[u8], spent: &[u8]) -> Result<Self, Error> {
        if chain != Chain::Bitcoin && !cfg!(feature = "liquid") {
            return Err(Error::WrongChain);
        }
        Spending::from_bytes(chain, transaction, spent)?;
        Ok(Self { chain, transaction: transaction.into(), spent: spent.into() })
    }

    /// The transaction as it stands.
    pub fn transaction(&self) -> &[u8] {
        &self.transaction
    }

    /// The output that each input spends, serialised.
    pub fn spent_outputs(&self) -> Vec<Vec<u8>> {
        match self.chain {
            #[cfg(feature = "liquid")]
            Chain::Liquid { .. } => liquid::spent_outputs(&self.transaction, &self.spent),
            _ => bitcoin::spent_outputs(&self.spent),
        }
    }

    /// The transaction as it stands, to be judged.
    pub fn spending(&self) -> Spending<'_> {
        Spending::from_bytes(self.chain, &self.transaction, &self.spent).expect("each change is read back")
    }

    /// Replaces the witness of input `index`.
    ///
    /// # Errors
    ///
    /// If there is no such input, or if an item is longer than a node would parse.
    pub fn set_witness(&mut self, index: usize, witness: &Witness) -> Result<(), Error> {
        self.input(index)?;
        let transaction = match self.chain {
            #[cfg(feature = "liquid")]
            Chain::Liquid { .. } => {
                let mut fields = liquid::fields(&self.transaction)?;
                fields.inputs[index].common.witness = Stack::Parsed(witness);
                liquid::serialise(&fields)?
            }
            _ => {
                let mut fields = bitcoin::fields(&self.transaction)?;
                fields.inputs[index].witness = Stack::Parsed(witness);
                bitcoin::serialise(&fields)?
            }
        };
        Spending::from_bytes(self.chain, &transaction, &self.spent)?;
        self.transaction = transaction;
        Ok(())
    }

    /// Leaves input `index` only what a program can see of its witness: this leaf, and the annex that it has.
    ///
    /// # Errors
    ///
    /// Unless that input exists, has no scriptSig, and spends an output that `control_block` proves to hold the leaf.
    pub fn set_leaf(&mut self, index: usize, cmr: Cmr, control_block: &[u8]) -> Result<(), Error> {
        let (input, spent_script) = self.input(index)?;
        if proves(self.chain, control_block, cmr, spent_script) != Some(true) {
            return Err(Error::WrongOutput { index });
        }
        if !input.script_sig.is_empty() {
            return Err(Error::ScriptSig { index });
        }
        let witness = with_annex([&cmr.to_bytes()[..], control_block], input.witness.top().annex);
        self.set_witness(index, &witness)
    }

    /// The annex of input `index` without its first byte, if there is one.
    pub fn annex(&self, index: usize) -> Option<&[u8]> {
        self.input(index).ok()?.0.witness.top().annex
    }

    /// Gives input `index` an annex of the byte `0x50` and `contents`, or takes its annex away.
    ///
    /// Every input's `sig_all_hash` covers it, so even an input with no witness yet can be given one. That input then
    /// has an empty item below it, until it is finished.
    ///
    /// # Errors
    ///
    /// As [`set_witness`](Self::set_witness).
    pub fn set_annex(&mut self, index: usize, contents: Option<&[u8]>) -> Result<(), Error> {
        let stack = self.input(index)?.0.witness;
        let filler = (stack.is_empty() && contents.is_some()).then_some(&[][..]);
        let witness = with_annex(stack.items().take(stack.top().len).chain(filler), contents);
        self.set_witness(index, &witness)
    }

    /// What the jet `sig_all_hash` gives in input `index`, for signers.
    ///
    /// # Errors
    ///
    /// Unless that input has a leaf, from [`set_leaf`](Self::set_leaf) or as a finished spend.
    pub fn sig_all_hash(&self, index: usize) -> Result<[u8; 32], Error> {
        let env = Environment::of(self.spending(), index).ok_or(Error::NoLeaf { index })?;
        Ok(env.enter(|env| env.sig_all_hash())?.to_bytes())
    }

    /// What consensus says of input `index`, which must exist.
    pub(crate) fn verdict(&self, index: usize) -> Verdict {
        self.spending().verify_input(index, &Options::default()).expect("the input exists")
    }

    /// An input, with the script of the output that it spends.
    pub(crate) fn input(&self, index: usize) -> Result<(Input<'_>, &[u8]), Error> {
        let spending = self.spending();
        spending.inputs().nth(index).ok_or(Error::NoSuchInput { index, inputs: spending.input_count() })
    }
}

/// `items`, and on top of them an annex with `contents`.
pub(crate) fn with_annex<'a>(items: impl IntoIterator<Item = &'a [u8]>, contents: Option<&[u8]>) -> Witness {
    let mut witness = Witness::from_slice(&Vec::from_iter(items));
    if let Some(contents) = contents {
        witness.push([&[TAPROOT_ANNEX_PREFIX], contents].concat());
    }
    witness
}

/// Whether the output with `script` commits to the leaf; `None` if either is malformed.
fn proves(chain: Chain, control_block: &[u8], cmr: Cmr, script: &[u8]) -> Option<bool> {
    let control = ControlBlock::new(control_block).filter(|control| control.version == LEAF_VERSION)?;
    let output_key = XOnlyPublicKey::from_slice(script.strip_prefix(&[0x51, 0x20])?).ok()?;
    let internal_key = XOnlyPublicKey::from_slice(&control.internal_key.to_bytes()).ok()?;
    let tweak = Scalar::from_be_bytes(control.tweak(chain.tags(), &cmr.to_bytes()).to_bytes()).ok()?;
    let parity = if control.output_key_is_odd { Parity::Odd } else { Parity::Even };
    Some(internal_key.tweak_add_check(&Secp256k1::verification_only(), &output_key, parity, tweak))
}
