//! The C interface: our own, declared in `include/simval.h`, and a drop-in for libsimplicity's.
//!
//! Each function is unsafe for one reason: its pointers must be valid as its header says.

#![allow(unsafe_code)]

mod drop_in;
mod native;

use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs `work`, and turns a panic into `None` before it can reach C.
fn contained<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

/// # Safety
///
/// Unless `len` is 0, `start` must point to `len` values that nothing changes during `'a`.
unsafe fn slice<'a, T>(start: *const T, len: usize) -> &'a [T] {
    // SAFETY: the caller's condition; C may give NULL for an empty slice, which Rust does not allow.
    if len == 0 { &[] } else { unsafe { std::slice::from_raw_parts(start, len) } }
}
