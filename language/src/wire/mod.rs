//! The wire format: a node count, then the nodes in canonical order, with no alignment between fields.

mod decode;
mod order;
mod reader;

pub(crate) use decode::{DAG_LEN_MAX, decode};
pub(crate) use order::Order;
pub(crate) use reader::{Leftover, leftover};
