//! What simval asks of the machine it runs on: CPU features, SHA-256, and memory that may run out.
//!
//! This crate is a part of `simval-consensus`, which is the one to depend on.

pub mod cpu;
mod memory;
mod once;
mod pages;
mod salt;
mod sha256;
pub mod work;

pub use memory::{OutOfMemory, RETAINED_BYTES, TryVec};
pub use once::TryOnce;
pub use salt::{Salted, fresh_salt, seed_salts};
pub use sha256::{Compression, Digest};
