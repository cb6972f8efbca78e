//! simval beside an unmodified Bitcoin Core: its JSON, its block files and its RPC.
//!
//! [`folder`] replays a `blocks` folder, and [`follow`] keeps up with a running node through [`rpc`]. Both describe
//! each block as a [`CheckedBlock`].
//!
//! This crate is a part of the `simval` command.

mod checked;
pub mod disk;
pub mod folder;
pub mod follow;
pub mod hex;
pub mod json;
pub mod rpc;

pub use crate::checked::{CheckedBlock, Finding, Findings};
