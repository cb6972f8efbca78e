//! The wire format, with the `fail` nodes that an unpruned program can have and that consensus never reads.

mod decode;
mod encode;

pub(crate) use self::decode::{decode, read_values};
pub(crate) use self::encode::{Encoded, encode};
