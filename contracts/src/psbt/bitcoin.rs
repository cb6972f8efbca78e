//! The PSBT of a Bitcoin transaction.

use simval_platform::TryVec;
use simval_primitives::bitcoin::{Output, Transaction};
use simval_primitives::{Input, Reader, Stack};

use super::fields::*;
use super::map::{Map, Subject};
use super::{Contents, PSBT_MAGIC, PsbtError, complete, version_2, write_input};
use crate::draft::bitcoin::{Fields, fields, fields_of, serialise, write_output};
use crate::draft::writer::Writer;
use crate::{Draft, Error};

pub(super) fn read<'a>(reader: &mut Reader<'a>) -> Result<Contents<'a>, PsbtError> {
    let (global, mut inputs) = (Map::read(reader, Subject::global(false))?, Vec::new());
    let mut keep = |input: Input<'a>, map: Map<'a>| {
        let spent = spent_output(&input, &map)?;
        inputs.try_push((map, spent))?;
        Ok(input)
    };
    let fields = match global.optional(VERSION, Reader::u32)?.unwrap_or(0) {
        0 => of_version_0(&global, reader, keep)?,
        2 => version_2::read(&global, reader, &mut keep, |_, map| {
            let script = map.value(SCRIPT).ok_or_else(|| map.lacks(SCRIPT))?;
            Ok(Output { value: map.required(AMOUNT, Reader::u64)?, script })
        })?,
        other => return Err(global.fault(format_args!("has version {other}, and only 0 and 2 are known"))),
    };
    Ok(Contents { transaction: serialise(&fields)?, inputs, ..Contents::default() })
}

fn of_version_0<'a>(
    global: &Map<'a>,
    reader: &mut Reader<'a>,
    mut keep: impl FnMut(Input<'a>, Map<'a>) -> Result<Input<'a>, PsbtError>,
) -> Result<Fields<'a>, PsbtError> {
    // A count of no inputs would be read as the mark of witnesses, which are just as wrong here.
    if global.value(UNSIGNED_TX).is_some_and(|transaction| transaction.get(4) == Some(&0)) {
        return Err(global.fault("has no input, or a witness, in its unsigned transaction"));
    }
    let mut fields = fields_of(&global.required(UNSIGNED_TX, Transaction::read)?)?;
    global.check(GLOBAL, 0)?;
    for (index, input) in fields.inputs.iter_mut().enumerate() {
        if !input.script_sig.is_empty() {
            return Err(global.fault("has a scriptSig in its unsigned transaction"));
        }
        let map = global.read_part(reader, ("input", index), INPUT, 0)?;
        complete(input, &map)?;
        keep(*input, map)?;
    }
    for index in 0..fields.outputs.len() {
        global.read_part(reader, ("output", index), OUTPUT, 0)?;
    }
    Ok(fields)
}

fn spent_output(input: &Input, map: &Map) -> Result<Option<Vec<u8>>, PsbtError> {
    let mut spent = map.optional(SPENT_OUTPUT, Output::read)?;
    if let Some(previous) = map.optional(PREVIOUS_TX, Transaction::read)? {
        let output = map.output_named(input, &previous.outline(), previous.outputs())?;
        if spent
            .replace(output)
            .is_some_and(|stated| (stated.value, stated.script) != (output.value, output.script))
        {
            return Err(map.fault("holds two different spent outputs"));
        }
    }
    Ok(spent.map(|output| Writer::of(|writer| write_output(writer, &output))).transpose()?)
}

pub(super) fn write(draft: &Draft) -> Result<Vec<u8>, Error> {
    let signed = fields(draft.transaction())?;
    let mut unsigned = fields(draft.transaction())?;
    unsigned.inputs.iter_mut().for_each(|input| (input.script_sig, input.witness) = (&[], Stack::default()));
    let mut writer = Writer::default();
    writer.raw(PSBT_MAGIC).entry_unless_empty(UNSIGNED_TX, &serialise(&unsigned)?).end_map();
    for (input, spent) in signed.inputs.iter().zip(draft.spent_outputs()) {
        write_input(&mut writer, input, &spent);
        writer.end_map();
    }
    signed.outputs.iter().for_each(|_| _ = writer.end_map());
    Ok(writer.finish()?)
}
