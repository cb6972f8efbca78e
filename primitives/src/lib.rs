//! What a Simplicity program sees of Bitcoin: the transaction, its digests, the taproot leaf and the timelocks.
//!
//! A [`TransactionEnv`] is shared by all inputs of a transaction, across threads. An [`InputEnv`] adds the input being
//! spent and its [`TapLeaf`]. Every digest is computed on first use and at most once, because the cost of a jet
//! does not grow with the transaction.
//!
//! This crate is a part of `simval-consensus`, which is the one to depend on.

mod digests;
mod input;
pub mod taproot;
pub mod timelock;
mod transaction;

pub use digests::{InputDigests, OutputDigests, ScriptSigDigests};
pub use input::InputEnv;
pub use taproot::TapLeaf;
pub use transaction::{ScriptSigs, TransactionEnv, annex};
