//! A program grown from its types, by the fuzzer's choices, for either chain. At times it runs again with another
//! witness, or damaged.

#![no_main]

use simval_fuzz::counts::counting_runs;
use simval_fuzz::{compare_program, expect_results, mutate_choices, start};
use simval_testkit::{Choices, Table, damage, rng};

const TABLES: [Table; 2] = [Table::Bitcoin, Table::Liquid];

fn init() {
    start("structured_program", []);
    TABLES.into_iter().for_each(expect_results);
}

fn check(bytes: &[u8]) {
    let choices = &mut Choices::new(bytes);
    let (table, sequel, seed) =
        (choices.pick(&TABLES), choices.below(4), u16::from_le_bytes(choices.array()));
    let mut program = table.chosen_program(choices);
    let _ = compare_program(table, &program);
    match (sequel, program.witness.len()) {
        (1, len @ 1..) => program.witness[usize::from(seed / 8) % len] ^= 1 << (seed % 8),
        (2, _) => program = damage(&program, &mut rng(seed.into())),
        _ => return,
    }
    let _ = compare_program(table, &program);
}

libfuzzer_sys::fuzz_target!(init: init(), |bytes: &[u8]| counting_runs(|| check(bytes)));
libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], len: usize, max: usize, seed: u32| {
    mutate_choices(data, len, max, seed, 512)
});
