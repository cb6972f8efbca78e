//! The Simplicity language: everything that is settled about a program before it runs.
//!
//! A program is a directed acyclic graph of combinators, held as a flat array of [`Node`]s in which children come
//! before their parents. So every analysis is one pass over the array, and none recurses.
//!
//! A program goes through a fixed series of stages, each with a type of its own:
//!
//! ```text
//! bytes ─ decode ─▶ Decoded ─ infer_types ─▶ Typed ─ read_witness ─▶ Witnessed
//!       ─ check_sharing ─▶ Shared ─ check_bounds ─▶ Bounded
//! ```
//!
//! Only a [`Bounded`] program can reach a machine. All stages work in a [`Workspace`], which keeps its memory from
//! one program to the next. Jets are data, given as a [`JetTable`].
//!
//! This crate is a part of `simval-consensus`, which is the one to depend on.

pub mod bits;
mod bounds;
mod dag;
mod error;
mod infer;
mod jet_table;
mod roots;
mod sharing;
mod sketch;
mod stages;
mod types;
mod unify;
mod units;
mod wire;
mod witness;

pub use bounds::{BUDGET_MAX, Bounds, CELLS_MAX, CostWindow, FREE_BUDGET};
pub use dag::{Constant, Node, NodeId, WitnessId};
pub use error::{Failure, Field, Place, ProgramError};
pub use jet_table::{JetId, JetSpec, JetTable, Shape};
pub use roots::{Amr, Cmr, Ihr, Tag};
pub use stages::{Bounded, Decoded, Join, Measured, Shared, Typed, Witnessed, Workspace};
pub use types::{Arrow, Type, TypeId, Types};
pub use units::{Cells, MilliWeight};
use wire::DAG_LEN_MAX;
