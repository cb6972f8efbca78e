//! Transactions, read in place, and what a Simplicity program sees of them.
//!
//! Each chain has a module with a *view* of its serialised transactions and with its *environment*. A view borrows the
//! bytes and allocates nothing. An environment is made only for a transaction that has a Simplicity spend.
//!
//! A [`TransactionEnv`] is shared by all inputs of a transaction, across threads. An [`InputEnv`] adds the input being
//! spent and its [`TapLeaf`]. Every digest is computed on first use and at most once, because the cost of a jet does
//! not grow with the transaction.
//!
//! This crate is a part of `simval-consensus`, which is the one to depend on.

pub mod bitcoin;
mod common;
mod environment;
mod hashing;
mod input;
#[cfg(feature = "liquid")]
pub mod liquid;
mod reader;
pub mod taproot;
pub mod timelock;

pub use common::{Common, Outline, ScriptSigs, SeenInput, TxidSource};
pub use environment::{InputEnv, TransactionEnv};
pub use hashing::double_hash;
pub use input::{Input, Stack, StackTop, least_item_len};
pub use reader::{Flaw, List, Malformed, Reader};
pub use taproot::{ControlBlock, TapLeaf};
