//! PSBTs and PSETs as records.

use base64::prelude::{BASE64_STANDARD, Engine};
use simval_contracts::psbt::{Psbt, unfinished_inputs};

use super::{OUT_OF_MEMORY, Record};
use crate::options::ChainArgs;

pub(super) const MAGIC: &[u8] = b"psbt\xff";
pub(super) const BASE64_MAGIC: &[u8] = b"cHNidP";

pub(super) fn from_base64(text: &str, chain: &ChainArgs) -> Result<Record, String> {
    let (mut joined, mut bytes) =
        (with_room(text.len())?, with_room(base64::decoded_len_estimate(text.len()))?);
    joined.extend(text.split_whitespace().flat_map(str::bytes));
    let name = if joined.starts_with(b"cHNldP") { "PSET" } else { "PSBT" };
    BASE64_STANDARD
        .decode_vec(joined, &mut bytes)
        .map_err(|error| format!("the {name}'s base64 is damaged: {error}"))?;
    record(bytes, chain)
}

pub(super) fn from_binary(bytes: &[u8], chain: &ChainArgs) -> Result<Record, String> {
    let mut copy = with_room(bytes.len())?;
    copy.extend_from_slice(bytes);
    record(copy, chain)
}

fn record(bytes: Vec<u8>, chain: &ChainArgs) -> Result<Record, String> {
    let psbt = Psbt::read(&bytes).map_err(|error| error.to_string())?;
    match (psbt.is_pset(), chain.network().bitcoin()) {
        (true, Some(_)) => Err(
            "this is a PSET, of Liquid or another Elements chain: give --network liquid, liquidtestnet or elements",
        ),
        (false, None) => Err("this is a PSBT, of Bitcoin: leave --network out, or give one of Bitcoin's"),
        _ => Ok(()),
    }?;
    let mut transaction = with_room(psbt.transaction().len())?;
    transaction.extend_from_slice(psbt.transaction());
    let spent = psbt.spent_outputs().map(|output| output.map_err(|error| error.to_string()));
    let mut record = Record::new(chain.chain(psbt.genesis())?, transaction, spent)?;
    let mut unfinished = with_room(unfinished_inputs(&record.spending()).count())?;
    unfinished.extend(unfinished_inputs(&record.spending()));
    (record.unfinished, record.psbt) = (unfinished, Some(bytes));
    Ok(record)
}

fn with_room<T>(len: usize) -> Result<Vec<T>, &'static str> {
    let mut values = Vec::new();
    values.try_reserve_exact(len).map(|()| values).map_err(|_| OUT_OF_MEMORY)
}
