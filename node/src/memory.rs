//! Lists that report a lack of memory instead of aborting.

use simval_platform::{OutOfMemory, TryVec};

/// All the values, or the first error.
pub(crate) fn try_all<T, E: From<OutOfMemory>>(
    results: impl IntoIterator<Item = Result<T, E>>,
) -> Result<Vec<T>, E> {
    let mut values = Vec::new();
    for result in results {
        values.try_push(result?)?;
    }
    Ok(values)
}

/// The parts, one after the other.
pub(crate) fn try_concat<'a>(
    parts: impl IntoIterator<Item = &'a [u8], IntoIter: Clone>,
) -> Result<Vec<u8>, OutOfMemory> {
    let parts = parts.into_iter();
    let mut bytes = Vec::try_with_room(parts.clone().map(<[u8]>::len).fold(0, usize::saturating_add))?;
    parts.for_each(|part| bytes.extend_from_slice(part));
    Ok(bytes)
}
