//! Recognises one document by its content, and reads the transactions in it.

use std::borrow::Cow;
use std::fmt;

use bitcoin::consensus::serialize;
use serde::de::{self, IgnoredAny};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;
use simval_consensus::Chain;

use super::node_json::TransactionJson;
use super::{Record, hex, psbt};
use crate::options::ChainArgs;

const RIGHT_CALLS: &str = "use `getrawtransaction TXID 2` or `getblock HASH 3`";

/// A transaction weighs at least 240 units, so a block has under 17,000.
const BLOCK_TRANSACTIONS_MAX: usize = 20_000;

/// The keys by which the forms are told apart. A record may have any of the others, with any value.
#[derive(Deserialize)]
struct Keys<'a> {
    #[serde(borrow)]
    tx: Option<Tx<'a>>,
    #[serde(borrow)]
    prevouts: Option<Vec<Hex<'a>>>,
    #[serde(borrow)]
    genesis: Option<&'a RawValue>,
    vin: Option<IgnoredAny>,
    #[serde(borrow)]
    psbt: Option<&'a RawValue>,
    #[serde(borrow)]
    result: Option<&'a RawValue>,
    #[serde(borrow)]
    error: Option<&'a RawValue>,
}

#[derive(Deserialize)]
struct Hex<'a>(#[serde(borrow)] Cow<'a, str>);

/// A record's transaction, or a block's list of them.
enum Tx<'a> {
    Hex(Cow<'a, str>),
    List(Vec<&'a RawValue>),
}

/// The records of a document, each of which can fail alone.
pub(super) fn records(bytes: &[u8], chain: &ChainArgs) -> Result<Vec<Result<Record, String>>, String> {
    if bytes.starts_with(psbt::MAGIC) {
        return Ok(vec![psbt::from_binary(bytes, chain)]);
    }
    // All that is read is ASCII, so a label in a legacy code page need not stop it. The strict check is the faster.
    let text = str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed);
    let text = text.trim();
    if text.starts_with('{') { from_json(text, true, chain) } else { Ok(vec![from_bare_text(text, chain)]) }
}

fn from_bare_text(text: &str, chain: &ChainArgs) -> Result<Record, String> {
    let text = text.trim_matches('"');
    match hex::bytes(text) {
        _ if text.as_bytes().starts_with(psbt::BASE64_MAGIC) => psbt::from_base64(text, chain),
        Ok(bytes) if bytes.starts_with(psbt::MAGIC) => psbt::from_binary(&bytes, chain),
        Ok(_) => Err(format!(
            "bare hex does not say which outputs are spent: give it as --tx with a --prevout for each input, or {RIGHT_CALLS}"
        )),
        Err(_) => Err("this is neither a JSON object nor a PSBT".into()),
    }
}

fn from_json(
    text: &str,
    may_be_envelope: bool,
    chain: &ChainArgs,
) -> Result<Vec<Result<Record, String>>, String> {
    match parse(text)? {
        Keys { tx: Some(Tx::Hex(tx)), prevouts: Some(prevouts), genesis, .. } => {
            Ok(vec![from_record(&tx, &prevouts, genesis, chain)])
        }
        Keys { tx: Some(Tx::Hex(_)), .. } => Err("the record has no \"prevouts\"".into()),
        Keys { tx: Some(Tx::List(transactions)), .. } => from_block(&transactions),
        Keys { vin: Some(_), .. } => Ok(vec![from_node_transaction(text)]),
        Keys { psbt: Some(psbt), .. } => Ok(vec![from_bare_text(&unquoted(psbt), chain)]),
        Keys { result: Some(result), .. } if may_be_envelope && result.get().starts_with('{') => {
            from_json(result.get(), false, chain)
        }
        Keys { result: Some(result), .. } => Ok(vec![from_bare_text(&unquoted(result), chain)]),
        Keys { error: Some(error), .. } => {
            Err(format!("the node answered with an error: {:.200}", error.get()))
        }
        _ => Err("the object has no \"tx\": it is no record, and no transaction or block of a node".into()),
    }
}

