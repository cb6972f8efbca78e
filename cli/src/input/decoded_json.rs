//! Serialises a transaction that JSON gives only field by field, as an explorer and `decoderawtransaction` do.

use serde::Deserialize;
use simval_consensus::Chain;
use simval_explain::Amount;

use super::hex;
use super::json::{self, List, Text};
use super::memory::{append, append_count, append_item};
use super::output::{self, OutputJson, ScriptJson};
use super::record::{IS_BITCOIN, IS_ELEMENTS};

pub(super) const ADD_HEX: &str = "add the raw transaction to it as \"hex\": \
    an explorer gives that at /tx/TXID/hex, and a node for `getrawtransaction TXID`";

const ISSUANCE_FLAG: u32 = 1 << 31;

#[derive(Deserialize)]
struct Fields<'a> {
    /// Older programs print it with a sign.
    version: i64,
    locktime: u32,
    #[serde(borrow)]
    vin: List<Input<'a>>,
    #[serde(borrow)]
    vout: List<OutputJson<'a>>,
}

#[derive(Deserialize)]
struct Input<'a> {
    #[serde(borrow)]
    txid: Option<Text<'a>>,
    vout: Option<u32>,
    sequence: u32,
    /// An explorer's scriptSig, or a node's for a coinbase.
    #[serde(borrow, alias = "coinbase")]
    scriptsig: Option<Text<'a>>,
    #[serde(borrow, rename = "scriptSig")]
    script_sig: Option<ScriptJson<'a>>,
    #[serde(borrow, alias = "txinwitness")]
    witness: Option<List<Text<'a>>>,
    #[serde(default)]
    is_pegin: bool,
    #[serde(borrow)]
    issuance: Option<Issuance<'a>>,
}

/// In an explorer's form.
#[derive(Deserialize)]
struct Issuance<'a> {
    #[serde(borrow)]
    asset_blinding_nonce: Option<Text<'a>>,
    /// Only a new issuance has one.
    #[serde(borrow)]
    contract_hash: Option<Text<'a>>,
    #[serde(borrow)]
    asset_entropy: Option<Text<'a>>,
    assetamount: Option<serde_json::Number>,
    tokenamount: Option<serde_json::Number>,
    assetamountcommitment: Option<serde::de::IgnoredAny>,
    tokenamountcommitment: Option<serde::de::IgnoredAny>,
}

pub(super) fn serialise(text: &str, chain: Chain) -> Result<Vec<u8>, String> {
    let Fields { version, locktime, vin: List(inputs), vout: List(outputs) } =
        json::parse(text).map_err(|cause| format!("{cause}; {ADD_HEX}"))?;
    let is_elements = outputs.iter().any(OutputJson::has_asset);
    if is_elements == (chain == Chain::Bitcoin) {
        return Err(if is_elements { IS_ELEMENTS } else { IS_BITCOIN }.into());
    }
    let lacks = |part: &str| format!("the JSON leaves out {part}, which programs can see; {ADD_HEX}");
    if outputs.iter().any(OutputJson::is_confidential) {
        return Err(lacks("the proofs of confidential outputs"));
    }
    let has_witnesses = inputs.iter().any(|input| !input.items().is_empty());
    let mut bytes = (version as u32).to_le_bytes().to_vec();
    match (is_elements, has_witnesses) {
        (true, _) => bytes.push(has_witnesses.into()),
        (false, true) => bytes.extend([0, 1]),
        (false, false) => {}
    }
    append_count(&mut bytes, inputs.len())?;
    for (index, input) in inputs.iter().enumerate() {
        if input.is_pegin {
            return Err(lacks("the witness of a pegin"));
        }
        let issuance = input
            .issuance
            .as_ref()
            .map(|issuance| issuance.serialise().ok_or_else(|| lacks("a part of an issuance")));
        input
            .write(&mut bytes, &issuance.transpose()?.unwrap_or_default())
            .map_err(|cause| format!("input {index}: {cause}"))?;
    }
    append_count(&mut bytes, outputs.len())?;
    for (index, output) in outputs.iter().enumerate() {
        let output = output.serialise(chain).map_err(|cause| format!("output {index}: {cause}"))?;
        append(&mut bytes, &output.ok_or_else(|| format!("output {index} has no value or no asset"))?)?;
    }
    // Elements has its witnesses last. Those of an input lie between two proofs and a pegin's stack, all empty here.
    let (lock_time, empty) =
        (locktime.to_le_bytes(), |fields| &[0, 0][..if is_elements { fields } else { 0 }]);
    append(&mut bytes, if is_elements { &lock_time } else { &[] })?;
    if has_witnesses {
        for (index, input) in inputs.iter().enumerate() {
            append(&mut bytes, empty(2))?;
            append_count(&mut bytes, input.items().len())?;
            for item in input.items() {
                append_item(
                    &mut bytes,
                    &hex::bytes(item).map_err(|error| format!("a witness item of input {index} {error}"))?,
                )?;
            }
            append(&mut bytes, empty(1))?;
        }
        outputs.iter().try_for_each(|_| append(&mut bytes, empty(2)))?;
    }
    append(&mut bytes, if is_elements { &[] } else { &lock_time })?;
    Ok(bytes)
}

impl Input<'_> {
    fn items(&self) -> &[Text<'_>] {
        self.witness.as_ref().map_or(&[], |List(items)| items)
    }

    fn write(&self, bytes: &mut Vec<u8>, issuance: &[u8]) -> Result<(), String> {
        let txid = self
            .txid
            .as_deref()
            .map_or(Some([0; 32]), hex::displayed)
            .ok_or("its txid is not 64 hex digits")?;
        let index = self.vout.unwrap_or(u32::MAX) | if issuance.is_empty() { 0 } else { ISSUANCE_FLAG };
        let script = self.script_sig.as_ref().map(|script| &script.hex).or(self.scriptsig.as_ref());
        let script = hex::bytes(script.map_or("", |digits| digits))
            .map_err(|error| format!("its scriptSig {error}"))?;
        append(bytes, &[&txid[..], &index.to_le_bytes()].concat())?;
        append_item(bytes, &script)?;
        Ok(append(bytes, &[&self.sequence.to_le_bytes(), issuance].concat())?)
    }
}

impl Issuance<'_> {
    /// `None` if an amount is confidential, and so has a proof.
    fn serialise(&self) -> Option<Vec<u8>> {
        if self.assetamountcommitment.is_some() || self.tokenamountcommitment.is_some() {
            return None;
        }
        let mut bytes =
            self.asset_blinding_nonce.as_deref().map_or(Some(vec![0; 32]), |nonce| hex::bytes(nonce).ok())?;
        bytes.extend(hex::displayed(self.contract_hash.as_ref().or(self.asset_entropy.as_ref())?)?);
        for amount in [&self.assetamount, &self.tokenamount] {
            bytes.extend(match amount {
                Some(amount) => output::amount_field(Amount::Explicit(amount.as_u64()?)),
                None => vec![0],
            });
        }
        Some(bytes)
    }
}
