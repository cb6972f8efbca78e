//! Whole transactions: the rules around the program, all that a program can see, and each entry point.

#![no_main]

use std::sync::Arc;

use bitcoin::Network;
use bitcoin::constants::genesis_block;
use simval_consensus::{
    BlockOptions, Cache, Options, Verdict, verify_block, verify_input, verify_transaction,
};
use simval_fuzz::counts::{count, counting_runs, expect};
use simval_fuzz::transactions::{TRANSACTION_JETS, chosen_transaction, has_leaf};
use simval_fuzz::{compare, expect_results, mutate_choices, start};
use simval_testkit::{Case, Choices, Table, assert_jet_agreement, jet_input};

const ENTRY: &str = "other entry points";
const JETS: &str = "transaction jets on chosen transactions";

fn init() {
    start("transaction", []);
    expect_results(Table::Bitcoin);
    expect(ENTRY, ["verify_input", "verify_block", "with a cache"]);
    expect(JETS, TRANSACTION_JETS.iter().map(|&jet| simval_jets::bitcoin::jets().spec(jet).name));
}

fn check(bytes: &[u8]) {
    let choices = &mut Choices::new(bytes);
    let (entry, case) = (choices.below(12), chosen_transaction(choices));
    let (results, index) = (compare(&case), choices.below(case.spent.len()));
    if has_leaf(&case, index) {
        for _ in 0..4 {
            let jet = choices.pick(&TRANSACTION_JETS);
            assert_jet_agreement(jet, &jet_input(jet, choices), &case, index);
            count(JETS, simval_jets::bitcoin::jets().spec(jet).name);
        }
    }
    match entry {
        1 => {
            let verdict = verify_input(&case.transaction, &case.spent, index, &Options::default());
            assert_eq!(verdict.as_ref().map(Verdict::name), Ok(results[index]), "{}", case.record());
            count(ENTRY, "verify_input");
        }
        2 => check_block(case, &results),
        3 => check_cache(case, index),
        _ => {}
    }
}

fn check_block(case: Case, results: &[&str]) {
    let outpoints: Vec<_> = case.transaction.input.iter().map(|input| input.previous_output).collect();
    let position = |outpoint: &_| outpoints.iter().position(|other| other == outpoint);
    // A block's outputs are looked up by outpoint, so it cannot spend two under one.
    if outpoints.iter().enumerate().any(|(index, outpoint)| position(outpoint) != Some(index)) {
        return;
    }
    let mut block = genesis_block(Network::Regtest);
    block.txdata.push(case.transaction.clone());
    let spent = |outpoint: &_| Some(case.spent[position(outpoint)?].clone());
    let report = verify_block(&block, 1, spent, &BlockOptions::default());
    let found: Vec<_> =
        report.invalid.iter().map(|(position, error)| (position.input, error.name())).collect();
    let invalid =
        results.iter().copied().enumerate().filter(|(_, name)| !matches!(*name, "OK" | "NOT_SIMPLICITY"));
    assert_eq!((found, report.undecided), (invalid.collect(), vec![]), "{}", case.record());
    count(ENTRY, "verify_block");
}

/// What the cache remembers must not pass for a transaction that spends another amount.
fn check_cache(case: Case, index: usize) {
    let mut options = Options::default();
    options.cache = Some(Arc::new(Cache::new(4096)));
    let mut other = case.clone();
    other.spent[index].value = bitcoin::Amount::from_sat(other.spent[index].value.to_sat() ^ 1);
    for case in [&case, &other, &case] {
        let ours = verify_transaction(&case.transaction, &case.spent, &options).expect("the counts agree");
        let theirs = simval_oracle::verify(&case.transaction, &case.spent, false);
        assert!(
            ours.iter().map(Verdict::name).eq(theirs.iter().map(|answer| answer.name)),
            "{}",
            case.record()
        );
    }
    count(ENTRY, "with a cache");
}

libfuzzer_sys::fuzz_target!(init: init(), |bytes: &[u8]| counting_runs(|| check(bytes)));
libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], len: usize, max: usize, seed: u32| {
    mutate_choices(data, len, max, seed, 256)
});
