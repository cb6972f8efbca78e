//! Single jets: two bytes name one, and the rest is its padded input, or chooses edge values for it.

#![no_main]

use std::sync::LazyLock;

use simval_fuzz::counts::{count, excuse, expect};
use simval_fuzz::transactions::{chosen_transaction, has_leaf};
use simval_fuzz::{jet_names, mutate_choices, start};
use simval_language::JetId;
use simval_testkit::{Case, Choices, Table, assert_jet_agreement, jet_input, rng};

const SUCCEEDED: &str = "jets that gave the oracle's output";
const FAILED: &str = "jets that failed as the oracle did";

static JETS: LazyLock<Vec<JetId>> = LazyLock::new(|| simval_jets::bitcoin::jets().ids().collect());

/// Transactions whose last input the jets see. The oracle hashes one anew for each call, so they are small.
static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let cases = (0..).map(|seed| chosen_transaction(&mut Choices::random(&mut rng(seed))));
    cases
        .filter(|case| has_leaf(case, case.spent.len() - 1) && case.transaction.total_size() < 800)
        .take(256)
        .collect()
});

fn can_fail(name: &str) -> bool {
    let hashes = name.starts_with("sha_256_ctx_8_") && !name.ends_with("init");
    let others = ["scale", "linear_combination_1", "build_taptweak", "outpoint_hash", "annex_hash"];
    hashes || name.contains("verify") || name.starts_with("check_") || others.contains(&name)
}

fn init() {
    start("jet", []);
    expect(SUCCEEDED, jet_names(Table::Bitcoin));
    expect(FAILED, jet_names(Table::Bitcoin).filter(|name| can_fail(name)));
    excuse(
        FAILED,
        "hash_to_curve",
        "it fails only if a SHA-256 hash is not below p, a chance of about 2^-223",
    );
}

fn check(bytes: &[u8]) {
    let (table, choices) = (simval_jets::bitcoin::jets(), &mut Choices::new(bytes));
    let jet = choices.pick(&JETS);
    let case = &CASES[usize::from(choices.byte())];
    let width = table.types().size(table.arrow(jet).source).bits();
    let input = if choices.one_in(4) { choices.bits(width) } else { jet_input(jet, choices) };
    let succeeded = assert_jet_agreement(jet, &input, case, case.spent.len() - 1);
    count(if succeeded { SUCCEEDED } else { FAILED }, table.spec(jet).name);
}

libfuzzer_sys::fuzz_target!(init: init(), |bytes: &[u8]| check(bytes));
libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], len: usize, max: usize, seed: u32| {
    mutate_choices(data, len, max, seed, 256)
});
