//! Whole transactions on Liquid, by the fuzzer's choices, whose programs demand what the oracle sees of them.

#![no_main]

use simval_fuzz::counts::counting_runs;
use simval_fuzz::{compare_liquid, expect_results, mutate_choices, start};
use simval_testkit::liquid::Case;
use simval_testkit::{Choices, Table};

fn init() {
    start("liquid_spend", []);
    expect_results(Table::Liquid);
}

libfuzzer_sys::fuzz_target!(init: init(), |bytes: &[u8]| {
    counting_runs(|| drop(compare_liquid(&Case::chosen(&mut Choices::new(bytes)))));
});
libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], len: usize, max: usize, seed: u32| {
    mutate_choices(data, len, max, seed, 512)
});
