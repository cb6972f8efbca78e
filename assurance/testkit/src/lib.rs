//! Programs, spends and workloads for tests and benchmarks. Everything is seeded, and libsimplicity is the judge.

mod agreement;
mod assembler;
mod checksum;
mod choices;
mod draft;
mod grower;
mod jets;
mod points;
pub mod programs;
mod random;
mod shapes;
mod spends;
mod values;
pub mod vectors;

pub use agreement::{assert_agreement, assert_analysis_agreement};
pub use assembler::{Assembler, Expr, Op, Program, jet_code, pack, unpack};
pub use choices::Choices;
pub use jets::{assert_jet_agreement, random_transaction, run_jet};
pub use random::{chosen_program, damage, random_program};
pub use spends::{Case, Input};
pub use values::{jet_input, padded_to_compact, random_jet_input};

/// The generator behind every seed.
pub type Rng = rand_chacha::ChaCha8Rng;

/// A generator that gives the same numbers on every platform.
pub fn rng(seed: u64) -> Rng {
    rand::SeedableRng::seed_from_u64(seed)
}
