//! What the two programs of `assurance/hunt` share.
//!
//! `hunt-search` breeds [`Specimen`]s, and scores them by counting their work. `hunt-blocks` times the best of them.

mod clock;
mod expand;
pub mod finds;
mod gene;
mod mutate;
mod seeds;
mod specimen;
mod trial;

pub use clock::timed;
pub use mutate::mutant;
pub use seeds::ordinary_seeds;
pub use specimen::{Chain, Specimen};
pub use trial::{Trial, WeightUnits};
