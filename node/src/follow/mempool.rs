//! Checks each transaction once for each time that it enters the node's mempool.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use bitcoin::{OutPoint, Transaction, TxOut, Txid};
use serde_json::json;
use serde_json::value::RawValue;
use simval_consensus::{Options, Spend, Spending, Undecided, verify_batch};

use super::{Event, FollowError, Report};
use crate::json::OutputJson;
use crate::rpc::{Client, RpcError, code, unless};
use crate::{Finding, Findings, hex};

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
            match spent.iter().position(Option::is_none) {
                None => complete.push((txid, transaction, spent.into_iter().flatten().collect::<Vec<_>>())),
                // It was mined or replaced meanwhile.
                Some(_) if !is_in_mempool(node, txid)? => {}
                Some(missing) => checked.push((txid, undecided(txid, &transaction, &spent, missing))),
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
            if known.insert(txid) {
                report(Event::Transaction { txid, findings }).map_err(FollowError::Report)?;
            }
        }
        self.queue.truncate(rest);
        Ok(rest > 0)
    }
}

fn is_in_mempool(node: &Client, txid: Txid) -> Result<bool, RpcError> {
    Ok(unless(code::NOT_FOUND, node.call::<Box<RawValue>>("getmempoolentry", json!([txid])))?.is_some())
}

fn fetch(node: &Client, txid: Txid) -> Result<Option<Transaction>, RpcError> {
    const METHOD: &str = "getrawtransaction";
    let Some(raw) = unless(code::NOT_FOUND, node.call::<String>(METHOD, json!([txid])))? else {
        return Ok(None);
    };
    match hex::value::<Transaction>(&raw) {
        Ok(transaction) if transaction.compute_txid() == txid => Ok(Some(transaction)),
        Ok(_) => Err(RpcError::malformed(METHOD, format!("transaction {txid} has another id"))),
        Err(error) => Err(RpcError::malformed(METHOD, format!("transaction {txid} {error}"))),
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
    const METHOD: &str = "gettxout";
    // With the mempool included, the node would call the output spent: by the very transaction in hand.
    let answer: Option<Box<RawValue>> = node.call(METHOD, json!([point.txid, point.vout, false]))?;
    let Some(answer) = answer else { return Ok(None) };
    let output: OutputJson =
        serde_json::from_str(answer.get()).map_err(|_| RpcError::malformed(METHOD, "it holds no output"))?;
    output.decode().map(Some).map_err(|error| RpcError::malformed(METHOD, error))
}

/// Programs see every spent output, so without one of them no spend of the transaction can be judged.
fn undecided(txid: Txid, transaction: &Transaction, spent: &[Option<TxOut>], missing: usize) -> Findings {
    let cause = Undecided::MissingOutput(transaction.input[missing].previous_output);
    let any_taproot = TxOut { script_pubkey: [&[0x51, 0x20][..], &[0; 32]].concat().into(), ..TxOut::NULL };
    let mut findings = Findings::default();
    for (index, (input, spent)) in transaction.input.iter().zip(spent).enumerate() {
        if Spend::of(input, spent.as_ref().unwrap_or(&any_taproot)).is_some() {
            findings.spends += usize::from(spent.is_some());
            findings.undecided.push(Finding { txid, input: index, cause });
        }
    }
    findings
}
