//! The part of a transaction that programs see in the same way on every chain.
//!
//! A method that has the name of a jet gives that jet's result. An index out of range gives `None`.

use std::sync::OnceLock;

use bitcoin::hashes::Hash;
use simval_platform::{Digest, OutOfMemory, TryVec};

use crate::Input;
use crate::hashing::{Hashed, Message, double_hash};
use crate::timelock::{Lock, parse_lock, parse_sequence};

/// What the scriptSig jets see. The readings differ only when another input has a scriptSig that is not empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ScriptSigs {
    /// Each input's scriptSig, as libsimplicity defines it.
    #[default]
    Real,
    /// An empty script for every input, as on nodes that do not hand scriptSigs to libsimplicity.
    Empty,
}

/// Where a transaction's id comes from, if a program asks for it.
#[derive(Clone, Copy, Debug)]
pub enum TxidSource<'a> {
    /// The caller's word, as serialised.
    Given([u8; 32]),
    /// The serialisation without witnesses, in parts.
    Preimage([&'a [u8]; 3]),
    /// A transaction of the `bitcoin` crate.
    Parsed(&'a bitcoin::Transaction),
}

impl TxidSource<'_> {
    /// The id, in the order that SHA-256 emits it.
    pub fn compute(&self) -> Digest {
        match self {
            Self::Given(txid) => Digest::from_bytes(txid),
            Self::Preimage(parts) => double_hash(parts),
            Self::Parsed(transaction) => Digest::from_bytes(transaction.compute_txid().as_byte_array()),
        }
    }
}

/// A transaction without its inputs and outputs.
#[derive(Clone, Copy, Debug)]
pub struct Outline<'a> {
    /// The version, which programs see as unsigned.
    pub version: u32,
    /// The raw lock time.
    pub lock_time: u32,
    /// Its id.
    pub txid: TxidSource<'a>,
    /// How many inputs it has.
    pub inputs: usize,
    /// How many outputs it has.
    pub outputs: usize,
}

/// What programs see of an input on every chain.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the fields are those of an `Input`")]
pub struct SeenInput<'a> {
    pub previous_txid: Digest,
    pub previous_index: u32,
    pub sequence: u32,
    pub script_sig: &'a [u8],
    /// Without its first byte.
    pub annex: Option<&'a [u8]>,
}

impl<'a> SeenInput<'a> {
    pub(crate) fn of(input: &Input<'a>, script_sigs: ScriptSigs) -> Self {
        Self {
            previous_txid: Digest::from_bytes(input.previous_txid),
            previous_index: input.previous_index,
            sequence: input.sequence,
            script_sig: match script_sigs {
                ScriptSigs::Real => input.script_sig,
                ScriptSigs::Empty => &[],
            },
            annex: input.witness.top().annex,
        }
    }
}

#[derive(Debug)]
pub(crate) struct CommonInput<'a> {
    pub(crate) previous_txid: Digest,
    pub(crate) previous_index: u32,
    pub(crate) sequence: u32,
    script_sig: Hashed<'a>,
    annex: Option<Hashed<'a>>,
    pub(crate) spent_script: Hashed<'a>,
}

impl CommonInput<'_> {
    fn annex_hash(&self) -> Option<Digest> {
        self.annex.as_ref().map(Hashed::hash)
    }

    pub(crate) fn write_outpoint(&self, message: &mut Message) {
        message.digest(self.previous_txid);
        message.u32(self.previous_index);
    }

    /// Outpoint, sequence number and annex.
    pub(crate) fn write(&self, message: &mut Message) {
        self.write_outpoint(message);
        message.u32(self.sequence);
        message.optional(self.annex_hash());
    }
}

/// The part of the environment that every chain has.
#[derive(Debug)]
pub struct Common<'a> {
    outline: Outline<'a>,
    pub(crate) inputs: Vec<CommonInput<'a>>,
    pub(crate) output_scripts: Vec<Hashed<'a>>,
    is_final: bool,
    txid: OnceLock<Digest>,
    sequences_hash: OnceLock<Digest>,
    annexes_hash: OnceLock<Digest>,
    script_sigs_hash: OnceLock<Digest>,
    spent_scripts_hash: OnceLock<Digest>,
    output_scripts_hash: OnceLock<Digest>,
}

impl<'a> Common<'a> {
    /// With room for its inputs and outputs, which the chain's environment then adds.
    pub(crate) fn new(outline: Outline<'a>) -> Result<Self, OutOfMemory> {
        let [txid, sequences_hash, annexes_hash, script_sigs_hash, spent_scripts_hash, output_scripts_hash] =
            Default::default();
        Ok(Self {
            outline,
            inputs: Vec::try_with_room(outline.inputs)?,
            output_scripts: Vec::try_with_room(outline.outputs)?,
            is_final: true,
            txid,
            sequences_hash,
            annexes_hash,
            script_sigs_hash,
            spent_scripts_hash,
            output_scripts_hash,
        })
    }

