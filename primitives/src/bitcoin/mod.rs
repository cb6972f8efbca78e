//! Bitcoin: its transactions, its environment and its taproot tags.

mod env;
mod view;

use std::sync::LazyLock;

pub use self::env::Env;
pub use self::view::{HEADER_LEN, Output, Transaction};
use crate::taproot::Tags;

/// The tags of BIP-341.
pub static TAGS: LazyLock<Tags> = LazyLock::new(|| Tags::new(b"TapLeaf", b"TapBranch", b"TapTweak"));
