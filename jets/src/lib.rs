//! The jets of Simplicity on Bitcoin: native functions that a program calls as single nodes.
//!
//! [`table`] gives the consensus facts about them, and [`native`] their code. A jet reads its input from the start of
//! one slice of words and writes its output to the start of another, both in the padded layout, with the first bit
//! as the top bit of the first word.
//!
//! This crate is a part of `simval-consensus`, which is the one to depend on.

mod context;
mod layout;
mod native;
mod table;

pub use context::{Context, Deferred, Halt, JetCall};
pub use table::{Native, VALUE_WORDS_MAX, native, table, warm_up};
