//! Recognises one document by its content, and reads the transactions in it.

use bitcoin::BlockHash;
use bitcoin::hashes::Hash;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;
use simval_consensus::{Chain, liquid};
use simval_explain::serialised;

use super::compiled::{self, Compiled};
use super::hoist::Hoisted;
use super::json::{self, List, Text};
use super::record::{IS_BITCOIN, IS_ELEMENTS};
use super::{Content, Needs, Reading, Record, hex, memory, plain, psbt, split, transaction_json};

/// A transaction weighs at least 240 units, so a block has under 17,000.
const BLOCK_TRANSACTIONS_MAX: usize = 20_000;

const NO_OUTPUTS: &str =
    "a raw transaction does not say which outputs are spent: give a --prevout for each input";

/// The keys by which the forms are told apart. A record may have any of the others, with any value.
#[derive(Deserialize)]
struct Keys<'a> {
    #[serde(borrow)]
    tx: Option<&'a RawValue>,
    #[serde(borrow)]
    prevouts: Option<List<Text<'a>>>,
    #[serde(borrow)]
    genesis: Option<&'a RawValue>,
    vin: Option<IgnoredAny>,
    inputs: Option<IgnoredAny>,
    outputs: Option<IgnoredAny>,
    program: Option<IgnoredAny>,
    #[serde(borrow)]
    psbt: Option<&'a RawValue>,
    #[serde(borrow)]
    hex: Option<&'a RawValue>,
    #[serde(borrow)]
    result: Option<&'a RawValue>,
    #[serde(borrow)]
    error: Option<&'a RawValue>,
}

/// Each can fail alone.
type Contents = Vec<Result<Content, String>>;

/// Hands `emit` what the document holds, or why it could not be read. That is at least one thing.
pub(super) fn read(
    document: Result<&mut [u8], String>,
    mut hoisted: Hoisted,
    reading: &Reading,
    emit: &mut impl FnMut(Result<Content, String>),
) {
    let contents = match document {
        Ok(text) if let Some(record) = plain::record(text, &mut hoisted, reading) => {
            return emit(record.map(Content::Record));
        }
        Ok(text) if hoisted.bytes.is_empty() => contents(text, reading),
        Ok(text) => {
            hoisted.restored(text).map_err(Into::into).and_then(|mut text| contents(&mut text, reading))
        }
        Err(cause) => Err(cause),
    };
    contents.unwrap_or_else(|cause| vec![Err(cause)]).into_iter().for_each(emit);
}

fn one(record: Result<Record, String>) -> Result<Contents, String> {
    Ok(vec![Ok(Content::Record(record?))])
}

fn contents(bytes: &mut [u8], reading: &Reading) -> Result<Contents, String> {
    if split::is_psbt(bytes) || split::is_binary(bytes) {
        return one(from_bytes(bytes, reading, true));
    }
    let text = as_text(bytes).trim();
    if text.starts_with('{') {
        from_json(text, reading, true)
    } else if text.starts_with(compiled::MAGIC) {
        Ok(Vec::from_iter(Compiled::read(text).map(|read| read.map(Content::Compiled))))
    } else {
        one(from_bare_text(text, reading))
    }
}

/// All that is read is ASCII, so a label in a legacy code page need not stop it.
fn as_text(bytes: &mut [u8]) -> &str {
    let mut checked = 0;
    while let Err(error) = str::from_utf8(&bytes[checked..]) {
        checked += error.valid_up_to();
        bytes[checked] = b'?';
    }
    str::from_utf8(bytes).unwrap_or_default()
}

fn from_bare_text(text: &str, reading: &Reading) -> Result<Record, String> {
    let text = text.trim_matches('"');
    if split::is_base64_psbt(text.as_bytes()) {
        reading.refuse_prevouts()?;
        return psbt::from_base64(text, &reading.chain);
    }
    match hex::wrapped(text) {
        Ok(bytes) => from_bytes(&bytes, reading, false),
        Err(hex::HexError::NotHex { .. }) => Err("this is neither a JSON object nor a PSBT".into()),
        Err(error) => Err(format!("the text {error}")),
    }
}

fn from_bytes(bytes: &[u8], reading: &Reading, is_binary: bool) -> Result<Record, String> {
    if split::is_psbt(bytes) {
        reading.refuse_prevouts()?;
        return psbt::from_binary(bytes, &reading.chain);
    }
    refuse_block(bytes)?;
    if is_binary && CHAINS.iter().all(|chain| serialised::transaction(chain(), bytes).is_err()) {
        return Err("this is binary data, but no PSBT and no transaction; if it is a node's block file, \
                    give its folder to `simval replay`"
            .into());
    }
    let mut transaction = Vec::new();
    memory::append(&mut transaction, bytes)?;
    match reading.chain.any_chain() {
        Chain::Bitcoin => reading.without_outputs(
            None,
            transaction,
            &format!("{NO_OUTPUTS}, or use `getrawtransaction TXID 2`"),
        ),
        _ => reading.without_outputs(None, transaction, NO_OUTPUTS),
    }
}

