//! The paper's programs.
//!
//! [`table`], [`logic`], [`arithmetic`] and [`sha256`] use the nine core combinators alone. The others use jets too.
//! Every call builds a new expression, so two calls can be used at different types.

pub mod arithmetic;
pub mod contracts;
pub mod logic;
mod notation;
pub mod point;
pub mod sha256;
pub mod sighash;
pub mod signature;
pub mod table;
