//! Hex as people paste it, and Bitcoin's serialisation inside it.

use bitcoin::consensus::{Decodable, deserialize_partial, encode};

/// Why some hex could not be read. Each message continues a sentence that names the value.
#[derive(Debug, thiserror::Error)]
pub(crate) enum HexError {
    #[error("has an odd number of hex digits, {digits}")]
    OddLength { digits: usize },
    #[error("has {found:?} as character {position}, which is no hex digit")]
    NotHex { found: char, position: usize },
    #[error("is truncated: it ends after {bytes} bytes")]
    Truncated { bytes: usize },
    #[error("ends at byte {end}, and {extra} more bytes follow its end")]
    TrailingBytes { end: usize, extra: usize },
    #[error("is malformed: {0}")]
    Malformed(encode::Error),
}

/// Reads hex of either case, with or without `0x` and surrounding spaces.
pub(crate) fn bytes(text: &str) -> Result<Vec<u8>, HexError> {
    let text = text.trim();
    let digits = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")).unwrap_or(text);
    // The decoder would take a second prefix.
    const_hex::decode(digits).ok().filter(|bytes| 2 * bytes.len() == digits.len()).ok_or_else(|| match digits
        .chars()
        .enumerate()
        .find(|(_, digit)| !digit.is_ascii_hexdigit())
    {
        Some((index, found)) => HexError::NotHex { found, position: text.len() - digits.len() + index + 1 },
        None => HexError::OddLength { digits: digits.len() },
    })
}

/// Reads exactly one serialised value.
pub(super) fn value<T: Decodable>(text: &str) -> Result<T, HexError> {
    decode(&bytes(text)?)
}

/// Likewise, from bytes.
pub(super) fn decode<T: Decodable>(bytes: &[u8]) -> Result<T, HexError> {
    match deserialize_partial(bytes) {
        Ok((value, end)) if end == bytes.len() => Ok(value),
        Ok((_, end)) => Err(HexError::TrailingBytes { end, extra: bytes.len() - end }),
        Err(encode::Error::Io(_)) => Err(HexError::Truncated { bytes: bytes.len() }),
        Err(error) => Err(HexError::Malformed(error)),
    }
}
