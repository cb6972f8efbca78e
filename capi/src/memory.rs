//! Allocation that gives `None` where Rust's own would end the node's process.

use std::alloc::{Layout, alloc};
use std::hint::black_box;
use std::ptr::NonNull;
use std::sync::Once;

pub(crate) fn boxed<T>(value: T) -> Option<Box<T>> {
    const { assert!(size_of::<T>() > 0) };
    // SAFETY: the size is not zero.
    let block = NonNull::new(unsafe { alloc(Layout::new::<T>()) })?.cast::<T>();
    // SAFETY: the block is new and has the layout of a `T`, from the allocator that `Box` uses.
    unsafe {
        block.write(value);
        Some(Box::from_raw(block.as_ptr()))
    }
}

pub(crate) fn with_capacity<T>(capacity: usize) -> Option<Vec<T>> {
    let mut values = Vec::new();
    values.try_reserve_exact(capacity).ok()?;
    Some(values)
}

/// Runs `work`, which has no fallible form, only if `bytes` can be allocated just before it.
///
/// Another thread can still take that memory in between.
pub(crate) fn with_room<T>(bytes: usize, work: impl FnOnce() -> T) -> Option<T> {
    // The compiler would otherwise remove an allocation that nothing uses.
    drop(black_box(with_capacity::<u8>(bytes)?));
    Some(work())
}

/// Builds the library's fixed tables if no call has yet, so that no later stage allocates them unguarded.
pub(crate) fn warm_up() -> Option<()> {
    /// They keep about a quarter of this.
    const PEAK_BYTES: usize = 4 << 20;
    static BUILT: Once = Once::new();
    if BUILT.is_completed() {
        Some(())
    } else {
        with_room(PEAK_BYTES, || BUILT.call_once(simval_consensus::warm_up))
    }
}
