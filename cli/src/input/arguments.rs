//! A transaction and its spent outputs, given on the command line.

use std::path::Path;

use bitcoin::Address;
use bitcoin::address::NetworkUnchecked;
use serde::Deserialize;
use serde_json::value::RawValue;
use simval_consensus::Chain;
use simval_contracts::liquid;
use simval_explain::{Amount, Asset};

use super::output::{self, OutputJson, bitcoin_amount};
use super::{Reading, Record, document, hex, json, read_bytes, read_text, record, split};

const NOT_RAW: &str = "this is no raw transaction: give JSON, a PSBT or a PSET as a FILE, without --tx";

pub(super) fn transaction(tx: &str, reading: &Reading) -> Result<Record, String> {
    let of_text = |text: &str| {
        let text = text.trim().trim_matches('"');
        if text.starts_with(['{', '[']) || split::is_base64_psbt(text.as_bytes()) {
            return Err(NOT_RAW.into());
        }
        hex::wrapped(text).map_err(|error| format!("the transaction {error}"))
    };
    let bytes = match tx.strip_prefix('@').or((tx == "-").then_some(tx)) {
        None => of_text(tx)?,
        Some(path) => match read_bytes(Path::new(path)).map_err(|error| unreadable(path, &error))? {
            bytes if bytes.contains(&0) => bytes,
            bytes => {
                of_text(str::from_utf8(&bytes).map_err(|_| "the transaction is neither hex nor binary")?)?
            }
        },
    };
    if split::is_psbt(&bytes) {
        return Err(NOT_RAW.into());
    }
    document::refuse_block(&bytes)?;
    reading.without_outputs(
        None,
        bytes,
        "the outputs that it spends are missing: give --prevout once for each input, in order",
    )
}

fn unreadable(path: &str, error: &std::io::Error) -> String {
    format!("{path}: cannot be read: {error}")
}

/// The argument itself, or the text of the file that it names after `@`.
pub(crate) fn text(argument: &str) -> Result<String, String> {
    match argument.strip_prefix('@') {
        Some(path) => read_text(Path::new(path)).map_err(|error| unreadable(path, &error)),
        None => Ok(argument.into()),
    }
}

/// A serialised output. An error continues a sentence that names the option.
pub(super) fn prevout(argument: &str, chain: Chain) -> Result<Vec<u8>, String> {
    let text = text(argument).map_err(|cause| format!("is missing: {cause}"))?;
    if text.trim_start().starts_with('{') || matches!(text.trim(), "" | "null") {
        return output_of_json(text.trim(), chain);
    }
    let (value, asset, destination) = match Vec::from_iter(text.splitn(3, ':'))[..] {
        [value, destination] => (value, None, destination),
        [value, asset, destination] => (value, Some(asset), destination),
        _ => {
            let forms = if chain == Chain::Bitcoin {
                "AMOUNT:SCRIPT or AMOUNT:ADDRESS"
            } else {
                "or AMOUNT:ASSET:ADDRESS"
            };
            let bytes = hex::wrapped(&text).map_err(|error| error.to_string());
            let checked = bytes.and_then(|bytes| record::check_output(chain, &bytes).map(|()| bytes));
            return checked.map_err(|cause| format!("{cause}; give a serialised output, {forms}"));
        }
    };
    let (amount, script) = (amount(value)?, script(destination)?);
    let asset = match (asset, chain) {
        (None, Chain::Bitcoin) if matches!(amount, Amount::Explicit(_)) => None,
        (_, Chain::Bitcoin) => {
            return Err("has an asset or a commitment, which needs a --network of Liquid".into());
        }
        (None, _) => Some(Asset::bitcoin_on(chain).ok_or("names no asset: give AMOUNT:ASSET:ADDRESS")?),
        (Some(text), _) => {
            Some(output::asset(text).ok_or("has an asset that is neither an id nor a commitment, in hex")?)
        }
    };
    Ok(output::serialise(asset, amount, None, &script)?)
}

/// An output as a node or an explorer prints it, bare or in the JSON-RPC envelope.
fn output_of_json(text: &str, chain: Chain) -> Result<Vec<u8>, String> {
    #[derive(Deserialize)]
    struct Envelope<'a> {
        /// Unlike an `Option`, it tells `null` from no key.
        #[serde(borrow)]
        result: &'a RawValue,
        #[serde(borrow)]
        error: Option<&'a RawValue>,
    }

    let no_output = |cause| format!("is no output: {cause}");
    let text = match json::parse(text) {
        Ok(Envelope { error: Some(error), .. }) => return Err(no_output(json::node_error(error))),
        Ok(Envelope { result, .. }) => result.get(),
        Err(_) => text,
    };
    if matches!(text, "" | "null") {
        return Err("is empty, which is what `gettxout` answers for an output that is spent: \
                    give the entry of \"vout\" in `getrawtransaction PARENT 1`"
            .into());
    }
    let output = json::parse(text).and_then(|output: OutputJson| output.serialise(chain));
    output.map_err(no_output)?.ok_or_else(|| "names no asset or no value".into())
}

/// Without a unit, a whole number is in satoshis and one with a point in bitcoin, as the node prints them.
fn amount(text: &str) -> Result<Amount, String> {
    if let Some(commitment) = output::commitment(text) {
        return Ok(Amount::Commitment(commitment));
    }
    let text = text.trim().to_ascii_lowercase();
    let satoshis = |digits: &str| digits.trim().parse().ok();
    let amount = match (text.strip_suffix("btc"), text.strip_suffix("sat").or(text.strip_suffix("sats"))) {
        (Some(number), _) => bitcoin_amount(number),
        (_, Some(digits)) => satoshis(digits),
        _ if text.contains('.') => bitcoin_amount(&text),
        _ => satoshis(&text),
    };
    let refusal = || format!("has the amount \"{text:.80}\"; write whole satoshis, as in 1500sat or 0.1btc");
    amount.map(Amount::Explicit).ok_or_else(refusal)
}

fn script(text: &str) -> Result<Vec<u8>, String> {
    // A script is the same on every network.
    let of_bitcoin = text
        .trim()
        .parse()
        .map(|address: Address<NetworkUnchecked>| address.assume_checked().script_pubkey());
    match of_bitcoin.ok().or_else(|| liquid::script_of(text.trim())) {
        Some(script) => Ok(script.into_bytes()),
        None => hex::bytes(text).map_err(|error| format!("has no valid address, and as a script it {error}")),
    }
}
