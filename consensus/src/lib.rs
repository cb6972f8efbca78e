//! Validates Simplicity spends on Bitcoin, with the verdict and the error that libsimplicity gives.
//!
//! Give it a transaction and the outputs that the transaction spends, and it judges every input:
//!
//! ```no_run
//! use simval_consensus::bitcoin::consensus::encode::deserialize_hex;
//! use simval_consensus::bitcoin::{Transaction, TxOut};
//! use simval_consensus::{Options, Verdict, verify_transaction};
//!
//! let transaction: Transaction = deserialize_hex(concat!(
//!     "@TX@",
//! ))?;
//! let spent: TxOut = deserialize_hex("@SPENT@")?;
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
//! | To judge | Call |
//! |---|---|
//! | one input, on the calling thread | [`verify_input`] |
//! | one transaction | [`verify_transaction`] |
//! | many transactions | [`verify_batch`] |
//! | a block | [`verify_block`] |
//! | a transaction for the mempool | [`check_policy`] |
//!
//! All but the first spread their inputs over the current [`rayon`] pool; use `ThreadPool::install` to choose it.
//! Results come in order, and depend neither on the number of threads nor on batching.
//!
//! "Invalid", "non-standard" and "could not decide" are three different answers. Only the first may condemn a block.

mod batch;
mod block;
mod cache;
mod error;
mod pipeline;
mod policy;
mod request;
mod schedule;
mod spend;
mod verdict;

pub use bitcoin;
pub use simval_bitmachine::{RunError, Side};
pub use simval_language::{Amr, Cells, Cmr, Field, Ihr, MilliWeight, NodeId, Place, ProgramError};
pub use simval_primitives::ScriptSigs;

pub use crate::block::{BlockOptions, BlockReport, InputPosition, verify_block};
pub use crate::cache::Cache;
pub use crate::error::{CallError, SpendError, Undecided};
pub use crate::policy::{Admission, NonStandard, Policy, check_policy};
pub use crate::request::{Options, Spending};
pub use crate::schedule::{verify_batch, verify_input, verify_transaction};
pub use crate::spend::Spend;
pub use crate::verdict::{Report, Verdict};
