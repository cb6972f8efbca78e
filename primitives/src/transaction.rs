//! A transaction with the outputs that it spends.

use std::sync::OnceLock;

use bitcoin::hashes::Hash;
use bitcoin::taproot::TAPROOT_ANNEX_PREFIX;
use bitcoin::{Sequence, Transaction, TxOut, Witness};
use simval_platform::{Digest, OutOfMemory};

use crate::digests::{InputDigests, OutputDigests, ScriptSigDigests, hash_of};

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

/// An input's annex, without its first byte. Every input is tested, whatever it spends.
pub fn annex(witness: &Witness) -> Option<&[u8]> {
    witness.last().filter(|_| witness.len() >= 2)?.strip_prefix(&[TAPROOT_ANNEX_PREFIX])
}

/// The part of the environment that all inputs of a transaction share.
pub struct TransactionEnv<'a> {
    transaction: &'a Transaction,
    spent: &'a [TxOut],
    script_sigs: ScriptSigs,
    txid: OnceLock<Digest>,
    is_final: OnceLock<bool>,
    tx_hash: OnceLock<Digest>,
    input_digests: OnceLock<Result<InputDigests, OutOfMemory>>,
    output_digests: OnceLock<Result<OutputDigests, OutOfMemory>>,
    script_sig_digests: OnceLock<Result<ScriptSigDigests, OutOfMemory>>,
}

impl<'a> TransactionEnv<'a> {
    /// `spent` holds the output that each input spends, in order.
    pub fn new(transaction: &'a Transaction, spent: &'a [TxOut], script_sigs: ScriptSigs) -> Self {
        Self {
            transaction,
            spent,
            script_sigs,
            txid: OnceLock::new(),
            is_final: OnceLock::new(),
            tx_hash: OnceLock::new(),
            input_digests: OnceLock::new(),
            output_digests: OnceLock::new(),
            script_sig_digests: OnceLock::new(),
        }
    }

    /// Takes the caller's word for the transaction's id, in the order that SHA-256 emits it.
    pub fn with_txid(self, txid: [u8; 32]) -> Self {
        Self { txid: Digest::from_bytes(&txid).into(), ..self }
    }

    /// The transaction.
    #[inline]
    pub fn transaction(&self) -> &'a Transaction {
        self.transaction
    }

    /// The outputs that it spends.
    #[inline]
    pub fn spent(&self) -> &'a [TxOut] {
        self.spent
    }

    /// The version, which programs see as unsigned.
    #[inline]
    pub fn version(&self) -> u32 {
        self.transaction.version.0.cast_unsigned()
    }

    /// The raw lock time.
    #[inline]
    pub fn lock_time(&self) -> u32 {
        self.transaction.lock_time.to_consensus_u32()
    }

    /// The transaction's id, in the order that SHA-256 emits it.
    pub fn txid(&self) -> Digest {
        *self.txid.get_or_init(|| Digest::from_bytes(self.transaction.compute_txid().as_byte_array()))
    }

    /// Whether every input has the greatest sequence number.
    pub fn is_final(&self) -> bool {
        *self
            .is_final
            .get_or_init(|| self.transaction.input.iter().all(|input| input.sequence == Sequence::MAX))
    }

    /// Digests of the inputs and of what they spend.
    #[inline]
    pub fn input_digests(&self) -> Result<&InputDigests, OutOfMemory> {
        let digests =
            self.input_digests.get_or_init(|| InputDigests::new(&self.transaction.input, self.spent));
        digests.as_ref().map_err(|&error| error)
    }

    /// Digests of the outputs.
    #[inline]
    pub fn output_digests(&self) -> Result<&OutputDigests, OutOfMemory> {
        let digests = self.output_digests.get_or_init(|| OutputDigests::new(&self.transaction.output));
        digests.as_ref().map_err(|&error| error)
    }

    /// Digests of the scriptSigs.
    #[inline]
    pub fn script_sig_digests(&self) -> Result<&ScriptSigDigests, OutOfMemory> {
        let digests = self
            .script_sig_digests
            .get_or_init(|| ScriptSigDigests::new(&self.transaction.input, self.script_sigs));
        digests.as_ref().map_err(|&error| error)
    }

    /// The digest of the whole transaction, without scriptSigs and witnesses but with annexes and spent outputs.
    pub fn tx_hash(&self) -> Result<Digest, OutOfMemory> {
        let (inputs, outputs) = (self.input_digests()?, self.output_digests()?);
        let header = u64::from(self.version()) << 32 | u64::from(self.lock_time());
        Ok(*self
            .tx_hash
            .get_or_init(|| hash_of(&[&[header], &inputs.all.0, &outputs.all.0, &inputs.spent.all.0])))
    }
}
