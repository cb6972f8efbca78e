//! Liquid and the other Elements chains: their transactions and headers, their environment and their taproot tags.
//!
//! Ids of transactions, blocks and assets are in their serialised order, the reverse of how they are displayed.

mod confidential;
mod digests;
mod env;
mod header;
pub mod issuance;
mod null_data;
mod view;

use std::sync::LazyLock;

pub use self::confidential::{Asset, Confidential, Encoded, Nonce, Value};
pub use self::env::{Env, SeenInput};
pub use self::header::Header;
pub use self::issuance::Issuance;
pub use self::null_data::NullDatum;
pub use self::view::{Input, Output, Pegin, Transaction};
use crate::taproot::Tags;

/// The tags of Elements.
pub static TAGS: LazyLock<Tags> =
    LazyLock::new(|| Tags::new(b"TapLeaf/elements", b"TapBranch/elements", b"TapTweak/elements"));
