//! Transactions and outputs, as the node gives them.

use bitcoin::{Amount, BlockHash, Denomination, OutPoint, ScriptBuf, Txid};
use serde::Deserialize;
use serde_json::json;
use serde_json::value::RawValue;
use simval_consensus::{Chain, Options};
use simval_primitives::Reader;

use super::rpc::{Client, RpcError, code};
use super::{FollowError, FollowOptions};
use crate::ChainKind;
use crate::wire::{Output, ParseError, Transaction};

/// A node that has been greeted, and how its spends are judged.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) node: &'a Client,
    pub(super) kind: ChainKind,
    pub(super) rules: Chain,
    pub(super) options: &'a Options,
}

/// The error for `what`, from `method`, which could not be read.
pub(super) fn damaged(method: &'static str, what: String, error: ParseError) -> FollowError {
    match error {
        ParseError::OutOfMemory(error) => error.into(),
        _ => RpcError::malformed(method, format!("{what} is damaged: {error}")).into(),
    }
}

impl<'a> Source<'a> {
    pub(super) fn new(node: &'a Client, options: &'a FollowOptions, rules: Chain) -> Self {
        Self { node, kind: options.chain.kind, rules, options: &options.validation }
    }

    /// Lends `work` a transaction of `block`, or else of the mempool, if the node has it.
    pub(super) fn with_transaction<T>(
        &self,
        txid: Txid,
        block: Option<BlockHash>,
        work: impl FnOnce(&Transaction) -> Result<T, FollowError>,
    ) -> Result<Option<T>, FollowError> {
        const METHOD: &str = "getrawtransaction";
        let raw: String = match self
            .node
            .call(METHOD, block.map_or(json!([txid]), |hash| json!([txid, 0, hash])))
        {
            // The second says that the block's data is gone.
            Err(RpcError::Refused { code: code::NOT_FOUND | code::MISCELLANEOUS, .. }) => return Ok(None),
            other => other?,
        };
        let malformed = |cause| RpcError::malformed(METHOD, format!("transaction {txid} {cause}"));
        let bytes = const_hex::decode(raw).map_err(|_| malformed("is not in hex"))?;
        let transaction = Reader::whole(&bytes, |reader| Transaction::read(self.kind, reader))
            .map_err(|error| damaged(METHOD, format!("transaction {txid}"), error.into()))?;
        if transaction.txid() != txid {
            return Err(malformed("has another id").into());
        }
        work(&transaction).map(Some)
    }

    /// An output that the chain has not spent.
    pub(super) fn confirmed_output(&self, point: OutPoint) -> Result<Option<Output>, FollowError> {
        const METHOD: &str = "gettxout";
        // With the mempool included, the node would call the output spent: by the very transaction in hand.
        let output: Option<OutputJson> = self.node.call(METHOD, json!([point.txid, point.vout, false]))?;
        output.map(|output| output.read(self.kind, METHOD)).transpose()
    }
}

/// An output, as `gettxout` gives it, and `getblock` for a spent one. The latter lacks the asset on Elements.
#[derive(Deserialize)]
pub(super) struct OutputJson {
    value: Option<Box<RawValue>>,
    #[serde(rename = "scriptPubKey")]
    script: ScriptJson,
    /// Of the block that made it.
    #[cfg(feature = "liquid")]
    pub(super) height: Option<u32>,
    #[cfg(feature = "liquid")]
    valuecommitment: Option<String>,
    #[cfg(feature = "liquid")]
    asset: Option<bitcoin::hashes::sha256d::Hash>,
    #[cfg(feature = "liquid")]
    assetcommitment: Option<String>,
}

#[derive(Deserialize)]
struct ScriptJson {
    hex: ScriptBuf,
}

impl OutputJson {
    pub(super) fn read(&self, kind: ChainKind, method: &'static str) -> Result<Output, FollowError> {
        let lacks = |field| RpcError::malformed(method, format!("an output has no valid {field}"));
        // From the digits, and never through a float.
        let amount =
            self.value.as_ref().and_then(|raw| Amount::from_str_in(raw.get(), Denomination::Bitcoin).ok());
        let (satoshis, script) = (amount.map(Amount::to_sat), &[self.script.hex.as_bytes()]);
        Ok(match kind {
            ChainKind::Bitcoin => Output::bitcoin(satoshis.ok_or_else(|| lacks("value"))?, script)?,
            #[cfg(feature = "liquid")]
            ChainKind::Elements => {
                use simval_platform::Digest;
                use simval_primitives::liquid::{Asset, Value};
                let bytes = |text: &Option<String>| const_hex::decode(text.as_ref()?).ok();
                let hidden_value = || Reader::whole(&bytes(&self.valuecommitment)?, Value::read).ok()?;
                let hidden_asset = || Reader::whole(&bytes(&self.assetcommitment)?, Asset::read).ok()?;
                let value =
                    satoshis.map(Value::Explicit).or_else(hidden_value).ok_or_else(|| lacks("value"))?;
                let asset = self.asset.map(|id| Asset::Explicit(Digest::from_bytes(id.as_ref())));
                let asset = asset.or_else(hidden_asset).ok_or_else(|| lacks("asset"))?;
                Output::elements(Some(asset), Some(value), script)?
            }
        })
    }
}
