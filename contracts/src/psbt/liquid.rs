//! The PSET of an Elements transaction: a PSBT of version 2, with proprietary fields for what Bitcoin lacks.

use bitcoin::BlockHash;
use bitcoin::hashes::Hash;
use simval_platform::{Digest, TryVec};
use simval_primitives::liquid::{Asset, Confidential, Input, Issuance, Nonce, Output, Transaction, Value};
use simval_primitives::{Malformed, Reader, Stack};

use super::fields::*;
use super::map::{Map, Subject};
use super::{Contents, PSET_MAGIC, PsbtError, version_2, write_input};
use crate::draft::liquid::{ISSUANCE_FLAG, PEGIN_FLAG, fields, serialise, write_output};
use crate::draft::writer::Writer;
use crate::{Draft, Error};

const GENESIS: Field = field(b"\xfc\x04pset\x02", "genesis hash");

/// The asset amount and the token amount: explicit, and committed to.
const ISSUED: [[Field; 2]; 2] = [
    [field(b"\xfc\x04pset\x00", "issued amount"), field(b"\xfc\x04pset\x01", "issued amount's commitment")],
    [field(b"\xfc\x04pset\x0a", "token amount"), field(b"\xfc\x04pset\x0b", "token amount's commitment")],
];
const ISSUANCE_PROOFS: [Field; 2] =
    [field(b"\xfc\x04pset\x02", "issued amount's proof"), field(b"\xfc\x04pset\x03", "token amount's proof")];
const PEGIN_WITNESS: Field = field(b"\xfc\x04pset\x09", "pegin witness");
const BLINDING_NONCE: Field = field(b"\xfc\x04pset\x0c", "blinding nonce");
const ENTROPY: Field = field(b"\xfc\x04pset\x0d", "entropy");

const VALUE: [Field; 2] = [AMOUNT, field(b"\xfc\x04pset\x01", "value commitment")];
const ASSET: [Field; 2] =
    [field(b"\xfc\x04pset\x02", "asset"), field(b"\xfc\x04pset\x03", "asset commitment")];
const RANGE_PROOF: Field = field(b"\xfc\x04pset\x04", "range proof");
const SURJECTION_PROOF: Field = field(b"\xfc\x04pset\x05", "surjection proof");
const BLINDING_KEY: Field = field(b"\xfc\x04pset\x06", "blinding key");
const NONCE: Field = field(b"\xfc\x04pset\x07", "nonce");

/// What stands for the output that a pegin spends, which its witness describes.
const NULL_OUTPUT: [u8; 4] = [0; 4];

pub(super) fn read<'a>(reader: &mut Reader<'a>) -> Result<Contents<'a>, PsbtError> {
    let global = Map::read(reader, Subject::global(true))?;
    match global.optional(VERSION, Reader::u32)?.unwrap_or(0) {
        2 => {}
        other => return Err(global.fault(format_args!("has version {other}, and only 2 is known"))),
    }
    let (mut inputs, mut unblinded_output) = (Vec::new(), None);
    let keep = |common, map: Map<'a>| {
        let input = input_of(common, &map)?;
        let spent = spent_output(&input, &map)?;
        inputs.try_push((map, spent))?;
        Ok(input)
    };
    let fields = version_2::read(&global, reader, keep, |index, map| {
        let output = output_of(map)?;
        let is_blinded =
            output.value.is_commitment() || output.asset.is_some_and(|asset| asset.is_commitment());
        unblinded_output = unblinded_output.or((map.has(BLINDING_KEY) && !is_blinded).then_some(index));
        Ok(output)
    })?;
    let genesis = global.optional(GENESIS, Reader::array)?.copied().map(BlockHash::from_byte_array);
    Ok(Contents { transaction: serialise(&fields)?, inputs, genesis, unblinded_output })
}

fn input_of<'a>(mut common: simval_primitives::Input<'a>, map: &Map<'a>) -> Result<Input<'a>, PsbtError> {
    // The node writes no flags into the index, and other software does.
    let flags = if common.previous_index == u32::MAX {
        0
    } else {
        common.previous_index & (ISSUANCE_FLAG | PEGIN_FLAG)
    };
    common.previous_index ^= flags;
    let pegin_witness = map.optional(PEGIN_WITNESS, Stack::read)?.unwrap_or_default();
    let [asset_amount, token_amount] =
        ISSUED.map(|amount| confidential(map, amount, Reader::u64, Value::read));
    let issuance = Issuance {
        blinding_nonce: map.optional(BLINDING_NONCE, digest)?.unwrap_or(Digest::ZERO),
        entropy_field: map.optional(ENTROPY, digest)?.unwrap_or(Digest::ZERO),
        asset_amount: asset_amount?,
        token_amount: token_amount?,
    };
    Ok(Input {
        common,
        is_pegin: flags & PEGIN_FLAG != 0 || !pegin_witness.is_empty(),
        issuance: issuance.asset_amount.or(issuance.token_amount).map(|_| issuance),
        issuance_proofs: ISSUANCE_PROOFS.map(|proof| map.value(proof).unwrap_or_default()),
        pegin_witness,
    })
}

