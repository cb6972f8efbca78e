//! Tells apart the undo records of sibling blocks, and gives up only the outputs that are certain.
//!
//! Every record belongs to one sibling, and a sibling has at most one: none if it was never connected.

use bitcoin::OutPoint;
use simval_platform::{OutOfMemory, TryVec};

use crate::candidate::Spent;
use crate::memory::try_all;
use crate::wire::{Block, Coins, Output, Parents, Transaction};

/// For each transaction but the coinbase, the output that each input spends.
type Record = Vec<Vec<Output>>;

/// What a block says about its undo record.
pub(super) struct Claimant {
    /// What each input of each transaction but the coinbase spends.
    inputs: Vec<Vec<Option<OutPoint>>>,
    made: Parents,
}

impl Claimant {
    pub(super) fn of(block: &Block) -> Result<Self, OutOfMemory> {
        let inputs = try_all(block.spenders().iter().map(Transaction::outpoints))?;
        Ok(Self { inputs, made: Parents::of(&block.transactions)? })
    }

    /// The output at `point`, if the block itself made it.
    fn made(&self, point: &Option<OutPoint>) -> Option<&Output> {
        self.made.get(point.as_ref()?)
    }

    fn fits(&self, record: &Record) -> bool {
        let mut pairs = self.inputs.iter().flatten().zip(record.iter().flatten());
        self.inputs.iter().map(Vec::len).eq(record.iter().map(Vec::len))
            && pairs.all(|(point, spent)| self.made(point).is_none_or(|made| made == spent))
    }
}

/// What `block` spends, or nothing if none of `records`, which all differ, can be its own.
pub(super) fn resolve(
    block: &Block,
    rivals: &[Claimant],
    records: &[Vec<Coins>],
    is_connected: bool,
) -> Result<Option<Spent>, OutOfMemory> {
    // A record leaves out the coinbase.
    let wanted = block.candidates.iter().map(|position| position - 1);
    if let ([], [record]) = (rivals, records) {
        let fits =
            block.spenders().iter().map(Transaction::input_count).eq(record.iter().map(|coins| coins.count));
        let expand = |tx: usize| Vec::try_collect(record[tx].outputs()?.into_iter().map(Some));
        return fits.then(|| try_all(wanted.map(expand))).transpose();
    }
    const OURS: usize = 0;
    let ours = Claimant::of(block)?;
    let claimants = Vec::try_collect(std::iter::once(&ours).chain(rivals))?;
    let records: Vec<Record> =
        try_all(records.iter().map(|record| try_all(record.iter().map(Coins::outputs))))?;
    let mut open: Vec<(&Record, Vec<usize>)> = try_all(records.iter().map(|record| {
        let fitting = (0..claimants.len()).filter(|&claimant| claimants[claimant].fits(record));
        Vec::try_collect(fitting).map(|claims| (record, claims))
    }))?;

    // A record with one claimant is that block's, which then has no claim to another.
    let mut is_hopeless = false;
    while let Some(position) = open.iter().position(|(_, claims)| claims.len() == 1) {
        let (record, claims) = open.swap_remove(position);
        if claims == [OURS] {
            // If there are two, one belongs to a sibling that is lost.
            is_hopeless = open.iter().any(|(_, others)| *others == [OURS]);
            open = vec![(record, claims)];
            break;
        }
        open.iter_mut().for_each(|(_, others)| others.retain(|&other| other != claims[0]));
    }
    open.retain(|(_, claims)| claims.contains(&OURS));
    let Some((first, _)) = open.first() else { return Ok(None) };
    let contenders =
        (0..claimants.len()).filter(|claimant| open.iter().any(|(_, claims)| claims.contains(claimant)));
    let owns_one = is_connected || contenders.count() <= open.len();

    let certain = |tx: usize, input: usize| {
        let point = |claimant: usize| &claimants[claimant].inputs[tx][input];
        let made = ours.made(point(OURS));
        if made.is_some() || is_hopeless {
            return made;
        }
        if owns_one && open.iter().all(|(record, _)| record[tx][input] == first[tx][input]) {
            return Some(&first[tx][input]);
        }
        // Whoever owns such a record, it describes the output that this input spends.
        let undisputed =
            open.iter().find(|(_, claims)| claims.iter().all(|&other| point(other) == point(OURS)));
        undisputed.map(|(record, _)| &record[tx][input])
    };
    let outputs = |tx: usize| {
        try_all((0..first[tx].len()).map(|input| certain(tx, input).map(Output::try_clone).transpose()))
    };
    try_all(wanted.map(outputs)).map(Some)
}