const CHAINS: [fn() -> Chain; 2] = [|| Chain::Bitcoin, liquid::mainnet];

pub(super) fn refuse_block(bytes: &[u8]) -> Result<(), &'static str> {
    match CHAINS.map(|chain| serialised::is_block(chain(), bytes)) {
        [true, _] => Err("this is a raw block, which does not say which outputs are spent: \
                          use `getblock HASH 3`, or give the node's blocks folder to `simval replay`"),
        [_, true] => {
            Err("this is a raw block of an Elements chain, which does not say which outputs are spent: \
                          give the node's blocks folder to `simval replay --network`, or use `simval follow`")
        }
        _ => Ok(()),
    }
}

fn from_json(text: &str, reading: &Reading, may_be_envelope: bool) -> Result<Contents, String> {
    let starts = |value: &RawValue, first: char| value.get().starts_with(first);
    let bare = |value| one(from_bare_text(&Text::of(value)?, reading));
    match json::parse(text)? {
        Keys { tx: Some(tx), prevouts, genesis, .. } if starts(tx, '"') => {
            one(from_record(&Text::of(tx)?, prevouts, genesis, reading))
        }
        Keys { tx: Some(list), .. } if starts(list, '[') => from_block(json::parse(list.get())?, reading),
        Keys { vin: Some(_), .. } => one(transaction_json::record(text, reading, None)),
        Keys { psbt: Some(psbt), .. } => bare(psbt),
        Keys { inputs: Some(_), outputs: Some(_), .. } => Err(
            "this is what `decodepsbt` prints: give the PSBT itself, as `finalizepsbt PSBT false` prints it"
                .into(),
        ),
        Keys { tx: Some(_), .. } => Err("\"tx\" is not a transaction in hex".into()),
        Keys { program: Some(_), .. } => {
            Ok(Vec::from_iter(Compiled::read(text).map(|read| read.map(Content::Compiled))))
        }
        Keys { hex: Some(hex), .. } => bare(hex),
        Keys { result: Some(result), .. } if may_be_envelope && starts(result, '{') => {
            from_json(result.get(), reading, false)
        }
        Keys { result: Some(result), .. } if starts(result, '"') => bare(result),
        Keys { error: Some(error), .. } => Err(json::node_error(error)),
        _ => Err("the object has no \"tx\": it is no record, and no transaction or block of a node".into()),
    }
}

fn from_record(
    tx: &str,
    prevouts: Option<List<Text>>,
    genesis: Option<&RawValue>,
    reading: &Reading,
) -> Result<Record, String> {
    let transaction = hex::bytes(tx).map_err(|error| format!("the transaction {error}"))?;
    // On Bitcoin it is one of the keys that are ignored.
    let genesis = genesis.filter(|_| reading.chain.any_chain() != Chain::Bitcoin).map(|hash| {
        let hash = Text::of(hash).ok().and_then(|text| hex::displayed(&text));
        hash.map(BlockHash::from_byte_array).ok_or("\"genesis\" is not a block hash of 64 hex digits")
    });
    let Some(List(prevouts)) = prevouts else {
        return reading.without_outputs(genesis.transpose()?, transaction, "the record has no \"prevouts\"");
    };
    let spent = prevouts.iter().enumerate();
    let spent = spent
        .map(|(index, output)| hex::bytes(output).map_err(|error| format!("spent output {index} {error}")));
    reading.with_own_outputs(genesis.transpose()?, transaction, spent)
}

fn from_block(List(transactions): List<&RawValue>, reading: &Reading) -> Result<Contents, String> {
    let lack = match reading.chain.any_chain() {
        _ if reading.needs == Needs::Witnesses => {
            "the block's JSON has only the ids of its transactions: use `getblock HASH 3`"
        }
        Chain::Bitcoin => {
            "the block's JSON has no spent outputs at this verbosity: use `getblock HASH 3`, on a node that has not pruned it"
        }
        _ => {
            "an Elements node's JSON of a block has no assets of spent outputs, at any verbosity: \
             use `simval follow`, or give the node's blocks folder to `simval replay`"
        }
    };
    match transactions.len() {
        0 => return Err("\"tx\" is an empty list".into()),
        1..=BLOCK_TRANSACTIONS_MAX => {
            reading.refuse_prevouts().map_err(|_| "--prevout serves one transaction, not a block")?
        }
        _ => return Err("\"tx\" lists more transactions than a block can hold".into()),
    }
    let mut contents = Vec::new();
    for (index, text) in transactions.iter().map(|text| text.get()).enumerate() {
        let record = if text.starts_with('"') {
            Err(lack.into())
        } else {
            transaction_json::record(text, reading, Some(lack))
        };
        contents.push(match record {
            // What is wrong with every transaction is said once.
            Err(cause) if [lack, IS_BITCOIN, IS_ELEMENTS, crate::options::NO_GENESIS].contains(&&*cause) => {
                return Err(cause);
            }
            Err(cause) => Err(format!("transaction {index} of the block: {cause}")),
            Ok(record) => Ok(Content::Record(record)),
        });
    }
    Ok(contents)
}
