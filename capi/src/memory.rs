//! Allocation that gives `None` where Rust's own would end the node's process.

use std::alloc::{Layout, alloc};
use std::ptr::NonNull;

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
