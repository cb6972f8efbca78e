//! The jets of Simplicity: native functions that a program calls as single nodes.
//!
//! Each chain has a module with its [`Jets`]: the consensus facts about them, and their code. A jet reads its input
//! from the start of one slice of words and writes its output to the start of another, both in the padded layout, with
//! the first bit as the top bit of the first word.
//!
//! This crate is a part of `simval-consensus`, which is the one to depend on.

pub mod bitcoin;
mod context;
mod layout;
#[cfg(feature = "liquid")]
pub mod liquid;
mod native;
mod table;

pub use context::{Checks, Context, Deferred, Halt, JetCall};
pub use table::{Call, Jets, Native, VALUE_WORDS_MAX};
