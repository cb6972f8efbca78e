//! The crate against plain big integers and libsecp256k1.

mod arithmetic;
mod batch;
mod commitments;
mod points;
mod sums;
