//! The digests of an Elements transaction. Each is kept apart, so that only a program that asks has proofs hashed.

use std::sync::OnceLock;

use simval_platform::Digest;

use super::env::{Env, InputRecord, OutputRecord};
use crate::hashing::{EachDigest, Message, hash_of};

#[derive(Debug, Default)]
pub(super) struct Kept {
    input_outpoints: OnceLock<Digest>,
    input_amounts: OnceLock<Digest>,
    inputs: OnceLock<Digest>,
    input_utxos: OnceLock<Digest>,
    asset_amounts: OnceLock<Digest>,
    token_amounts: OnceLock<Digest>,
    issuance_proofs: OnceLock<Digest>,
    blinding_entropy: OnceLock<Digest>,
    issuances: OnceLock<Digest>,
    output_amounts: OnceLock<Digest>,
    output_nonces: OnceLock<Digest>,
    range_proofs: OnceLock<Digest>,
    surjection_proofs: OnceLock<Digest>,
    outputs: OnceLock<Digest>,
    transaction: OnceLock<Digest>,
    each_input: EachDigest,
    each_input_utxo: EachDigest,
    each_issuance: EachDigest,
    each_output: EachDigest,
}

/// The digest of other digests.
fn combine<const N: usize>(kept: &OnceLock<Digest>, parts: impl FnOnce() -> [Digest; N]) -> Digest {
    *kept.get_or_init(|| Digest::of_bits(parts().map(|part| part.0).as_flattened(), 256 * N))
}

impl Env<'_> {
    fn hash_inputs(
        &self,
        kept: &OnceLock<Digest>,
        write: impl Fn(&mut Message, u32, &InputRecord),
    ) -> Digest {
        let inputs = (0..).zip(&self.inputs);
        *kept.get_or_init(|| {
            Message::hash_each(inputs, |message, (index, input)| write(message, index, input))
        })
    }

    fn hash_outputs(&self, kept: &OnceLock<Digest>, write: impl Fn(&mut Message, &OutputRecord)) -> Digest {
        *kept.get_or_init(|| Message::hash_each(&self.outputs, write))
    }

    // Without an issuance, the id and the amount of the next two are each a zero byte.

    fn write_issued_asset(&self, message: &mut Message, index: u32, input: &InputRecord) {
        message.optional(self.issued_ids(index).map(|ids| ids.asset));
        message.field(input.issuance().map(|issuance| issuance.seen_asset_amount()));
    }

    fn write_issued_token(&self, message: &mut Message, index: u32, input: &InputRecord) {
        message.optional(self.issued_ids(index).map(|ids| ids.token));
        message.field(input.issuance().map(|issuance| issuance.seen_token_amount()));
    }
}

impl InputRecord<'_> {
    fn write_amount(&self, message: &mut Message) {
        message.field(self.asset);
        message.field(self.value);
    }

    fn write_proofs(&self, message: &mut Message) {
        message.digest(self.asset_proof_hash());
        message.digest(self.token_proof_hash());
    }

    fn write_blinding_and_entropy(&self, message: &mut Message) {
        message.optional(self.issuance().map(|issuance| issuance.blinding_nonce));
        self.issuance().iter().for_each(|issuance| message.digest(issuance.entropy_field));
    }
}

impl OutputRecord<'_> {
    fn write_amount(&self, message: &mut Message) {
        message.field(self.asset);
        message.field(self.value);
    }
}

