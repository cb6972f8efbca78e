//! libsimplicity, for tests and benchmarks only. The rules around it use `bitcoin` and libsecp256k1, and nothing of
//! simval. The functions here are Bitcoin's; [`liquid`] has those of Elements.

mod answer;
mod bitcoin_spends;
mod elements;
mod ffi;
pub mod liquid;
mod raw;
mod taproot;

pub use crate::answer::{Answer, Findings, Stage, name};
pub use crate::bitcoin_spends::{analyse, run_jet, verify};
pub use crate::taproot::Network;

/// A static library that gives C clients libsimplicity's `simplicity_bitcoin_` and `simplicity_elements_`
/// functions, and needs only libc.
pub const DROP_IN_ARCHIVE: &str = concat!(env!("OUT_DIR"), "/libdrop_in.a");

/// The folder of libsimplicity's public headers, whose names start with `rustsimplicity_0_8_`.
pub const INCLUDE_FOLDER: &str = env!("SIMPLICITY_INCLUDE_FOLDER");
