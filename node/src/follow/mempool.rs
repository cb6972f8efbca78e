//! Checks each transaction once for each time that it enters the node's mempool.

use std::collections::HashSet;

use bitcoin::{OutPoint, Txid};
use serde::Deserialize;
use serde_json::json;

use super::rpc::{RpcError, code, unless};
use super::source::{Source, damaged};
use super::{Event, FollowError, Report};
use crate::candidate::{Candidate, Judged, judge};
use crate::memory::try_all;
use crate::wire::{Output, Parents, Transaction};

/// How many transactions are fetched before new blocks get their turn again.
const ROUND: usize = 256;

#[derive(Default)]
pub(super) struct Mempool {
    /// Listed by the node, and not yet looked at.
    queue: Vec<Txid>,
    judged: HashSet<Txid>,
    /// Tried again at every listing, and reported again once they are decided.
    undecided: HashSet<Txid>,
}

impl Mempool {
    /// Checks some new transactions, and says whether more are waiting.
    pub(super) fn advance(&mut self, source: Source, report: Report) -> Result<bool, FollowError> {
        if self.queue.is_empty() {
            let listed: Vec<Txid> = source.node.call("getrawmempool", json!([]))?;
            let present: HashSet<_> = listed.iter().collect();
            self.judged.retain(|txid| present.contains(txid));
            self.undecided.retain(|txid| present.contains(txid));
            self.queue = listed.into_iter().rev().filter(|txid| !self.judged.contains(txid)).collect();
        }
        let rest = self.queue.len().saturating_sub(ROUND);
        let mut fetched = Vec::new();
        for &txid in self.queue[rest..].iter().rev() {
            let candidates =
                source.with_transaction(txid, None, |transaction| prepare(source, txid, transaction))?;
            fetched.extend(candidates.flatten().map(|candidates| (txid, candidates)));
        }
        let judged = judge(fetched.iter().map(|(_, candidates)| &candidates[..]), source.options)?;
        for (&(txid, _), Judged { findings, .. }) in fetched.iter().zip(judged) {
            let known = if findings.undecided.is_empty() { &mut self.judged } else { &mut self.undecided };
            if !known.contains(&txid) {
                report(Event::Transaction { txid, findings })?;
                known.insert(txid);
            }
        }
        self.queue.truncate(rest);
        Ok(rest > 0)
    }
}

#[derive(Deserialize)]
struct Entry {
    wtxid: Option<Txid>,
}

/// The transaction as a candidate, or no candidate if it reveals no leaf. Nothing if it was mined or replaced meanwhile.
fn prepare(
    source: Source,
    txid: Txid,
    transaction: &Transaction,
) -> Result<Option<Vec<Candidate>>, FollowError> {
    const METHOD: &str = "getrawtransaction";
    let entry = || unless(code::NOT_FOUND, source.node.call::<Entry>("getmempoolentry", json!([txid])));
    if !transaction.has_witnesses()
        && entry()?.and_then(|entry| entry.wtxid).is_some_and(|wtxid| wtxid != txid)
    {
        let cause = format!("transaction {txid} lacks its witnesses, as under -rpcserialversion=0");
        return Err(RpcError::malformed(METHOD, cause).into());
    }
    if !transaction.reveals_leaf() {
        return Ok(Some(Vec::new()));
    }
    let candidate = Candidate::new(source.rules, transaction, &spent_outputs(source, transaction)?)
        .map_err(|error| damaged(METHOD, format!("transaction {txid}"), error))?;
    Ok((!candidate.lacks_outputs() || entry()?.is_some()).then(|| vec![candidate]))
}

fn spent_outputs(source: Source, transaction: &Transaction) -> Result<Vec<Option<Output>>, FollowError> {
    let mut parents = Parents::default();
    let find = |point: Option<OutPoint>| {
        let Some(point) = point else { return Ok(None) };
        if parents.get(&point).is_none() {
            if let Some(output) = source.confirmed_output(point)? {
                return Ok(Some(output));
            }
            if source.with_transaction(point.txid, None, |parent| Ok(parents.add(parent)?))?.is_none() {
                // The parent may have been mined between the two calls.
                return source.confirmed_output(point);
            }
        }
        Ok(parents.get(&point).map(Output::try_clone).transpose()?)
    };
    try_all(transaction.outpoints()?.into_iter().map(find))
}
