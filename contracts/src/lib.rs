//! Builds Simplicity programs, their addresses and their spends.
//!
//! ```text
//! combinators ─▶ Expr ─▶ Program ─▶ Tree ─▶ address
//!                           └────────┴─▶ Input (with a transaction) ─ finish (with witness values) ─▶ Finished
//! ```
//!
//! ```
//! use simval_contracts::bitcoin::Network;
//! use simval_contracts::combinators::{jet, pair, witness, word};
//! use simval_contracts::{Program, Tree};
//!
//! // Anyone can spend who knows that the answer is 42.
//! let guess = pair(witness("answer"), word(42u8)) >> jet("eq_8")? >> jet("verify")?;
//! let address = Tree::alone(&Program::new(guess)?).address(Network::Regtest);
//! assert!(address.to_string().starts_with("bcrt1p"));
//! # Ok::<(), simval_contracts::Error>(())
//! ```
//!
//! [`combinators`] has the language, and [`programs`] has what the paper builds with it. [`Program::decode`] reads what a
//! compiler wrote. No consensus code depends on this crate.
//!
//! [`Program::new`], [`Tree`] and [`Input::new`] are for Bitcoin. [`Program::on`], [`Taproot`] and [`Input::in_draft`]
//! are for any [`Chain`], and the feature `liquid` adds Liquid and the other Elements chains.
//!
//! **Simplicity is not active on Bitcoin's main network.** Where it is not, anyone who learns a leaf can spend by it.

mod branch;
pub mod combinators;
mod draft;
mod error;
mod expr;
mod layout;
#[cfg(feature = "liquid")]
pub mod liquid;
mod program;
pub mod programs;
pub mod psbt;
mod spend;
mod taproot;
pub mod transparent;
mod wire;

pub use bitcoin;
pub use simval_consensus::Chain;
pub use simval_language::{Cells, Cmr, MilliWeight};
pub use simval_reference as reference;
pub use simval_reference::{Arrow, Type, Value, Width, Word};

pub use crate::branch::{Branch, Taproot};
pub use crate::draft::Draft;
pub use crate::error::{Error, Place};
pub use crate::expr::{Expr, Witnesses};
pub use crate::program::Program;
pub use crate::spend::{Finished, Input, least_padding};
pub use crate::taproot::{Leaf, Tree};

#[cfg(doctest)]
#[doc = include_str!("../../docs/language.md")]
struct Manual;
