//! A well-typed program grown from a seed, then the same with other witness bits, and then damaged.

#![no_main]

use simval_fuzz::compare_spend_of;
use simval_testkit::{damage, random_program, rng};

fn check(bytes: &[u8]) {
    let Some((seed, flips)) = bytes.split_first_chunk() else { return };
    let rng = &mut rng(u64::from_le_bytes(*seed));
    let mut program = random_program(rng);
    compare_spend_of(&program);
    program.witness.iter_mut().zip(flips).for_each(|(byte, flip)| *byte ^= flip);
    compare_spend_of(&program);
    compare_spend_of(&damage(&program, rng));
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| check(bytes));
