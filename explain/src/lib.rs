//! Says why a Simplicity spend got its verdict, and what a program is.
//!
//! It serves wallets and explorers that want what `simval explain` and `simval inspect` print. Verdicts are those of
//! [`simval_consensus`]: an explanation takes the program through the same stages once more, and only looks.
//!
//! | To learn | Call |
//! |---|---|
//! | why an input is invalid, or no Simplicity spend, or where its cost goes | [`Explainer::explain`] |
//! | what an input spends | [`Explainer::spent`] |
//! | a program's roots, cost, jets and nodes | [`Facts::of`] |
//! | what some bytes are | [`serialised`] |
//!
//! ```
//! use simval_consensus::Chain;
//! use simval_explain::Facts;
//!
//! // `witness`, then the jet `verify`.
//! let facts = Facts::of(Chain::Bitcoin, &[0xaf, 0x80, 0x40], Some(&[0x80]), 300)?;
//! assert_eq!((facts.jets, facts.fault), (vec!["verify"], None));
//! # Ok::<(), simval_consensus::OutOfMemory>(())
//! ```
//!
//! The feature `liquid` adds Liquid and the other Elements chains. Sentences, traces and listings are for people: their
//! length is bounded whatever the program, and their wording may change.

mod advice;
mod chains;
mod cost;
mod explainer;
mod explanation;
mod facts;
mod leaf;
mod listing;
mod locks;
mod output;
mod padding;
mod refusal;
mod run;
pub mod serialised;
mod show;
mod trace;
mod type_names;
mod watcher;

pub use simval_consensus;

pub use crate::cost::{Expression, Share};
pub use crate::explainer::{Explainer, Request};
pub use crate::explanation::{Evidence, Explanation, Topic};
pub use crate::facts::Facts;
pub use crate::output::{Amount, Asset, Output};
pub use crate::padding::Padding;

#[cfg(doctest)]
#[doc = include_str!("../../docs/explaining.md")]
struct Manual;