/// Some writers escape the slashes of base64.
fn unquoted(value: &RawValue) -> String {
    serde_json::from_str(value.get()).unwrap_or_default()
}

fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, String> {
    serde_json::from_str(text).map_err(|error| {
        // serde_json quotes a value of the wrong type in full, and counts lines from the start of the record.
        let (line, column, message) = (error.line(), error.column(), error.to_string());
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        let place = if line > 1 {
            format!("line {line} of the record, column {column}")
        } else {
            format!("column {column}")
        };
        format!("bad JSON at {place}: {cause:.160}")
    })
}

fn from_record(
    tx: &str,
    prevouts: &[Hex],
    genesis: Option<&RawValue>,
    chain: &ChainArgs,
) -> Result<Record, String> {
    let transaction = hex::bytes(tx).map_err(|error| format!("the transaction {error}"))?;
    let spent = prevouts.iter().enumerate().map(|(index, Hex(output))| {
        hex::bytes(output).map_err(|error| format!("spent output {index} {error}"))
    });
    let genesis = genesis.filter(|_| chain.network().bitcoin().is_none()).map(|hash| unquoted(hash).parse());
    let genesis = genesis.transpose().map_err(|_| "\"genesis\" is not a block hash of 64 hex digits")?;
    Record::new(chain.chain(genesis)?, transaction, spent)
}

fn from_node_transaction(text: &str) -> Result<Record, String> {
    let json: TransactionJson = parse(text).map_err(|cause| format!("{cause}; {RIGHT_CALLS}"))?;
    with_spent_outputs(&json)?.ok_or_else(|| {
        if json.is_confirmed() {
            "the node's JSON has no spent outputs at this verbosity: use `getrawtransaction TXID 2`".into()
        } else {
            "the node gives no spent outputs for an unconfirmed transaction, at any verbosity: give its \"hex\" as --tx, with a --prevout for each input".into()
        }
    })
}

fn from_block(transactions: &[&RawValue]) -> Result<Vec<Result<Record, String>>, String> {
    let too_low = || {
        "the block's JSON has no spent outputs at this verbosity: use `getblock HASH 3`, on a node that has not pruned it".to_owned()
    };
    let mut records = Vec::new();
    for (index, text) in transactions.iter().enumerate() {
        let read = if text.get().starts_with('"') {
            Ok(None)
        } else {
            parse(text.get()).and_then(|json| with_spent_outputs(&json))
        };
        records.push(
            read.map_err(|cause| format!("transaction {index} of the block: {cause}"))
                .transpose()
                .ok_or_else(too_low)?,
        );
    }
    if records.is_empty() { Err("\"tx\" is an empty list".into()) } else { Ok(records) }
}

/// `None` if the node left spent outputs out.
fn with_spent_outputs(json: &TransactionJson) -> Result<Option<Record>, String> {
    let (transaction, spent) = json.decode()?;
    spent
        .into_iter()
        .collect::<Option<_>>()
        .map(|spent: Vec<_>| {
            Record::new(
                Chain::Bitcoin,
                serialize(&transaction),
                spent.iter().map(|output| Ok(serialize(output))),
            )
        })
        .transpose()
}

impl<'de: 'a, 'a> Deserialize<'de> for Tx<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor;

        impl<'de> de::Visitor<'de> for Visitor {
            type Value = Tx<'de>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("\"tx\" to be a transaction in hex")
            }

            fn visit_borrowed_str<E>(self, text: &'de str) -> Result<Self::Value, E> {
                Ok(Tx::Hex(text.into()))
            }

            fn visit_str<E>(self, text: &str) -> Result<Self::Value, E> {
                Ok(Tx::Hex(text.to_owned().into()))
            }

            fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
                let mut transactions = Vec::new();
                while let Some(transaction) = list.next_element()? {
                    if transactions.len() == BLOCK_TRANSACTIONS_MAX {
                        return Err(de::Error::custom(
                            "\"tx\" lists more transactions than a block can hold",
                        ));
                    }
                    transactions.push(transaction);
                }
                Ok(Tx::List(transactions))
            }
        }

        deserializer.deserialize_any(Visitor)
    }
}