    pub(crate) fn add_input(
        &mut self,
        input: SeenInput<'a>,
        spent_script: &'a [u8],
    ) -> Result<(), OutOfMemory> {
        self.is_final &= input.sequence == u32::MAX;
        self.inputs.try_push(CommonInput {
            previous_txid: input.previous_txid,
            previous_index: input.previous_index,
            sequence: input.sequence,
            script_sig: Hashed::new(input.script_sig),
            annex: input.annex.map(Hashed::new),
            spent_script: Hashed::new(spent_script),
        })
    }

    pub(crate) fn add_output(&mut self, script: &'a [u8]) -> Result<(), OutOfMemory> {
        self.output_scripts.try_push(Hashed::new(script))
    }

    #[inline]
    pub(crate) fn input(&self, index: u32) -> Option<&CommonInput<'a>> {
        self.inputs.get(index as usize)
    }

    /// The version and the lock time, as one word of a digest's preimage.
    pub(crate) fn header_word(&self) -> u64 {
        u64::from(self.version()) << 32 | u64::from(self.lock_time())
    }

    /// The transaction's lock time, unless it is final.
    pub fn absolute_lock(&self) -> Option<Lock<u32>> {
        (!self.is_final).then(|| parse_lock(self.lock_time()))
    }

    /// The relative lock that `sequence` sets in this transaction.
    pub fn relative_lock(&self, sequence: u32) -> Option<Lock<u16>> {
        parse_sequence(sequence).filter(|_| self.version() >= 2)
    }
}

#[allow(missing_docs, reason = "each has the name of its jet")]
impl Common<'_> {
    #[inline]
    pub fn version(&self) -> u32 {
        self.outline.version
    }

    #[inline]
    pub fn lock_time(&self) -> u32 {
        self.outline.lock_time
    }

    #[inline]
    pub fn num_inputs(&self) -> u32 {
        self.inputs.len() as u32
    }

    #[inline]
    pub fn num_outputs(&self) -> u32 {
        self.output_scripts.len() as u32
    }

    #[inline]
    pub fn tx_is_final(&self) -> bool {
        self.is_final
    }

    pub fn transaction_id(&self) -> Digest {
        *self.txid.get_or_init(|| self.outline.txid.compute())
    }

    #[inline]
    pub fn input_prev_outpoint(&self, index: u32) -> Option<(Digest, u32)> {
        self.input(index).map(|input| (input.previous_txid, input.previous_index))
    }

    #[inline]
    pub fn input_sequence(&self, index: u32) -> Option<u32> {
        Some(self.input(index)?.sequence)
    }

    #[inline]
    pub fn input_script_hash(&self, index: u32) -> Option<Digest> {
        Some(self.input(index)?.spent_script.hash())
    }

    #[inline]
    pub fn input_script_sig_hash(&self, index: u32) -> Option<Digest> {
        Some(self.input(index)?.script_sig.hash())
    }

    #[inline]
    pub fn input_annex_hash(&self, index: u32) -> Option<Option<Digest>> {
        Some(self.input(index)?.annex_hash())
    }

    #[inline]
    pub fn output_script_hash(&self, index: u32) -> Option<Digest> {
        Some(self.output_scripts.get(index as usize)?.hash())
    }

    pub fn input_sequences_hash(&self) -> Digest {
        self.hash_inputs(&self.sequences_hash, |message, input| message.u32(input.sequence))
    }

    pub fn input_annexes_hash(&self) -> Digest {
        self.hash_inputs(&self.annexes_hash, |message, input| message.optional(input.annex_hash()))
    }

    pub fn input_script_sigs_hash(&self) -> Digest {
        self.hash_inputs(&self.script_sigs_hash, |message, input| message.digest(input.script_sig.hash()))
    }

    pub fn input_scripts_hash(&self) -> Digest {
        self.hash_inputs(&self.spent_scripts_hash, |message, input| message.digest(input.spent_script.hash()))
    }

    pub fn output_scripts_hash(&self) -> Digest {
        let hashes = self.output_scripts.iter().map(Hashed::hash);
        *self.output_scripts_hash.get_or_init(|| Message::hash_each(hashes, Message::digest))
    }

    fn hash_inputs(&self, kept: &OnceLock<Digest>, write: impl Fn(&mut Message, &CommonInput)) -> Digest {
        *kept.get_or_init(|| Message::hash_each(&self.inputs, write))
    }
}
