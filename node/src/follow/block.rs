//! Fetches a block from the node, and judges it.

use std::collections::HashMap;

use bitcoin::{BlockHash, OutPoint, TxOut, Txid};
use serde::Deserialize;
use serde_json::json;
use simval_consensus::Options;

use super::output::Output;
use super::rpc::{Client, RpcError, code};
use crate::Findings;
use crate::disk::parse_block;

const METHOD: &str = "getblock";

/// What the block holds, or the node's reason for not having it.
pub(super) fn check(
    node: &Client,
    hash: BlockHash,
    options: &Options,
) -> Result<Result<Findings, String>, RpcError> {
    let raw: String = match node.call(METHOD, json!([hash, 0])) {
        Err(RpcError::Refused { code: code::MISCELLANEOUS, message, .. }) => return Ok(Err(message)),
        other => other?,
    };
    let malformed = |cause: String| RpcError::malformed(METHOD, format!("block {hash} {cause}"));
    let bytes = const_hex::decode(raw).map_err(|_| malformed("is not in hex".into()))?;
    let block = parse_block(&bytes).map_err(|error| malformed(format!("is damaged: {error}")))?;
    if block.block_hash() != hash {
        return Err(malformed("has another hash".into()));
    }
    // The verbose form is several times larger and slow to make, so it is fetched only if an output is asked for.
    let mut spent = None;
    let look_up = |point: &OutPoint| {
        spent.get_or_insert_with(|| spent_outputs(node, hash)).as_ref().ok()?.get(point).cloned()
    };
    let findings = Findings::of_block(&block, look_up, options);
    spent.transpose()?;
    Ok(Ok(findings))
}

#[derive(Deserialize)]
struct BlockJson {
    tx: Vec<TransactionJson>,
}

#[derive(Deserialize)]
struct TransactionJson {
    vin: Vec<InputJson>,
}

/// A coinbase's has none of these.
#[derive(Deserialize)]
struct InputJson {
    txid: Option<Txid>,
    vout: Option<u32>,
    prevout: Option<Output>,
}

/// The outputs that the block spends; none if the node has no undo data for it, or they are too long to fetch.
fn spent_outputs(node: &Client, hash: BlockHash) -> Result<HashMap<OutPoint, TxOut>, RpcError> {
    let block: BlockJson = match node.call(METHOD, json!([hash, 3])) {
        Err(
            RpcError::Refused { code: code::MISCELLANEOUS | code::INTERNAL, .. } | RpcError::TooLarge { .. },
        ) => {
            return Ok(HashMap::new());
        }
        other => other?,
    };
    let inputs = block.tx.into_iter().flat_map(|transaction| transaction.vin);
    Ok(inputs
        .filter_map(|input| Some((OutPoint::new(input.txid?, input.vout?), input.prevout?.into())))
        .collect())
}
