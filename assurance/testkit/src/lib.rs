//! Programs, spends and workloads for tests and benchmarks. Everything is seeded, and libsimplicity is the judge.

mod agreement;
mod assembler;
mod checksum;
mod choices;
mod contract;
mod draft;
mod grower;
mod hostile;
mod jets;
mod keys;
pub mod liquid;
mod observe;
mod points;
pub mod programs;
mod random;
pub mod regtest;
mod serialised;
mod shapes;
mod spends;
mod table;
mod values;
pub mod vectors;
mod words;

pub use agreement::{assert_agreement, assert_analysis_agreement};
pub use assembler::{Assembler, Expr, Op, Program, jet_code, pack, unpack};
pub use choices::{Choices, Rng, rng};
pub use contract::Contract;
pub use draft::Draft;
pub use jets::{assert_jet_agreement, random_transaction, run_jet};
pub use observe::{ELEMENTS_JETS, Observation};
pub use random::{chosen_program, damage, random_program};
pub use serialised::Serialised;
pub use shapes::padded_to_compact;
pub use spends::{Case, Input};
pub use table::Table;
pub use values::{jet_input, random_jet_input};
