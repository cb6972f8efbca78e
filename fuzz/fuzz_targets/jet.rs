//! One jet on any input: two bytes for the jet, one for the spend that it sees, and the padded input.

#![no_main]

use std::sync::LazyLock;

use simval_fuzz::{count, sow};
use simval_language::JetId;
use simval_testkit::{Case, assert_jet_agreement, pack, random_jet_input, random_transaction, rng, unpack};

static JETS: LazyLock<Vec<JetId>> = LazyLock::new(|| simval_jets::table().ids().collect());
static CASES: LazyLock<Vec<Case>> =
    LazyLock::new(|| (0..64).map(|seed| random_transaction(&mut rng(seed))).collect());

fn seeds() -> impl Iterator<Item = Vec<u8>> {
    (0..8 * JETS.len()).map(|number| {
        let input = random_jet_input(JETS[number % JETS.len()], &mut rng(number as u64));
        [&(number as u16).to_le_bytes()[..], &[number as u8], &pack(&input)].concat()
    })
}

fn check(bytes: &[u8]) {
    let [low, high, spend, ref input @ ..] = *bytes else { return };
    let (table, spend) = (simval_jets::table(), usize::from(spend));
    let jet = JETS[usize::from(u16::from_le_bytes([low, high])) % JETS.len()];
    let width = table.types().size(table.arrow(jet).source).bits();
    let mut input = unpack(&input[..input.len().min(width.div_ceil(8))]);
    input.resize(width, false);
    let case = &CASES[spend % CASES.len()];
    let succeeded = assert_jet_agreement(jet, &input, case, spend % case.spent.len());
    count(if succeeded { table.spec(jet).name } else { "EXEC_JET" });
}

libfuzzer_sys::fuzz_target!(init: sow("jet", seeds()), |bytes: &[u8]| check(bytes));
