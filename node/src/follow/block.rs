//! Fetches a block from the node, and judges it.

use std::collections::HashMap;

use bitcoin::{BlockHash, OutPoint, TxOut};
use serde::Deserialize;
use serde_json::json;
use serde_json::value::RawValue;
use simval_consensus::Options;

use crate::disk::parse_block;
use crate::json::TransactionJson;
use crate::rpc::{Client, RpcError, code};
use crate::{Findings, hex};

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
    let bytes = hex::bytes(&raw).map_err(|error| malformed(error.to_string()))?;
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

/// The outputs that the block spends; none if the node has no undo data for it.
fn spent_outputs(node: &Client, hash: BlockHash) -> Result<HashMap<OutPoint, TxOut>, RpcError> {
    #[derive(Deserialize)]
    struct BlockJson<'a> {
        #[serde(borrow)]
        tx: Vec<TransactionJson<'a>>,
    }
    let mut spent = HashMap::new();
    let answer: Box<RawValue> = match node.call(METHOD, json!([hash, 3])) {
        Err(RpcError::Refused { code: code::MISCELLANEOUS | code::INTERNAL, .. }) => return Ok(spent),
        other => other?,
    };
    let block: BlockJson = serde_json::from_str(answer.get())
        .map_err(|_| RpcError::malformed(METHOD, "it lists no transactions with their inputs"))?;
    for transaction in block.tx {
        let (transaction, outputs) =
            transaction.decode().map_err(|error| RpcError::malformed(METHOD, error))?;
        let pairs = transaction.input.iter().zip(outputs);
        spent.extend(pairs.filter_map(|(input, output)| Some((input.previous_output, output?))));
    }
    Ok(spent)
}
