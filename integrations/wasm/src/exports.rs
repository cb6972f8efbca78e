//! What the host calls. Bytes go in and out through one buffer, so no pointer of the host's is ever read.

#![allow(unsafe_code, reason = "exporting a name counts as unsafe")]

use std::cell::RefCell;

thread_local!(static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) });

/// Gives the buffer this length, and returns where it lies in the module's memory.
#[unsafe(no_mangle)]
extern "C" fn buffer(len: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(len, 0);
        buffer.as_mut_ptr()
    })
}

/// Takes the buffer as 32 random bytes for simval's salts. It must be the first call, and returns whether it worked.
#[unsafe(no_mangle)]
extern "C" fn seed() -> bool {
    BUFFER.with_borrow(|buffer| buffer[..].try_into().is_ok_and(simval_consensus::seed_salts))
}

/// Replaces the record in the buffer by its answer, and returns the length of that.
#[unsafe(no_mangle)]
extern "C" fn explain() -> usize {
    BUFFER.with_borrow_mut(|buffer| {
        *buffer = crate::answer(&String::from_utf8_lossy(buffer)).into_bytes();
        buffer.len()
    })
}
