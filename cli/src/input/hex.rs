//! Hex as people paste it.

use super::memory::{self, OUT_OF_MEMORY};

/// Why some hex could not be read. Each message continues a sentence that names the value.
#[derive(Debug, thiserror::Error)]
pub(crate) enum HexError {
    #[error("has an odd number of hex digits, {digits}")]
    OddLength { digits: usize },
    #[error("has {found:?} as character {position}, which is no hex digit")]
    NotHex { found: char, position: usize },
    #[error("is too long: {OUT_OF_MEMORY}")]
    OutOfMemory,
}

/// Reads hex of either case, with or without `0x` and surrounding spaces.
pub(crate) fn bytes(text: &str) -> Result<Vec<u8>, HexError> {
    let text = text.trim();
    let digits = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")).unwrap_or(text);
    strict(digits.as_bytes()).ok_or_else(|| {
        match digits.chars().enumerate().find(|(_, digit)| !digit.is_ascii_hexdigit()) {
            Some((index, found)) => {
                HexError::NotHex { found, position: text.len() - digits.len() + index + 1 }
            }
            None if digits.len() % 2 == 1 => HexError::OddLength { digits: digits.len() },
            None => HexError::OutOfMemory,
        }
    })
}

/// Likewise, for hex that may be wrapped into lines.
pub(crate) fn wrapped(text: &str) -> Result<Vec<u8>, HexError> {
    bytes(&memory::without_spaces(text).map_err(|_| HexError::OutOfMemory)?)
}

/// Reads pairs of digits, and nothing else.
pub(super) fn strict(digits: &[u8]) -> Option<Vec<u8>> {
    // The decoder would skip a prefix, but then finds too few digits for this length.
    let mut bytes = memory::zeros(digits.len() / 2).ok()?;
    const_hex::decode_to_slice(digits, &mut bytes).ok().map(|()| bytes)
}

/// Reads a hash or an id, which is displayed in reverse.
pub(super) fn displayed(text: &str) -> Option<[u8; 32]> {
    let mut hash: [u8; 32] = bytes(text).ok()?.try_into().ok()?;
    hash.reverse();
    Some(hash)
}
