//! Tells apart the undo records of sibling blocks, and gives up only the outputs that are certain.
//!
//! Every record belongs to one sibling, and a sibling has at most one: none if it was never connected.

use std::collections::HashMap;

use bitcoin::{Block, OutPoint, TxOut};

/// For each transaction but the coinbase, the output that each input spends, where that is certain.
pub(super) type Spent = Vec<Vec<Option<TxOut>>>;

type Record = Vec<Vec<TxOut>>;

/// What a block says about its undo record.
pub(super) struct Claimant {
    /// For each input of each transaction but the coinbase: what it spends, and that output if the block made it.
    inputs: Vec<Vec<(OutPoint, Option<TxOut>)>>,
}

impl Claimant {
    pub(super) fn of(block: &Block) -> Self {
        let made: HashMap<_, _> = block.txdata.iter().map(|tx| (tx.compute_txid(), &tx.output)).collect();
        let claim = |point: OutPoint| {
            (point, made.get(&point.txid).and_then(|all| all.get(point.vout as usize)).cloned())
        };
        let inputs = block
            .txdata
            .iter()
            .skip(1)
            .map(|tx| tx.input.iter().map(|input| claim(input.previous_output)).collect());
        Self { inputs: inputs.collect() }
    }

    fn fits(&self, record: &Record) -> bool {
        let mut pairs = self.inputs.iter().flatten().zip(record.iter().flatten());
        self.inputs.iter().map(Vec::len).eq(record.iter().map(Vec::len))
            && pairs.all(|((_, made), spent)| made.as_ref().is_none_or(|made| made == spent))
    }
}

/// What `block` spends, or nothing if no record can be its own.
pub(super) fn resolve(
    block: &Block,
    rivals: Vec<Claimant>,
    mut records: Vec<Record>,
    is_connected: bool,
) -> Option<Spent> {
    // What a reindex leaves behind can repeat a record, and the repeat must not pass for another sibling's.
    records.sort_unstable();
    records.dedup();
    if rivals.is_empty() && records.len() == 1 {
        let record = records.pop()?;
        let fits = block.txdata.iter().skip(1).map(|tx| tx.input.len()).eq(record.iter().map(Vec::len));
        return fits
            .then(|| record.into_iter().map(|outputs| outputs.into_iter().map(Some).collect()).collect());
    }
    const OURS: usize = 0;
    let claimants: Vec<_> = std::iter::once(Claimant::of(block)).chain(rivals).collect();
    let fitting =
        |record| (0..claimants.len()).filter(|&claimant| claimants[claimant].fits(record)).collect();
    let mut open: Vec<(&Record, Vec<usize>)> =
        records.iter().map(|record| (record, fitting(record))).collect();

    // A record with one claimant is that block's, which then has no claim to another.
    while let Some(position) = open.iter().position(|(_, claims)| claims.len() == 1) {
        let (record, claims) = open.swap_remove(position);
        if claims == [OURS] {
            if open.iter().any(|(_, others)| *others == [OURS]) {
                // One of the two belongs to a sibling that is lost.
                return Some(record.iter().map(|outputs| vec![None; outputs.len()]).collect());
            }
            open = vec![(record, claims)];
            break;
        }
        open.iter_mut().for_each(|(_, others)| others.retain(|&other| other != claims[0]));
    }
    open.retain(|(_, claims)| claims.contains(&OURS));
    let (first, _) = open.first()?;
    let contenders =
        (0..claimants.len()).filter(|claimant| open.iter().any(|(_, claims)| claims.contains(claimant)));
    let owns_one = is_connected || contenders.count() <= open.len();

    let certain = |tx: usize, input: usize| {
        let claim = |claimant: usize| &claimants[claimant].inputs[tx][input];
        if claim(OURS).1.is_some()
            || (owns_one && open.iter().all(|(record, _)| record[tx][input] == first[tx][input]))
        {
            return Some(first[tx][input].clone());
        }
        // Whoever owns such a record, it describes the output that this input spends.
        let undisputed =
            open.iter().find(|(_, claims)| claims.iter().all(|&other| claim(other).0 == claim(OURS).0));
        undisputed.map(|(record, _)| record[tx][input].clone())
    };
    let outputs =
        |(tx, spent): (usize, &Vec<TxOut>)| (0..spent.len()).map(|input| certain(tx, input)).collect();
    Some(first.iter().enumerate().map(outputs).collect())
}
