//! Many deferred checks in one transaction, with planted faults. Each three bytes choose an input and its fault.

#![no_main]

use std::sync::LazyLock;

use simval_fuzz::{compare, sow};
use simval_testkit::programs::jet_calls;
use simval_testkit::{Case, Input, random_jet_input, rng};

const INPUTS_MAX: usize = 64;

/// Spends that call one of the verifying jets, most of them valid.
static SPENDS: LazyLock<Vec<Input>> = LazyLock::new(|| {
    let names = ["linear_verify_1", "point_verify_1", "bip_0340_verify", "check_sig_verify"];
    let spend = |(seed, name)| {
        let jet = simval_jets::table().find(name).expect("the jet exists");
        Input::new(&jet_calls(jet, &[random_jet_input(jet, &mut rng(seed))], 1 << (seed % 3 / 2)), seed)
    };
    (0..256).zip(names.into_iter().cycle()).map(spend).collect()
});

fn input(&[choice, fault, place]: &[u8; 3]) -> Input {
    let mut input = SPENDS[usize::from(choice)].clone();
    let [.., witness, _, _, control_block] = &mut input.stack[..] else {
        unreachable!("a spend has four items")
    };
    let bytes = match fault >> 3 {
        1 | 2 => &mut witness[..],
        3 => &mut control_block[..],
        4 => &mut input.spent.script_pubkey.as_mut_bytes()[2..],
        _ => return input,
    };
    bytes[usize::from(place) % bytes.len()] ^= 1 << (fault % 8);
    input
}

fn seeds() -> impl Iterator<Item = Vec<u8>> {
    (1..=INPUTS_MAX as u8).step_by(7).map(|len| (len..2 * len).flat_map(|choice| [choice, 0, 0]).collect())
}

fn check(bytes: &[u8]) {
    if let choices @ [_, ..] = bytes.as_chunks().0 {
        compare(&Case::new(choices.iter().take(INPUTS_MAX).map(input)));
    }
}

libfuzzer_sys::fuzz_target!(init: sow("batch", seeds()), |bytes: &[u8]| check(bytes));
