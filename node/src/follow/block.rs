//! Fetches a block from the node, and judges it.

use std::collections::HashMap;

use bitcoin::{BlockHash, OutPoint, Txid};
use serde::Deserialize;
use serde_json::json;

use super::FollowError;
use super::rpc::{Client, RpcError, code};
use super::source::{OutputJson, Source, damaged};
use crate::candidate::{Candidate, Spent, judge};
use crate::memory::try_all;
use crate::wire::{Block, Output, Parents, ParseError};
use crate::{ChainKind, Findings};

const METHOD: &str = "getblock";
const STRIPPED: &str = "without its witnesses, as under -rpcserialversion=0";

/// What became of a block.
pub(super) enum Outcome {
    Judged(Findings),
    Unavailable { reason: String, is_pruned: bool },
}

impl Outcome {
    /// Whether another try may decide more.
    pub(super) fn is_open(&self) -> bool {
        match self {
            Self::Judged(findings) => !findings.undecided.is_empty(),
            Self::Unavailable { is_pruned, .. } => !is_pruned,
        }
    }
}

pub(super) fn check(source: Source, hash: BlockHash) -> Result<Outcome, FollowError> {
    let raw: String = match source.node.call(METHOD, json!([hash, 0])) {
        // The same number serves for a block that is yet to be downloaded, or that failed to be read.
        Err(RpcError::Refused { code: code::MISCELLANEOUS, message, .. }) => {
            return Ok(Outcome::Unavailable { is_pruned: message.contains("pruned"), reason: message });
        }
        other => other?,
    };
    let malformed = |cause| RpcError::malformed(METHOD, format!("block {hash} {cause}"));
    let unread = |error| {
        let reason = match error {
            ParseError::NoWitnesses => format!("the node serves the block {STRIPPED}"),
            // Such a node also leaves out the signatures in a federation's header, and nothing marks their absence.
            ParseError::Malformed(_) | ParseError::MerkleRoot if source.kind != ChainKind::Bitcoin => {
                format!("the block is damaged, or the node serves it {STRIPPED}: {error}")
            }
            _ => return Err(damaged(METHOD, format!("block {hash}"), error)),
        };
        Ok(Outcome::Unavailable { reason, is_pruned: false })
    };
    let bytes = const_hex::decode(raw).map_err(|_| malformed("is not in hex"))?;
    let block = match Block::parse(source.kind, &bytes) {
        Ok(block) if block.header.hash == hash => block,
        Ok(_) => return Err(malformed("has another hash").into()),
        Err(error) => return unread(error),
    };
    match Candidate::of_block(source.rules, &block, &spent_outputs(source, &block)?) {
        Ok(candidates) => {
            Ok(Outcome::Judged(judge([&candidates[..]].into_iter(), source.options)?.remove(0).findings))
        }
        Err(error) => unread(error),
    }
}

fn spent_outputs(source: Source, block: &Block) -> Result<Spent, FollowError> {
    // The verbose form is several times larger and slow to make, so it is fetched only if an output matters.
    if block.candidates.is_empty() {
        return Ok(Spent::new());
    }
    let prevouts = prevouts(source.node, block.header.hash)?;
    #[cfg_attr(not(feature = "liquid"), allow(unused_mut, reason = "only Elements fetches parents"))]
    let mut parents = Parents::of(&block.transactions)?;
    let mut find = |point: Option<OutPoint>| {
        let Some(point) = point else { return Ok(None) };
        match (parents.get(&point), prevouts.get(&point), source.kind) {
            (None, Some(prevout), ChainKind::Bitcoin) => return prevout.read(source.kind, METHOD).map(Some),
            // Only the parent has the asset. With its block named, the node needs no index to find it.
            #[cfg(feature = "liquid")]
            (None, Some(&OutputJson { height: Some(height), .. }), ChainKind::Elements) => {
                if let Some(hash) = source.node.hash_at(height)? {
                    source.with_transaction(point.txid, Some(hash), |parent| Ok(parents.add(parent)?))?;
                }
            }
            _ => {}
        }
        Ok(parents.get(&point).map(Output::try_clone).transpose()?)
    };
    let transactions = block.candidates.iter().map(|&position| &block.transactions[position]);
    try_all(transactions.map(|transaction| try_all(transaction.outpoints()?.into_iter().map(&mut find))))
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
    prevout: Option<OutputJson>,
}

/// The outputs that the block spends; none if the node has no undo data for it, or they are too long to fetch.
fn prevouts(node: &Client, hash: BlockHash) -> Result<HashMap<OutPoint, OutputJson>, RpcError> {
    let block: BlockJson = match node.call(METHOD, json!([hash, 3])) {
        Err(
            RpcError::Refused { code: code::MISCELLANEOUS | code::INTERNAL, .. } | RpcError::TooLarge { .. },
        ) => {
            return Ok(HashMap::new());
        }
        other => other?,
    };
    let inputs = block.tx.into_iter().flat_map(|transaction| transaction.vin);
    Ok(inputs.filter_map(|input| Some((OutPoint::new(input.txid?, input.vout?), input.prevout?))).collect())
}
