//! An Elements transaction, to its fields and back.

use simval_consensus::ReadError;
use simval_platform::{Digest, OutOfMemory};
use simval_primitives::Reader;
use simval_primitives::liquid::{Encoded, Input, Output, Transaction};

use super::writer::Writer;
use crate::Error;

pub(crate) const ISSUANCE_FLAG: u32 = 1 << 31;
pub(crate) const PEGIN_FLAG: u32 = 1 << 30;

pub(crate) type Fields<'a> = super::Fields<Input<'a>, Output<'a>>;

pub(crate) fn fields(bytes: &[u8]) -> Result<Fields<'_>, Error> {
    let transaction = Reader::whole(bytes, Transaction::read).map_err(ReadError::Transaction)?;
    Ok(Fields::new(&transaction.outline(), transaction.inputs(), transaction.outputs())?)
}

pub(crate) fn serialise(fields: &Fields) -> Result<Vec<u8>, OutOfMemory> {
    let has_witnesses = fields.inputs.iter().any(|input| {
        input.issuance_proofs.iter().any(|proof| !proof.is_empty())
            || !input.common.witness.is_empty()
            || !input.pegin_witness.is_empty()
    }) || fields
        .outputs
        .iter()
        .any(|output| !output.surjection_proof.is_empty() || !output.range_proof.is_empty());
    let mut writer = Writer::default();
    writer.u32(fields.version).raw(&[has_witnesses.into()]);
    writer.list(&fields.inputs, write_input).list(&fields.outputs, write_output).u32(fields.lock_time);
    if has_witnesses {
        for input in &fields.inputs {
            let [asset_proof, token_proof] = input.issuance_proofs;
            writer
                .bytes(asset_proof)
                .bytes(token_proof)
                .stack(input.common.witness)
                .stack(input.pegin_witness);
        }
        for output in &fields.outputs {
            writer.bytes(output.surjection_proof).bytes(output.range_proof);
        }
    }
    writer.finish()
}

fn write_input(writer: &mut Writer, input: &Input) {
    let flags = u32::from(input.is_pegin) * PEGIN_FLAG + u32::from(input.issuance.is_some()) * ISSUANCE_FLAG;
    writer.input(&input.common, flags);
    if let Some(issuance) = input.issuance {
        writer.raw(&issuance.blinding_nonce.to_bytes()).raw(&issuance.entropy_field.to_bytes());
        writer.field(issuance.asset_amount).field(issuance.token_amount);
    }
}

pub(crate) fn write_output(writer: &mut Writer, output: &Output) {
    writer.field(output.asset).field(output.value).field(output.nonce).bytes(output.script);
}

impl Writer {
    /// An asset, a value or a nonce.
    pub(crate) fn field(&mut self, field: impl Into<Encoded>) -> &mut Self {
        let Encoded { first, rest, rest_len } = field.into();
        self.raw(&[first]).raw(&Digest(rest).to_bytes()[..rest_len])
    }
}

/// Of a transaction and its spent outputs that were read before. That of a pegin comes from its witness.
pub(super) fn spent_outputs(transaction: &[u8], spent: &[u8]) -> Vec<Vec<u8>> {
    let read = Reader::whole(transaction, Transaction::read).and_then(|transaction| {
        Ok(transaction.inputs_with(transaction.read_spent(&mut Reader::new(spent))?))
    });
    let serialised = |(_, output)| {
        Writer::of(|writer| write_output(writer, &output)).expect("there is memory for one output")
    };
    read.expect("they were read before").map(serialised).collect()
}
