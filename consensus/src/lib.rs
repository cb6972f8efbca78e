//! Validates Simplicity spends on Bitcoin and Liquid, with the verdict and the error that libsimplicity gives.
//!
//! Give it a transaction and the outputs that the transaction spends, and it judges every input:
//!
//! ```
//! use simval_consensus::bitcoin::consensus::encode::deserialize_hex;
//! use simval_consensus::bitcoin::{Transaction, TxOut};
//! use simval_consensus::{Options, Verdict, verify_transaction};
//!
//! let transaction: Transaction = deserialize_hex(concat!(
//!     "020000000001013b69759b5a4ce9fd96c15141dd5df775d3ee4ec344b46b3f20411665185f50a30000000000fdffffff",
//!     "01905f010000000000225120c20c671cd719b4c61be86796ebf573811a08bec92cb8c43be5199e520beb40c604405c7c",
//!     "dea9ac4f8cc9be894a69d8074fbed9c240035b5363a053edf8cf4f8ee8ef330ef55ea8d5df968ce43f0147affeb667de",
//!     "8ecd0775a03f6cce3e2049f883cd28ced208e5241f7a0c774546d097dbfc1905b1d3a63ff6b388b58f4c9537a7ae9c58",
//!     "8bc1438a363010202611855059b9f501d16e53b8495a8302f1c160b54847293a728e82af4d1e98b621bf9784cc16e409",
//!     "8e738a135e815bd059fdaa5bbc994a62e060bcc35109bae6670f00000000",
//! ))?;
//! let spent: TxOut = deserialize_hex(
//!     "a086010000000000225120c20c671cd719b4c61be86796ebf573811a08bec92cb8c43be5199e520beb40c6",
//! )?;
//!
//! for verdict in verify_transaction(&transaction, &[spent], &Options::default())? {
//!     match verdict {
//!         Verdict::Valid(report) => println!("valid, at a cost of {}", report.cost),
//!         Verdict::Invalid(error) => panic!("{}: {error}", error.name()),
//!         Verdict::NotSimplicity => println!("left to the node's own script rules"),
//!         other => println!("no verdict: {other:?}"),
//!     }
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To judge | Of the `bitcoin` crate | Serialised, after [`Spending::from_bytes`] |
//! |---|---|---|
//! | one input, on the calling thread | [`verify_input`] | [`Spending::verify_input`] |
//! | one transaction | [`verify_transaction`] | [`Spending::verify`] |
//! | many transactions | [`verify_batch`] | the same, or [`for_each_verdict`] |
//! | a block | [`verify_block`] | [`verify_block_bytes`] |
//! | a transaction for the mempool | [`check_policy`] | [`Spending::check_policy`] |
//! | many of those | [`Policy::check_batch`] | the same |
//!
//! The calls on bytes take a [`Chain`]. The feature `liquid` adds Liquid and the other Elements chains, and the module
//! of that name.
//!
//! All but the first spread their inputs over the current [`rayon`] pool; use `ThreadPool::install` to choose it.
//! Without one, rayon starts its global pool on first use, and panics if the system refuses it threads.
//! Results come in order, and depend neither on the number of threads nor on batching.
//!
//! "Invalid", "non-standard" and "could not decide" are three different answers. Only the first may condemn a block.

mod batch;
mod block;
mod cache;
mod chain;
mod error;
mod job;
#[cfg(feature = "liquid")]
pub mod liquid;
mod options;
mod policy;
mod schedule;
mod second_opinion;
mod spend;
mod spending;
mod verdict;
mod verify;

pub use bitcoin;
pub use simval_bitmachine::{RunError, Side};
pub use simval_language::{Amr, Cells, Cmr, Field, Ihr, MilliWeight, NodeId, Place, ProgramError};
pub use simval_platform::{OutOfMemory, seed_salts};
pub use simval_primitives::{Flaw, Malformed, ScriptSigs};

pub use crate::block::{BlockOptions, BlockReport, verify_block, verify_block_bytes};
pub use crate::cache::Cache;
pub use crate::chain::Chain;
pub use crate::error::{BlockError, CallError, ReadError, SpendError, Undecided};
pub use crate::options::{Curve, Options};
pub use crate::policy::{Admission, NonStandard, Policy, check_policy};
pub use crate::schedule::Until;
pub use crate::spend::Spend;
pub use crate::spending::Spending;
pub use crate::verdict::{InputPosition, Report, Verdict};
pub use crate::verify::{
    for_each_verdict, try_warm_up, verify_batch, verify_input, verify_transaction, warm_up,
};
