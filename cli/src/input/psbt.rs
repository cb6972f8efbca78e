//! Finalised PSBTs (BIP-174).

use base64::prelude::{BASE64_STANDARD, Engine};
use bitcoin::psbt::{Input, Psbt};
use bitcoin::{OutPoint, TxOut};

use super::Record;

pub(super) const MAGIC: &[u8] = b"psbt\xff";
pub(super) const BASE64_MAGIC: &[u8] = b"cHNidP";

pub(super) fn from_base64(text: &str) -> Result<Record, String> {
    let joined: String = text.split_whitespace().collect();
    from_binary(
        &BASE64_STANDARD.decode(joined).map_err(|error| format!("the PSBT's base64 is damaged: {error}"))?,
    )
}

pub(super) fn from_binary(bytes: &[u8]) -> Result<Record, String> {
    let psbt = Psbt::deserialize(bytes)
        .map_err(|error| format!("the PSBT is truncated, damaged or not of version 0: {error:.200}"))?;
    let inputs = psbt.inputs.iter().zip(&psbt.unsigned_tx.input).enumerate();
    let spent = inputs.map(|(index, (input, txin))| {
        spent_output(input, txin.previous_output)
            .map_err(|cause| format!("input {index} of the PSBT {cause}"))
    });
    let spent = spent.collect::<Result<_, _>>()?;
    Record::new(psbt.extract_tx_unchecked_fee_rate(), spent)
}

fn spent_output(input: &Input, outpoint: OutPoint) -> Result<TxOut, &'static str> {
    if input.final_script_witness.is_none() && input.final_script_sig.is_none() {
        return Err("is not final: finalise the PSBT first");
    }
    let Some(previous) = &input.non_witness_utxo else {
        return input.witness_utxo.clone().ok_or("does not hold the output that it spends");
    };
    let output =
        previous.output.get(outpoint.vout as usize).filter(|_| previous.compute_txid() == outpoint.txid);
    match output.ok_or("holds a previous transaction that does not match its outpoint")? {
        output if input.witness_utxo.as_ref().is_some_and(|other| other != output) => {
            Err("holds two different spent outputs")
        }
        output => Ok(output.clone()),
    }
}
