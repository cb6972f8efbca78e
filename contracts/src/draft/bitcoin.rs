//! A Bitcoin transaction, to its fields and back.

use simval_consensus::ReadError;
use simval_platform::OutOfMemory;
use simval_primitives::bitcoin::{Output, Transaction};
use simval_primitives::{Input, Reader};

use super::writer::Writer;
use crate::Error;

pub(crate) type Fields<'a> = super::Fields<Input<'a>, Output<'a>>;

pub(crate) fn fields(bytes: &[u8]) -> Result<Fields<'_>, Error> {
    Ok(fields_of(&Reader::whole(bytes, Transaction::read).map_err(ReadError::Transaction)?)?)
}

pub(crate) fn fields_of<'a>(transaction: &Transaction<'a>) -> Result<Fields<'a>, OutOfMemory> {
    Fields::new(&transaction.outline(), transaction.inputs(), transaction.outputs())
}

pub(crate) fn serialise(fields: &Fields) -> Result<Vec<u8>, OutOfMemory> {
    let has_witnesses = fields.inputs.iter().any(|input| !input.witness.is_empty());
    let mut writer = Writer::default();
    writer.u32(fields.version).raw(if has_witnesses { &[0, 1] } else { &[] });
    writer.list(&fields.inputs, |writer, input| _ = writer.input(input, 0));
    writer.list(&fields.outputs, write_output);
    for input in fields.inputs.iter().filter(|_| has_witnesses) {
        writer.stack(input.witness);
    }
    writer.u32(fields.lock_time);
    writer.finish()
}

pub(crate) fn write_output(writer: &mut Writer, output: &Output) {
    writer.raw(&output.value.to_le_bytes()).bytes(output.script);
}

/// Cuts well-formed outputs apart.
pub(super) fn spent_outputs(spent: &[u8]) -> Vec<Vec<u8>> {
    let mut reader = Reader::new(spent);
    let next = || {
        let start = reader;
        Output::read(&mut reader).ok().map(|_| reader.since(&start).to_vec())
    };
    std::iter::from_fn(next).collect()
}
