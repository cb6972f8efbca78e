//! Allocation that fails with a message, where the standard library's would end the process.

use bitcoin::VarInt;
use bitcoin::consensus::serialize;

pub(super) const OUT_OF_MEMORY: &str = "there is not enough memory to read it";

type Result<T = ()> = std::result::Result<T, &'static str>;

pub(super) fn zeros(len: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(len).map_err(|_| OUT_OF_MEMORY)?;
    bytes.resize(len, 0);
    Ok(bytes)
}

/// For code of others that may take `len` bytes, and cannot fail.
pub(super) fn check_room(len: usize) -> Result {
    std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(len).map_err(|_| OUT_OF_MEMORY)
}

pub(super) fn push<T>(items: &mut Vec<T>, item: T) -> Result {
    items.try_reserve(1).map_err(|_| OUT_OF_MEMORY)?;
    items.push(item);
    Ok(())
}

pub(super) fn append(bytes: &mut Vec<u8>, more: &[u8]) -> Result {
    bytes.try_reserve(more.len()).map_err(|_| OUT_OF_MEMORY)?;
    bytes.extend_from_slice(more);
    Ok(())
}

pub(super) fn append_count(bytes: &mut Vec<u8>, count: usize) -> Result {
    append(bytes, &serialize(&VarInt::from(count)))
}

/// Appends `more` after its length.
pub(super) fn append_item(bytes: &mut Vec<u8>, more: &[u8]) -> Result {
    append_count(bytes, more.len())?;
    append(bytes, more)
}

/// Text that was wrapped into lines, in one piece.
pub(super) fn without_spaces(text: &str) -> Result<String> {
    let mut joined = String::new();
    joined.try_reserve_exact(text.len()).map_err(|_| OUT_OF_MEMORY)?;
    joined.extend(text.split_whitespace());
    Ok(joined)
}
