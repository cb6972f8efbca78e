//! What every call from C goes through.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs `work`, and turns a panic into `None` before it can reach C.
pub(crate) fn contained<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

/// A C array. It may be NULL if it is empty, and is otherwise `None`.
///
/// # Safety
///
/// Unless it is NULL, `start` must point to `len` values that nothing changes during `'a`.
pub(crate) unsafe fn slice<'a, T>(start: *const T, len: usize) -> Option<&'a [T]> {
    if len == 0 {
        return Some(&[]);
    }
    // SAFETY: the caller's condition.
    (!start.is_null()).then(|| unsafe { std::slice::from_raw_parts(start, len) })
}
