//! What happens when memory runs out, and how much a run takes. It has its own binary, for its allocator.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use simval_consensus::{Options, verify_input};
use simval_testkit::{Case, programs};

static IN_USE: AtomicUsize = AtomicUsize::new(0);
static CAP: AtomicUsize = AtomicUsize::new(usize::MAX);

/// Small blocks come from memory that a process already has, so only larger ones are refused.
struct Capped;

// SAFETY: every block comes from the system allocator and goes back to it with the same layout.
unsafe impl GlobalAlloc for Capped {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() > 4096 && IN_USE.load(SeqCst) + layout.size() > CAP.load(SeqCst) {
            return std::ptr::null_mut();
        }
        IN_USE.fetch_add(layout.size(), SeqCst);
        // SAFETY: the caller's conditions are the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        IN_USE.fetch_sub(layout.size(), SeqCst);
        // SAFETY: the caller's conditions are the same.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Capped = Capped;

/// A new thread has no scratch space left over.
fn within(bytes: usize, case: &Case) -> &'static str {
    let judge = || {
        CAP.store(IN_USE.load(SeqCst).saturating_add(bytes), SeqCst);
        let verdict = verify_input(&case.transaction, &case.spent, 0, &Options::default());
        CAP.store(usize::MAX, SeqCst);
        verdict.unwrap().name()
    };
    std::thread::scope(|scope| scope.spawn(judge).join().unwrap())
}

#[test]
fn a_lack_of_memory_is_never_invalidity_and_dead_frames_are_freed() {
    let signed = Case::pay_to_keys(0..1);
    simval_consensus::warm_up();
    assert_eq!(within(0, &signed), "OK");
    for program in [programs::deep(50_000), programs::wide_tree(5000), programs::wide_copies(20, 8)] {
        let case = Case::of(&program);
        assert_eq!(within(usize::MAX, &case), "OK");
        let results: Vec<_> =
            (0..45).map(|step| within((4096.0 * 1.25f64.powi(step)) as usize, &case)).collect();
        assert!(results.iter().all(|result| ["OK", "UNDECIDED"].contains(result)), "{results:?}");
        assert_eq!([results[0], results[44]], ["UNDECIDED", "OK"]);
    }
    // Whichever list of the batch is the one that does not fit, each signature can still be checked alone.
    let signatures = Case::of(&programs::signatures(0..60));
    let mut forged = signatures.clone();
    forged.edit_stack(0, |stack| stack.iter_mut().rev().nth(3).unwrap()[127] ^= 1);
    for bytes in [96 << 10, 128 << 10, 192 << 10] {
        assert_eq!([within(bytes, &signatures), within(bytes, &forged)], ["OK", "EXEC_JET"], "{bytes}");
    }
    // Keeping all 500 frames of 128 KiB would take 64 MiB.
    assert_eq!(within(2 << 20, &Case::of(&programs::wide_copies(20, 500))), "OK");
}
