//! A transaction and its spent outputs, given on the command line.

use bitcoin::address::NetworkUnchecked;
use bitcoin::{Address, Amount, ScriptBuf, TxOut};

use super::node_json::bitcoin_amount;
use super::{Record, hex};
use crate::options::ChainArgs;

pub(super) fn record(tx: &str, prevouts: &[String], chain: &ChainArgs) -> Result<Record, String> {
    let transaction = hex::bytes(tx).map_err(|error| format!("the transaction {error}"))?;
    let spent = prevouts.iter().enumerate().map(|(index, text)| {
        output(text).map_err(|cause| format!("the --prevout for input {index} {cause}"))
    });
    Record::new(chain.chain(None)?, transaction, spent)
}

fn output(text: &str) -> Result<Vec<u8>, String> {
    match text.split_once(':') {
        None => hex::bytes(text)
            .map_err(|error| format!("{error}; give a serialised output, AMOUNT:SCRIPT or AMOUNT:ADDRESS")),
        Some((value, destination)) => Ok(bitcoin::consensus::serialize(&TxOut {
            value: amount(value)?,
            script_pubkey: script(destination)?,
        })),
    }
}

/// Without a unit, a whole number is in satoshis and one with a point in bitcoin, as the node prints them.
fn amount(text: &str) -> Result<Amount, String> {
    let text = text.trim().to_ascii_lowercase();
    let satoshis = |digits: &str| digits.trim().parse().ok().map(Amount::from_sat);
    let amount = match (text.strip_suffix("btc"), text.strip_suffix("sat").or(text.strip_suffix("sats"))) {
        (Some(number), _) => bitcoin_amount(number),
        (_, Some(digits)) => satoshis(digits),
        _ if text.contains('.') => bitcoin_amount(&text),
        _ => satoshis(&text),
    };
    amount.ok_or_else(|| format!("has the amount {text:?}; write whole satoshis, as in 1500sat or 0.1btc"))
}

fn script(text: &str) -> Result<ScriptBuf, String> {
    // A script is the same on every network.
    let of_address = text
        .trim()
        .parse()
        .map(|address: Address<NetworkUnchecked>| address.assume_checked().script_pubkey());
    of_address
        .or_else(|_| hex::bytes(text).map(ScriptBuf::from))
        .map_err(|error| format!("has no valid address, and as a script it {error}"))
}
