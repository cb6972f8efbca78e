//! A limit on the heap. libFuzzer's own `-malloc_limit_mb` does nothing without a sanitizer, and its limit on resident
//! memory misses what is reserved but never touched.

use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// Asserts that `work` never holds more than `limit` bytes beyond those already in use.
pub fn within_memory<T>(limit: usize, work: impl FnOnce() -> T) -> T {
    HEAP.reset_peak_usage();
    let before = HEAP.current_usage();
    let result = work();
    let used = HEAP.peak_usage().saturating_sub(before);
    assert!(used <= limit, "{used} bytes were allocated, above the limit of {limit}");
    result
}
