//! PSBTs and PSETs as records.

use simval_contracts::psbt::{Psbt, unfinished_inputs};

use super::compiled::base64;
use super::{Record, memory};
use crate::options::ChainArgs;

pub(super) fn from_base64(text: &str, chain: &ChainArgs) -> Result<Record, String> {
    let name = if text.starts_with("cHNldP") { "PSET" } else { "PSBT" };
    record(base64(text).map_err(|cause| format!("the {name} {cause}"))?, chain)
}

pub(super) fn from_binary(bytes: &[u8], chain: &ChainArgs) -> Result<Record, String> {
    record(copy(bytes)?, chain)
}

fn record(bytes: Vec<u8>, chain: &ChainArgs) -> Result<Record, String> {
    let psbt = Psbt::read(&bytes).map_err(|error| error.to_string())?;
    match (psbt.is_pset(), chain.network().bitcoin()) {
        (true, Some(_)) => {
            Err("this is a PSET, of Liquid or another Elements chain: give --network liquid, \
                                liquidtestnet or elements")
        }
        (false, None) => Err("this is a PSBT, of Bitcoin: leave --network out, or give one of Bitcoin's"),
        _ => Ok(()),
    }?;
    let spent = psbt.spent_outputs().map(|output| output.map_err(|error| error.to_string()));
    let mut record = Record::new(chain.chain(psbt.genesis())?, copy(psbt.transaction())?, spent)?;
    let mut unfinished = Vec::new();
    unfinished_inputs(&record.spending()).try_for_each(|index| memory::push(&mut unfinished, index))?;
    (record.unfinished, record.psbt) = (unfinished, Some(bytes));
    Ok(record)
}

fn copy(bytes: &[u8]) -> Result<Vec<u8>, &'static str> {
    let mut copy = Vec::new();
    memory::append(&mut copy, bytes).map(|()| copy)
}
