//! A program grown from its types, by the fuzzer's choices. At times it runs again with another witness, or damaged.

#![no_main]

use simval_fuzz::{compare_program, expect_results, mutate_choices, start};
use simval_testkit::{Choices, chosen_program, damage, rng};

fn init() {
    start("structured_program", []);
    expect_results();
}

fn check(bytes: &[u8]) {
    let choices = &mut Choices::new(bytes);
    let (sequel, seed) = (choices.below(4), u16::from_le_bytes(choices.array()));
    let mut program = chosen_program(choices);
    let _ = compare_program(&program);
    match (sequel, program.witness.len()) {
        (1, len @ 1..) => program.witness[usize::from(seed / 8) % len] ^= 1 << (seed % 8),
        (2, _) => program = damage(&program, &mut rng(seed.into())),
        _ => return,
    }
    let _ = compare_program(&program);
}

libfuzzer_sys::fuzz_target!(init: init(), |bytes: &[u8]| check(bytes));
libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], len: usize, max: usize, seed: u32| {
    mutate_choices(data, len, max, seed, 512)
});
