//! What the targets share: their seeds, and counts of what they reach.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::Path;

use simval_oracle::Stage;
use simval_testkit::{Case, Program, assert_agreement};

/// In milli weight units. Dearer programs would take most of the time, for their padding alone.
const COST_MAX: u32 = 50_000_000;

struct Counts(BTreeMap<&'static str, u64>);

impl Drop for Counts {
    fn drop(&mut self) {
        self.0.iter().for_each(|(outcome, count)| eprintln!("reached {outcome} {count}"));
    }
}

thread_local! {
    static COUNTS: RefCell<Counts> = const { RefCell::new(Counts(BTreeMap::new())) };
}

/// Counts an outcome. The counts are printed when the run ends.
pub fn count(outcome: &'static str) {
    COUNTS.with_borrow_mut(|counts| *counts.0.entry(outcome).or_default() += 1);
}

/// Puts seeds where `cargo fuzz run` looks for the corpus of `target`.
pub fn sow(target: &str, seeds: impl IntoIterator<Item = Vec<u8>>) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(target);
    std::fs::create_dir_all(&folder).expect("the corpus is writable");
    for (number, seed) in seeds.into_iter().enumerate() {
        std::fs::write(folder.join(format!("seed-{number}")), seed).expect("the corpus is writable");
    }
}

/// Compares all inputs with the oracle, batched and not, and counts their results.
pub fn compare(case: &Case) {
    assert_agreement(case).into_iter().for_each(count);
}

/// Compares a spend whose commitment and padding are made to fit `program`.
pub fn compare_spend_of(program: &Program) {
    let cost = simval_oracle::analyse(&program.code, &program.witness, Stage::Bound, false).1.cost;
    // Beyond any budget there is no padding to make.
    if (COST_MAX..4_001_000_000).contains(&cost) {
        return count("skipped-as-too-dear");
    }
    compare(&Case::of(program));
}
