//! Checks each transaction once for each time that it enters the node's mempool.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use bitcoin::consensus::encode::deserialize_hex;
use bitcoin::constants::genesis_block;
use bitcoin::{Block, Network, OutPoint, Transaction, TxOut, Txid};
use serde::de::IgnoredAny;
use serde_json::json;
use simval_consensus::{Options, Spending, verify_batch};

use super::output::Output;
use super::rpc::{Client, RpcError, code, unless};
use super::{Event, FollowError, Report};
use crate::Findings;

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
    pub(super) fn advance(
        &mut self,
        node: &Client,
        options: &Options,
        report: Report,
    ) -> Result<bool, FollowError> {
        if self.queue.is_empty() {
            let listed: Vec<Txid> = node.call("getrawmempool", json!([]))?;
            let present: HashSet<_> = listed.iter().collect();
            self.judged.retain(|txid| present.contains(txid));
            self.undecided.retain(|txid| present.contains(txid));
            self.queue = listed.into_iter().rev().filter(|txid| !self.judged.contains(txid)).collect();
        }
        let rest = self.queue.len().saturating_sub(ROUND);
        let (mut complete, mut checked) = (Vec::new(), Vec::new());
        for &txid in self.queue[rest..].iter().rev() {
            let Some(transaction) = fetch(node, txid)? else { continue };
            let spent = spent_outputs(node, &transaction)?;
            if spent.iter().all(Option::is_some) {
                complete.push((txid, transaction, spent.into_iter().flatten().collect::<Vec<_>>()));
            } else if is_in_mempool(node, txid)? {
                // Otherwise it was mined or replaced meanwhile.
                checked.push((txid, with_outputs_missing(transaction, spent, options)));
            }
        }
        let spendings = complete.iter().map(|(_, transaction, spent)| {
            Spending::new(transaction, spent).expect("an output was fetched for each input")
        });
        for ((txid, transaction, _), verdicts) in
            complete.iter().zip(verify_batch(&spendings.collect::<Vec<_>>(), options))
        {
            let mut findings = Findings::default();
            findings.add(transaction, verdicts);
            checked.push((*txid, findings));
        }
        for (txid, findings) in checked {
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

fn is_in_mempool(node: &Client, txid: Txid) -> Result<bool, RpcError> {
    Ok(unless(code::NOT_FOUND, node.call::<IgnoredAny>("getmempoolentry", json!([txid])))?.is_some())
}

fn fetch(node: &Client, txid: Txid) -> Result<Option<Transaction>, RpcError> {
    const METHOD: &str = "getrawtransaction";
    let Some(raw) = unless(code::NOT_FOUND, node.call::<String>(METHOD, json!([txid])))? else {
        return Ok(None);
    };
    match deserialize_hex::<Transaction>(&raw) {
        Ok(transaction) if transaction.compute_txid() == txid => Ok(Some(transaction)),
        Ok(_) => Err(RpcError::malformed(METHOD, format!("transaction {txid} has another id"))),
        Err(_) => Err(RpcError::malformed(METHOD, format!("transaction {txid} is damaged"))),
    }
}

fn spent_outputs(node: &Client, transaction: &Transaction) -> Result<Vec<Option<TxOut>>, RpcError> {
    let mut parents: HashMap<Txid, Transaction> = HashMap::new();
    let mut find = |point: OutPoint| {
        if let Entry::Vacant(unknown) = parents.entry(point.txid) {
            if let Some(output) = confirmed_output(node, point)? {
                return Ok(Some(output));
            }
            // The parent may have been mined between the two calls.
            let Some(parent) = fetch(node, point.txid)? else { return confirmed_output(node, point) };
            unknown.insert(parent);
        }
        Ok(parents[&point.txid].output.get(point.vout as usize).cloned())
    };
    transaction.input.iter().map(|input| find(input.previous_output)).collect()
}

fn confirmed_output(node: &Client, point: OutPoint) -> Result<Option<TxOut>, RpcError> {
    // With the mempool included, the node would call the output spent: by the very transaction in hand.
    Ok(node.call::<Option<Output>>("gettxout", json!([point.txid, point.vout, false]))?.map(TxOut::from))
}

/// The entry point for blocks knows which inputs a missing output leaves undecided. It reads no header.
fn with_outputs_missing(transaction: Transaction, spent: Vec<Option<TxOut>>, options: &Options) -> Findings {
    let known: HashMap<_, _> =
        transaction.input.iter().map(|input| input.previous_output).zip(spent).collect();
    let block = Block { txdata: vec![transaction], ..genesis_block(Network::Regtest) };
    Findings::of_block(&block, |point| known.get(point)?.clone(), options)
}
