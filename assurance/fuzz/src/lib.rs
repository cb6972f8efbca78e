//! What the targets share.

pub mod chain;
mod compare;
pub mod counts;
mod memory;
pub mod readers;
#[cfg(feature = "command")]
pub mod records;
pub mod transactions;

use std::path::Path;

use simval_testkit::{Choices, Table, rng};

pub use crate::compare::{compare, compare_liquid, compare_program, expect_results};
pub use crate::memory::within_memory;

/// Puts seeds where `assurance/fuzz/run` looks for the corpus of `target`, and keeps all work on this thread, so that a
/// case does the same each time.
pub fn start(target: &str, seeds: impl IntoIterator<Item = Vec<u8>>) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread();
    pool.build_global().expect("nothing has used the pool yet");
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(target);
    std::fs::create_dir_all(&folder).expect("the corpus is writable");
    for (number, seed) in seeds.into_iter().enumerate() {
        std::fs::write(folder.join(format!("seed-{number}")), seed).expect("the corpus is writable");
    }
}

/// The mutator of a target that reads its bytes as [`Choices`]. Such a target needs no seeds.
///
/// Mutation seldom changes the first few choices, which matter most, so at times it starts again from nothing. Random
/// bytes fill a case up to `least`: a shorter one would be little more than a seed, which cannot be varied in part.
pub fn mutate_choices(data: &mut [u8], len: usize, max: usize, seed: u32, least: usize) -> usize {
    let most = max.min(len.max(2 * least));
    let len = if seed.is_multiple_of(5) { 0 } else { libfuzzer_sys::fuzzer_mutate(data, len, most) };
    let filling = Choices::random(&mut rng(seed.into())).bytes(least.min(max).saturating_sub(len));
    data[len..][..filling.len()].copy_from_slice(&filling);
    len + filling.len()
}

/// The names of all jets.
pub fn jet_names(table: Table) -> impl Iterator<Item = &'static str> {
    table.jets().ids().map(move |jet| table.jets().spec(jet).name)
}
