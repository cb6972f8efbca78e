//! What programs see of a Bitcoin transaction.
//!
//! A method that has the name of a jet gives that jet's result. An index out of range gives `None`.

use std::sync::OnceLock;

use bitcoin::TxOut;
use simval_platform::{Digest, OutOfMemory, TryVec};

use super::Output;
use crate::hashing::{EachDigest, Message, hash_of};
use crate::{Common, Input, Outline, ScriptSigs, SeenInput, TxidSource};

/// The environment of a Bitcoin transaction.
#[derive(Debug)]
pub struct Env<'a> {
    /// What every chain has.
    pub common: Common<'a>,
    spent: Values,
    made: Values,
    /// `input_outpoints_hash` and `inputs_hash`.
    input_digests: OnceLock<[Digest; 2]>,
    input_hashes: EachDigest,
    tx_hash: OnceLock<Digest>,
}

/// The values of a list of outputs: those that a transaction makes, or those that it spends.
#[derive(Debug)]
struct Values {
    each: Vec<u64>,
    /// Modulo 2^64.
    total: u64,
    hash: OnceLock<Digest>,
    hash_with_scripts: OnceLock<Digest>,
}

impl Values {
    fn with_room(len: usize) -> Result<Self, OutOfMemory> {
        Ok(Self {
            each: Vec::try_with_room(len)?,
            total: 0,
            hash: OnceLock::new(),
            hash_with_scripts: OnceLock::new(),
        })
    }

    fn add(&mut self, value: u64) -> Result<(), OutOfMemory> {
        self.total = self.total.wrapping_add(value);
        self.each.try_push(value)
    }

    fn hash(&self) -> Digest {
        *self.hash.get_or_init(|| Digest::of_bits(&self.each, 64 * self.each.len()))
    }

    fn hash_with(&self, scripts: impl FnOnce() -> Digest) -> Digest {
        *self.hash_with_scripts.get_or_init(|| hash_of(&[&self.hash().0, &scripts().0]))
    }
}

impl<'a> Env<'a> {
    /// From what programs see of each input, with the output that it spends.
    pub fn new(
        outline: Outline<'a>,
        inputs: impl IntoIterator<Item = (SeenInput<'a>, Output<'a>)>,
        outputs: impl IntoIterator<Item = Output<'a>>,
    ) -> Result<Self, OutOfMemory> {
        let mut common = Common::new(outline)?;
        let (mut spent, mut made) = (Values::with_room(outline.inputs)?, Values::with_room(outline.outputs)?);
        for (input, output) in inputs {
            common.add_input(input, output.script)?;
            spent.add(output.value)?;
        }
        for output in outputs {
            common.add_output(output.script)?;
            made.add(output.value)?;
        }
        Ok(Self {
            common,
            spent,
            made,
            input_digests: OnceLock::new(),
            input_hashes: EachDigest::default(),
            tx_hash: OnceLock::new(),
        })
    }

    /// From a serialised transaction. `spent` gives the output that each input spends.
    pub fn of(
        transaction: &super::Transaction<'a>,
        spent: impl IntoIterator<Item = Output<'a>>,
        script_sigs: ScriptSigs,
    ) -> Result<Self, OutOfMemory> {
        let inputs = transaction.inputs().map(|input| SeenInput::of(&input, script_sigs));
        Self::new(transaction.outline(), inputs.zip(spent), transaction.outputs())
    }

    /// From a transaction of the `bitcoin` crate. `spent` holds the output that each input spends.
    pub fn of_parsed(
        transaction: &'a bitcoin::Transaction,
        spent: &'a [TxOut],
        script_sigs: ScriptSigs,
    ) -> Result<Self, OutOfMemory> {
        let outline = Outline {
            version: transaction.version.0.cast_unsigned(),
            lock_time: transaction.lock_time.to_consensus_u32(),
            txid: TxidSource::Parsed(transaction),
            inputs: transaction.input.len(),
            outputs: transaction.output.len(),
        };
        let inputs = transaction.input.iter().map(|input| SeenInput::of(&Input::from(input), script_sigs));
        Self::new(
            outline,
            inputs.zip(spent.iter().map(Output::from)),
            transaction.output.iter().map(Output::from),
        )
    }

    fn input_digests(&self) -> &[Digest; 2] {
        self.input_digests.get_or_init(|| {
            let common = &self.common;
            let outpoints =
                Message::hash_each(&common.inputs, |message, input| input.write_outpoint(message));
            [
                outpoints,
                hash_of(&[&outpoints.0, &common.input_sequences_hash().0, &common.input_annexes_hash().0]),
            ]
        })
    }
}

#[allow(missing_docs, reason = "each has the name of its jet")]
impl Env<'_> {
    #[inline]
    pub fn input_value(&self, index: u32) -> Option<u64> {
        self.spent.each.get(index as usize).copied()
    }

    #[inline]
    pub fn output_value(&self, index: u32) -> Option<u64> {
        self.made.each.get(index as usize).copied()
    }

    #[inline]
    pub fn total_input_value(&self) -> u64 {
        self.spent.total
    }

    #[inline]
    pub fn total_output_value(&self) -> u64 {
        self.made.total
    }

    #[inline]
    pub fn fee(&self) -> u64 {
        self.spent.total.wrapping_sub(self.made.total)
    }

    pub fn input_hash(&self, index: u32) -> Option<Digest> {
        let input = self.common.input(index)?;
        Some(self.input_hashes.get(index, self.common.inputs.len(), |message| input.write(message)))
    }

    pub fn input_utxo_hash(&self, index: u32) -> Option<Digest> {
        Some(hash_of(&[&[self.input_value(index)?], &self.common.input_script_hash(index)?.0]))
    }

    pub fn output_hash(&self, index: u32) -> Option<Digest> {
        Some(hash_of(&[&[self.output_value(index)?], &self.common.output_script_hash(index)?.0]))
    }

    pub fn input_outpoints_hash(&self) -> Digest {
        self.input_digests()[0]
    }

    pub fn inputs_hash(&self) -> Digest {
        self.input_digests()[1]
    }

    pub fn input_values_hash(&self) -> Digest {
        self.spent.hash()
    }

    pub fn input_utxos_hash(&self) -> Digest {
        self.spent.hash_with(|| self.common.input_scripts_hash())
    }

    pub fn output_values_hash(&self) -> Digest {
        self.made.hash()
    }

    pub fn outputs_hash(&self) -> Digest {
        self.made.hash_with(|| self.common.output_scripts_hash())
    }

    pub fn tx_hash(&self) -> Digest {
        *self.tx_hash.get_or_init(|| {
            let header = self.common.header_word();
            hash_of(&[&[header], &self.inputs_hash().0, &self.outputs_hash().0, &self.input_utxos_hash().0])
        })
    }
}