fn output_of<'a>(map: &Map<'a>) -> Result<Output<'a>, PsbtError> {
    Ok(Output {
        asset: Some(confidential(map, ASSET, digest, Asset::read)?.ok_or_else(|| map.lacks(ASSET[0]))?),
        value: confidential(map, VALUE, Reader::u64, Value::read)?.ok_or_else(|| map.lacks(AMOUNT))?,
        nonce: map.optional(NONCE, Nonce::read)?.flatten(),
        script: map.value(SCRIPT).ok_or_else(|| map.lacks(SCRIPT))?,
        surjection_proof: map.value(SURJECTION_PROOF).unwrap_or_default(),
        range_proof: map.value(RANGE_PROOF).unwrap_or_default(),
    })
}

/// A commitment wins over the explicit field beside it.
fn confidential<'a, T, const PREFIX: u8>(
    map: &Map<'a>,
    [explicit, committed]: [Field; 2],
    read_explicit: impl FnOnce(&mut Reader<'a>) -> Result<T, Malformed>,
    read_committed: impl FnOnce(&mut Reader<'a>) -> Result<Option<Confidential<T, PREFIX>>, Malformed>,
) -> Result<Option<Confidential<T, PREFIX>>, PsbtError> {
    let explicit = map.optional(explicit, read_explicit)?.map(Confidential::Explicit);
    Ok(map.optional(committed, read_committed)?.flatten().or(explicit))
}

fn digest(reader: &mut Reader) -> Result<Digest, Malformed> {
    reader.array().map(Digest::from_bytes)
}

/// The previous transaction wins over the output beside it, from which the node drops the nonce.
fn spent_output(input: &Input, map: &Map) -> Result<Option<Vec<u8>>, PsbtError> {
    if input.is_pegin {
        return Ok(Some(Vec::try_collect(NULL_OUTPUT)?));
    }
    let mut spent = map.optional(SPENT_OUTPUT, Output::read)?;
    if let Some(previous) = map.optional(PREVIOUS_TX, Transaction::read)? {
        spent = Some(map.output_named(&input.common, &previous.outline(), previous.outputs())?);
    }
    Ok(spent.map(|output| Writer::of(|writer| write_output(writer, &output))).transpose()?)
}

pub(super) fn write(draft: &Draft, genesis: BlockHash) -> Result<Vec<u8>, Error> {
    let (fields, mut writer) = (fields(draft.transaction())?, Writer::default());
    writer.raw(PSET_MAGIC);
    writer.entry(TX_VERSION, |value| value.u32(fields.version));
    writer.entry(FALLBACK_LOCK_TIME, |value| value.u32(fields.lock_time));
    writer.entry(INPUT_COUNT, |value| value.length(fields.inputs.len()));
    writer.entry(OUTPUT_COUNT, |value| value.length(fields.outputs.len()));
    writer
        .entry(VERSION, |value| value.u32(2))
        .entry_unless_empty(GENESIS, genesis.as_byte_array())
        .end_map();
    for (input, spent) in fields.inputs.iter().zip(draft.spent_outputs()) {
        write_input(&mut writer, &input.common, &spent);
        writer.entry_unless_empty(PREVIOUS_TXID, input.common.previous_txid);
        writer.entry(OUTPUT_INDEX, |value| value.u32(input.common.previous_index));
        writer.entry(SEQUENCE, |value| value.u32(input.common.sequence));
        if let Some(issuance) = input.issuance {
            write_value(&mut writer, ISSUED[0], issuance.asset_amount);
            write_value(&mut writer, ISSUED[1], issuance.token_amount);
            writer.entry_unless_empty(BLINDING_NONCE, &issuance.blinding_nonce.to_bytes());
            writer.entry_unless_empty(ENTROPY, &issuance.entropy_field.to_bytes());
        }
        for (field, proof) in ISSUANCE_PROOFS.into_iter().zip(input.issuance_proofs) {
            writer.entry_unless_empty(field, proof);
        }
        if !input.pegin_witness.is_empty() {
            writer.entry(PEGIN_WITNESS, |value| value.stack(input.pegin_witness));
        }
        writer.end_map();
    }
    for output in &fields.outputs {
        write_value(&mut writer, VALUE, Some(output.value));
        writer.entry(SCRIPT, |value| value.raw(output.script));
        match output.asset {
            Some(Asset::Explicit(asset)) => writer.entry_unless_empty(ASSET[0], &asset.to_bytes()),
            commitment => writer.entry(ASSET[1], |value| value.field(commitment)),
        };
        writer.entry_unless_empty(RANGE_PROOF, output.range_proof);
        writer.entry_unless_empty(SURJECTION_PROOF, output.surjection_proof);
        if output.nonce.is_some() {
            writer.entry(NONCE, |value| value.field(output.nonce));
        }
        writer.end_map();
    }
    Ok(writer.finish()?)
}

fn write_value(writer: &mut Writer, [explicit, committed]: [Field; 2], amount: Option<Value>) {
    match amount {
        Some(Value::Explicit(amount)) => writer.entry_unless_empty(explicit, &amount.to_le_bytes()),
        Some(commitment) => writer.entry(committed, |value| value.field(commitment)),
        None => writer,
    };
}
