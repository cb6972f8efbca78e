//! An allocator that counts what each thread takes from it.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// Bytes that were asked for, whether or not they were freed since.
#[derive(Clone, Copy, Debug, Default)]
pub struct Taken {
    pub all: usize,
    /// In blocks that an allocator may give back to the system when they are freed.
    pub large: usize,
}

thread_local!(static TAKEN: Cell<Taken> = const { Cell::new(Taken { all: 0, large: 0 }) });

pub fn taken_by<T>(work: impl FnOnce() -> T) -> Taken {
    TAKEN.take();
    work();
    TAKEN.get()
}

fn note(size: usize, added: usize) {
    let Taken { all, large } = TAKEN.get();
    TAKEN.set(Taken { all: all + added, large: large + if size >= 128 << 10 { added } else { 0 } });
}

struct Counting;

// SAFETY: every block comes from the system allocator and goes back to it with the same layout.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        note(layout.size(), layout.size());
        // SAFETY: the caller's conditions are the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        note(size, size.saturating_sub(layout.size()));
        // SAFETY: the caller's conditions are the same.
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's conditions are the same.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;
