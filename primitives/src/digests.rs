//! The digests that jets offer over a transaction. Their integers are big-endian, and scripts have no length prefix.

use bitcoin::hashes::Hash;
use bitcoin::{TxIn, TxOut};
use sha2::{Digest as _, Sha256};
use simval_platform::{Digest, OutOfMemory, TryVec};

use crate::{ScriptSigs, annex};

/// Digests of a list of outputs: those that a transaction makes, or those that it spends.
#[derive(Debug)]
#[non_exhaustive]
pub struct OutputDigests {
    /// The hash of each script.
    pub each_script: Vec<Digest>,
    /// The sum of the values, modulo 2^64.
    pub total_value: u64,
    /// The hash of all values.
    pub values: Digest,
    /// The hash of all script hashes.
    pub scripts: Digest,
    /// The hash of `values` and `scripts`.
    pub all: Digest,
}

impl OutputDigests {
    pub(crate) fn new(outputs: &[TxOut]) -> Result<Self, OutOfMemory> {
        let each_script =
            collect(outputs.iter().map(|output| Digest::of_bytes(output.script_pubkey.as_bytes())))?;
        let amounts = outputs.iter().map(|output| output.value.to_sat());
        let values = hash_each(amounts.clone(), |hasher, amount| hasher.update(amount.to_be_bytes()));
        let scripts = hash_digests(&each_script);
        let total_value = amounts.fold(0, u64::wrapping_add);
        Ok(Self { each_script, total_value, values, scripts, all: hash_of(&[&values.0, &scripts.0]) })
    }

    /// The hash of one output, from the list that these digests are of.
    pub fn of_one(&self, outputs: &[TxOut], index: usize) -> Option<Digest> {
        Some(hash_of(&[&[outputs.get(index)?.value.to_sat()], &self.each_script.get(index)?.0]))
    }
}

/// Digests of a transaction's inputs.
#[derive(Debug)]
#[non_exhaustive]
pub struct InputDigests {
    /// The hash of each input's annex, where it has one.
    pub each_annex: Vec<Option<Digest>>,
    /// The hash of all outpoints.
    pub outpoints: Digest,
    /// The hash of all sequence numbers.
    pub sequences: Digest,
    /// The hash of all of `each_annex`.
    pub annexes: Digest,
    /// The hash of `outpoints`, `sequences` and `annexes`.
    pub all: Digest,
    /// Digests of the spent outputs.
    pub spent: OutputDigests,
}

impl InputDigests {
    pub(crate) fn new(inputs: &[TxIn], spent: &[TxOut]) -> Result<Self, OutOfMemory> {
        let each_annex = collect(inputs.iter().map(|input| annex(&input.witness).map(Digest::of_bytes)))?;
        let outpoints = hash_each(inputs, add_outpoint);
        let sequences = hash_each(inputs, add_sequence);
        let annexes = hash_each(&each_annex, add_annex);
        let all = hash_of(&[&outpoints.0, &sequences.0, &annexes.0]);
        Ok(Self { each_annex, outpoints, sequences, annexes, all, spent: OutputDigests::new(spent)? })
    }

    /// The hash of one input, from the list that these digests are of.
    pub fn of_one(&self, inputs: &[TxIn], index: usize) -> Option<Digest> {
        let (input, annex) = (inputs.get(index)?, self.each_annex.get(index)?);
        let mut hasher = Sha256::new();
        add_outpoint(&mut hasher, input);
        add_sequence(&mut hasher, input);
        add_annex(&mut hasher, annex);
        Some(finish(hasher))
    }
}

/// Digests of a transaction's scriptSigs.
#[derive(Debug)]
#[non_exhaustive]
pub struct ScriptSigDigests {
    /// The hash of each.
    pub each: Vec<Digest>,
    /// The hash of all of those hashes.
    pub all: Digest,
}

impl ScriptSigDigests {
    pub(crate) fn new(inputs: &[TxIn], reading: ScriptSigs) -> Result<Self, OutOfMemory> {
        let each = collect(inputs.iter().map(|input| match reading {
            ScriptSigs::Real => Digest::of_bytes(input.script_sig.as_bytes()),
            ScriptSigs::Empty => Digest::of_bytes(&[]),
        }))?;
        Ok(Self { all: hash_digests(&each), each })
    }
}

/// The hash of at most 16 words, given in parts.
#[inline]
pub(crate) fn hash_of(parts: &[&[u64]]) -> Digest {
    let (mut words, mut len) = ([0; 16], 0);
    for part in parts {
        words[len..][..part.len()].copy_from_slice(part);
        len += part.len();
    }
    Digest::of_bits(&words, 64 * len)
}

fn add_outpoint(hasher: &mut Sha256, input: &TxIn) {
    hasher.update(input.previous_output.txid.as_byte_array());
    hasher.update(input.previous_output.vout.to_be_bytes());
}

fn add_sequence(hasher: &mut Sha256, input: &TxIn) {
    hasher.update(input.sequence.0.to_be_bytes());
}

fn add_annex(hasher: &mut Sha256, annex: &Option<Digest>) {
    hasher.update([u8::from(annex.is_some())]);
    if let Some(hash) = annex {
        hasher.update(hash.to_bytes());
    }
}

fn hash_digests(digests: &[Digest]) -> Digest {
    hash_each(digests, |hasher, digest| hasher.update(digest.to_bytes()))
}

fn hash_each<T>(items: impl IntoIterator<Item = T>, add: impl Fn(&mut Sha256, T)) -> Digest {
    let mut hasher = Sha256::new();
    items.into_iter().for_each(|item| add(&mut hasher, item));
    finish(hasher)
}

fn finish(hasher: Sha256) -> Digest {
    Digest::from_bytes(&hasher.finalize().into())
}

fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>, OutOfMemory> {
    let mut all = Vec::new();
    all.try_reset(items.len())?;
    all.extend(items);
    Ok(all)
}
