//! The jets as Rust functions, a module for each family. Each has its jet's name, less any widths.
//!
//! A jet that cannot fail returns its output. One that can returns an `Option`, and one that needs the
//! [`Context`](crate::Context) a `Result`. The table says which is which. A jet that only shows a part of the
//! transaction is a method of the environment.

pub(crate) mod arithmetic;
pub(crate) mod curve;
pub(crate) mod logic;
pub(crate) mod sha256;
pub(crate) mod shifts;
pub(crate) mod signatures;
pub(crate) mod taproot;
pub(crate) mod timelocks;
