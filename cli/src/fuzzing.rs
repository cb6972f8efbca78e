//! The command's reader of files, for the fuzz targets. In any other build this library is empty.

#![cfg_attr(fuzzing, allow(dead_code, reason = "only the reader is called"))]

#[cfg(fuzzing)]
mod input;
#[cfg(fuzzing)]
mod options;
#[cfg(fuzzing)]
mod terminal;

/// How many records in `bytes` can be read, and how many cannot. A binary PSET is read for Liquid.
#[cfg(fuzzing)]
pub fn count_records(bytes: &[u8]) -> [usize; 2] {
    let mut counts = [0; 2];
    let network = bytes.starts_with(b"pset").then_some(options::Network::Liquid);
    let reading =
        input::Reading::new(options::ChainArgs { network, genesis: None }, input::Needs::Everything, &[]);
    // Counting does not fail.
    let _ = input::read_stream("", Ok(bytes), &reading, &mut |items| {
        items.iter().for_each(|item| counts[usize::from(item.final_record().is_err())] += 1);
        Ok(())
    });
    counts
}

/// A PSET of a Liquid transaction and the outputs that it spends.
#[cfg(fuzzing)]
pub fn pset_of(transaction: &[u8], spent: &[u8]) -> Option<Vec<u8>> {
    let draft = simval_contracts::Draft::new(simval_consensus::liquid::mainnet(), transaction, spent).ok()?;
    simval_contracts::psbt::of(&draft).ok()
}