#[allow(missing_docs, reason = "each has the name of its jet")]
impl Env<'_> {
    pub fn input_hash(&self, index: u32) -> Option<Digest> {
        let (input, common) = (self.input(index)?, self.common.input(index)?);
        Some(self.digests.each_input.get(index, self.inputs.len(), |message| {
            message.optional(input.pegin);
            common.write(message);
        }))
    }

    pub fn input_utxo_hash(&self, index: u32) -> Option<Digest> {
        let (input, script) = (self.input(index)?, self.common.input_script_hash(index)?);
        Some(self.digests.each_input_utxo.get(index, self.inputs.len(), |message| {
            input.write_amount(message);
            message.digest(script);
        }))
    }

    pub fn issuance_hash(&self, index: u32) -> Option<Digest> {
        let input = self.input(index)?;
        Some(self.digests.each_issuance.get(index, self.inputs.len(), |message| {
            self.write_issued_asset(message, index, input);
            self.write_issued_token(message, index, input);
            input.write_proofs(message);
            input.write_blinding_and_entropy(message);
        }))
    }

    pub fn output_hash(&self, index: u32) -> Option<Digest> {
        let (output, script) = (self.output(index)?, self.common.output_script_hash(index)?);
        Some(self.digests.each_output.get(index, self.outputs.len(), |message| {
            output.write_amount(message);
            message.field(output.nonce);
            message.digest(script);
            message.digest(output.range_proof.hash());
        }))
    }

    pub fn input_outpoints_hash(&self) -> Digest {
        self.hash_inputs(&self.digests.input_outpoints, |message, index, input| {
            message.optional(input.pegin);
            self.common.inputs[index as usize].write_outpoint(message);
        })
    }

    pub fn input_amounts_hash(&self) -> Digest {
        self.hash_inputs(&self.digests.input_amounts, |message, _, input| input.write_amount(message))
    }

    pub fn inputs_hash(&self) -> Digest {
        combine(&self.digests.inputs, || {
            [
                self.input_outpoints_hash(),
                self.common.input_sequences_hash(),
                self.common.input_annexes_hash(),
            ]
        })
    }

    pub fn input_utxos_hash(&self) -> Digest {
        combine(&self.digests.input_utxos, || [self.input_amounts_hash(), self.common.input_scripts_hash()])
    }

    pub fn issuance_asset_amounts_hash(&self) -> Digest {
        self.hash_inputs(&self.digests.asset_amounts, |message, index, input| {
            self.write_issued_asset(message, index, input)
        })
    }

    pub fn issuance_token_amounts_hash(&self) -> Digest {
        self.hash_inputs(&self.digests.token_amounts, |message, index, input| {
            self.write_issued_token(message, index, input)
        })
    }

    pub fn issuance_range_proofs_hash(&self) -> Digest {
        self.hash_inputs(&self.digests.issuance_proofs, |message, _, input| input.write_proofs(message))
    }

    pub fn issuance_blinding_entropy_hash(&self) -> Digest {
        self.hash_inputs(&self.digests.blinding_entropy, |message, _, input| {
            input.write_blinding_and_entropy(message)
        })
    }

    pub fn issuances_hash(&self) -> Digest {
        combine(&self.digests.issuances, || {
            [
                self.issuance_asset_amounts_hash(),
                self.issuance_token_amounts_hash(),
                self.issuance_range_proofs_hash(),
                self.issuance_blinding_entropy_hash(),
            ]
        })
    }

    pub fn output_amounts_hash(&self) -> Digest {
        self.hash_outputs(&self.digests.output_amounts, |message, output| output.write_amount(message))
    }

    pub fn output_nonces_hash(&self) -> Digest {
        self.hash_outputs(&self.digests.output_nonces, |message, output| message.field(output.nonce))
    }

    pub fn output_range_proofs_hash(&self) -> Digest {
        self.hash_outputs(&self.digests.range_proofs, |message, output| {
            message.digest(output.range_proof.hash())
        })
    }

    pub fn output_surjection_proofs_hash(&self) -> Digest {
        self.hash_outputs(&self.digests.surjection_proofs, |message, output| {
            message.digest(output.surjection_proof.hash())
        })
    }

    pub fn outputs_hash(&self) -> Digest {
        combine(&self.digests.outputs, || {
            [
                self.output_amounts_hash(),
                self.output_nonces_hash(),
                self.common.output_scripts_hash(),
                self.output_range_proofs_hash(),
            ]
        })
    }

    pub fn tx_hash(&self) -> Digest {
        *self.digests.transaction.get_or_init(|| {
            hash_of(&[
                &[self.common.header_word()],
                &self.inputs_hash().0,
                &self.outputs_hash().0,
                &self.issuances_hash().0,
                &self.output_surjection_proofs_hash().0,
                &self.input_utxos_hash().0,
            ])
        })
    }
}
