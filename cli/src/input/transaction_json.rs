//! A transaction as a node's RPC prints it, or a block explorer that runs Esplora.

use bitcoin::hashes::Hash;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;
use simval_consensus::Chain;

use super::json::{self, List, Text};
use super::output::{self, OutputJson};
use super::{Reading, Record, decoded_json, hex, record};

#[derive(Deserialize)]
struct TransactionJson<'a> {
    #[serde(borrow)]
    hex: Option<Text<'a>>,
    #[serde(borrow)]
    txid: Option<&'a RawValue>,
    #[serde(borrow)]
    vin: List<InputJson<'a>>,
    blockhash: Option<IgnoredAny>,
}

#[derive(Deserialize)]
struct InputJson<'a> {
    #[serde(borrow)]
    prevout: Option<OutputJson<'a>>,
    #[serde(default)]
    is_pegin: bool,
    /// Only an explorer spells it so.
    scriptsig: Option<IgnoredAny>,
}

const OF_ELEMENTS: &str = "an Elements node's JSON has no assets of spent outputs, at any verbosity: give a --prevout for each input, \
    which may be the JSON of `gettxout TXID N false`, or the entry of \"vout\" in `getrawtransaction PARENT 1`";

/// If the JSON lacks spent outputs, `lack` may say so in place of the message for a lone transaction.
pub(super) fn record(text: &str, reading: &Reading, lack: Option<&str>) -> Result<Record, String> {
    let (json, chain): (TransactionJson, _) = (json::parse(text)?, reading.chain.any_chain());
    let transaction = match &json.hex {
        Some(digits) => hex::bytes(digits).map_err(|error| format!("the transaction {error}"))?,
        None => decoded_json::serialise(text, chain)?,
    };
    let (outline, List(inputs)) = (record::outline(chain, &transaction)?, &json.vin);
    if inputs.len() != outline.inputs {
        return Err(format!(
            "\"vin\" has {} entries, but the transaction has {} inputs",
            inputs.len(),
            outline.inputs
        ));
    }
    let is_explorers = inputs.iter().any(|input| input.scriptsig.is_some());
    let spends_nothing = |input: &InputJson| outline.is_coinbase || input.is_pegin;
    let is_known = |input: &InputJson| input.prevout.as_ref().is_some_and(|output| output.is_whole(chain));
    let record = if inputs.iter().all(|input| spends_nothing(input) || is_known(input)) {
        let spent = inputs.iter().map(|input| match &input.prevout {
            Some(output) if !spends_nothing(input) => Ok(output.serialise(chain)?.unwrap_or_default()),
            _ => Ok(output::placeholder(chain, &[])?),
        });
        reading.with_own_outputs(None, transaction, spent)
    } else {
        let own_lack = match chain {
            _ if is_explorers => "the explorer's JSON lacks a spent output: give a --prevout for each input",
            Chain::Bitcoin if json.blockhash.is_some() => {
                "the node's JSON has no spent outputs at this verbosity: use `getrawtransaction TXID 2`, or give a --prevout for each input"
            }
            Chain::Bitcoin => {
                "the node gives no spent outputs for an unconfirmed transaction, at any verbosity: give a --prevout for each input, \
                 which may be the JSON of `gettxout TXID N false`"
            }
            _ => OF_ELEMENTS,
        };
        reading.without_outputs(None, transaction, lack.unwrap_or(own_lack))
    }?;
    if json.hex.is_none() || is_explorers {
        check_txid(&record, json.txid)?;
    }
    Ok(record)
}

/// JSON may leave out a part of a transaction without a sign, as an explorer's does the nonces of Liquid's outputs.
fn check_txid(record: &Record, stated: Option<&RawValue>) -> Result<(), String> {
    let stated = stated.and_then(|txid| hex::displayed(&Text::of(txid).ok()?));
    let computed = record.spending().txid();
    match stated {
        Some(stated) if stated == computed.to_byte_array() => Ok(()),
        Some(_) => Err(format!(
            "the fields give a transaction with the id {computed}, not the stated \"txid\"; {}",
            decoded_json::ADD_HEX
        )),
        None => Err("the transaction has no \"txid\" to hold its fields against".into()),
    }
}
