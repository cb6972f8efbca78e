//! Counts what simval does: each block of its code, the bytes that it has libc move or zero, and its allocations.
//!
//! `assurance/search/instrument` has the compiler call the hooks here. Only one thread of the search runs at a time.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};

/// An allocator that gives memory back does so for blocks of this size.
const LARGE_BYTES: usize = 128 << 10;

/// Rough rates, which only rank specimens.
const NANOSECONDS_PER_CODE_BYTE: f64 = 0.025;
const NANOSECONDS_PER_BULK_BYTE: f64 = 0.03;
const NANOSECONDS_PER_FRESH_BYTE: f64 = 0.6;
const NANOSECONDS_PER_ALLOCATION: f64 = 20.0;

/// The next counted block may lie in another function, so a block's length can be far too great. Each of these limits
/// gives a sum of its own, and a specimen that fools one sum does not hide the leaders of the others.
const BLOCK_BYTES_MAX: [usize; 3] = [2048, 512, 64];

/// Features that take less than this share of a run are not what makes it slow.
const SHARE_MIN: f64 = 0.002;

static BLOCKS: OnceLock<&[AtomicU32]> = OnceLock::new();
static ADDRESSES: OnceLock<&[[usize; 2]]> = OnceLock::new();
static BULK_BYTES: AtomicU64 = AtomicU64::new(0);
static FRESH_BYTES: AtomicU64 = AtomicU64::new(0);
static ALLOCATED_BYTES: AtomicU64 = AtomicU64::new(0);
static ALLOCATIONS: AtomicU64 = AtomicU64::new(0);

/// Estimated nanoseconds, for the features that a run has.
pub(crate) struct Times {
    pub(crate) features: Vec<(usize, f64)>,
    /// The middle one of the sums.
    pub(crate) total: f64,
}

/// Turns counts into an estimate of time for each feature: each block of code, each other count, and the sums.
pub(crate) struct Counters {
    blocks: &'static [AtomicU32],
    /// A block's length in the executable stands for its instructions.
    block_bytes: Vec<usize>,
}

impl Counters {
    /// `None` unless the compiler has put its calls in.
    pub(crate) fn new() -> Option<Self> {
        let (blocks, addresses) = (*BLOCKS.get()?, *ADDRESSES.get()?);
        let mut sorted = Vec::from_iter(addresses.iter().map(|&[address, _]| address));
        sorted.sort_unstable();
        let bytes = |&[address, _]: &[usize; 2]| {
            let next = sorted.get(sorted.partition_point(|&other| other <= address));
            next.map_or(1, |next| next - address)
        };
        Some(Self { blocks, block_bytes: addresses.iter().map(bytes).collect() })
    }

    pub(crate) fn features(&self) -> usize {
        self.blocks.len() + 3 + BLOCK_BYTES_MAX.len()
    }

    /// What `work` gives, and how long it takes by the counts.
    pub(crate) fn during<T>(&self, work: impl FnOnce() -> T) -> (T, Times) {
        let others = [&BULK_BYTES, &FRESH_BYTES, &ALLOCATIONS];
        self.blocks.iter().for_each(|count| count.store(0, Relaxed));
        others.iter().for_each(|count| count.store(0, Relaxed));
        let result = work();
        let others = others.map(|count| count.load(Relaxed) as f64);
        let rates = [NANOSECONDS_PER_BULK_BYTE, NANOSECONDS_PER_FRESH_BYTE, NANOSECONDS_PER_ALLOCATION];
        let parts = |most: usize| {
            let blocks = self.blocks.iter().zip(&self.block_bytes);
            let code_bytes =
                blocks.map(move |(count, &bytes)| f64::from(count.load(Relaxed)) * bytes.min(most) as f64);
            let others = others.into_iter().zip(rates).map(|(count, rate)| count * rate);
            code_bytes.map(|bytes| bytes * NANOSECONDS_PER_CODE_BYTE).chain(others)
        };
        let sums @ [_, total, _] = BLOCK_BYTES_MAX.map(|most| parts(most).sum::<f64>());
        let features = parts(BLOCK_BYTES_MAX[1]).chain(sums).enumerate();
        (result, Times { features: features.filter(|&(_, time)| time >= SHARE_MIN * total).collect(), total })
    }
}

/// The bytes that `work` allocates on a new thread, which has kept none from earlier calls.
pub(crate) fn allocated_by<T>(work: impl FnOnce() -> T + Send) -> u64 {
    let count = || {
        let before = ALLOCATED_BYTES.load(Relaxed);
        work();
        ALLOCATED_BYTES.load(Relaxed) - before
    };
    std::thread::scope(|scope| scope.spawn(count).join().expect("simval does not panic"))
}

/// With one thread at a time this needs no lock.
#[inline]
fn add(count: &AtomicU64, amount: usize) {
    count.store(count.load(Relaxed) + amount as u64, Relaxed);
}

#[unsafe(no_mangle)]
extern "C" fn __sanitizer_cov_trace_pc_guard(count: &AtomicU32) {
    count.store(count.load(Relaxed).wrapping_add(1), Relaxed);
}

#[unsafe(no_mangle)]
unsafe extern "C" fn __sanitizer_cov_trace_pc_guard_init(start: *const AtomicU32, end: *const AtomicU32) {
    // SAFETY: these are the ends of a section of the executable, which holds a counter for each block.
    BLOCKS.get_or_init(|| unsafe { std::slice::from_raw_parts(start, end.offset_from_unsigned(start)) });
}

#[unsafe(no_mangle)]
unsafe extern "C" fn __sanitizer_cov_pcs_init(start: *const [usize; 2], end: *const [usize; 2]) {
    // SAFETY: these are the ends of the section with the address and the flags of each block, in the same order.
    ADDRESSES.get_or_init(|| unsafe { std::slice::from_raw_parts(start, end.offset_from_unsigned(start)) });
}

/// `build.rs` has the linker send each call of `NAME` to `__wrap_NAME`.
macro_rules! wrap {
    ($($wrapper:ident $real:ident $source:ty;)*) => {$(
        #[cfg(target_os = "linux")]
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $wrapper(target: *mut u8, source: $source, len: usize) -> *mut u8 {
            unsafe extern "C" {
                fn $real(target: *mut u8, source: $source, len: usize) -> *mut u8;
            }
            add(&BULK_BYTES, len);
            // SAFETY: the caller's conditions are the same.
            unsafe { $real(target, source, len) }
        }
    )*};
}

wrap! {
    __wrap_memcpy __real_memcpy *const u8;
    __wrap_memmove __real_memmove *const u8;
    __wrap_memset __real_memset std::ffi::c_int;
}

struct Counting;

impl Counting {
    fn note(old_size: usize, size: usize) {
        add(&ALLOCATIONS, 1);
        add(&ALLOCATED_BYTES, size.saturating_sub(old_size));
        add(&FRESH_BYTES, if size < LARGE_BYTES { 0 } else { size.saturating_sub(old_size) });
    }
}

// SAFETY: every block comes from the system allocator and goes back to it with the same layout.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        Self::note(0, layout.size());
        // SAFETY: the caller's conditions are the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        Self::note(layout.size(), size);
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
