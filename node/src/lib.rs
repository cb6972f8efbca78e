//! simval beside an unmodified Bitcoin Core: its JSON, its block files and its RPC.
//!
//! This crate is a part of the `simval` command.

pub mod hex;
pub mod json;
