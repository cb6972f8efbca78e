//! libsimplicity's interfaces, with its structure layouts, ownership rules and error numbers.
//!
//! A call that breaks a precondition, on which libsimplicity may abort, here gets no verdict.

mod bitcoin;
#[cfg(feature = "liquid")]
mod elements;
mod handles;
mod run;
