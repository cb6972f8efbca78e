//! What a call takes of memory and threads, and what happens when memory runs out.
//!
//! It has its own binary, for its allocator, and one test, so that nothing else allocates meanwhile.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use simval_consensus::bitcoin::consensus::serialize;
use simval_consensus::{Chain, Options, Spending, Until, Verdict, for_each_verdict, verify_input};
use simval_testkit::{Case, Op, Program, programs};

static IN_USE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);
static CAP: AtomicUsize = AtomicUsize::new(usize::MAX);

/// Small blocks come from memory that a process already has, so only larger ones are refused.
struct Capped;

// SAFETY: every block comes from the system allocator and goes back to it with the same layout.
unsafe impl GlobalAlloc for Capped {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() > 4096 && IN_USE.load(SeqCst) + layout.size() > CAP.load(SeqCst) {
            return std::ptr::null_mut();
        }
        PEAK.fetch_max(IN_USE.fetch_add(layout.size(), SeqCst) + layout.size(), SeqCst);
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

/// What a call came to, with the most bytes that it had at once, and those that its thread kept.
struct Outcome {
    result: &'static str,
    peak: usize,
    kept: usize,
}

/// A new thread has no scratch space left over.
fn within(bytes: usize, case: &Case) -> Outcome {
    call_within(bytes, || {
        verify_input(&case.transaction, &case.spent, 0, &Options::default()).unwrap().name()
    })
}

fn call_within(bytes: usize, call: impl FnOnce() -> &'static str + Send) -> Outcome {
    let judge = || {
        let before = IN_USE.load(SeqCst);
        PEAK.store(before, SeqCst);
        CAP.store(before.saturating_add(bytes), SeqCst);
        let result = call();
        CAP.store(usize::MAX, SeqCst);
        Outcome { result, peak: PEAK.load(SeqCst) - before, kept: IN_USE.load(SeqCst).saturating_sub(before) }
    };
    std::thread::scope(|scope| scope.spawn(judge).join().unwrap())
}

#[test]
fn memory_and_threads() {
    let signed = Case::pay_to_keys(0..1);
    simval_consensus::warm_up();
    assert_eq!(within(0, &signed).result, "OK");

    a_claimed_length_allocates_nothing();
    an_uncommitted_program_is_not_decoded();
    a_batch_that_does_not_fit_is_checked_one_by_one();
    checks_that_cannot_be_listed_are_made_one_by_one();
    dead_frames_are_freed();
    nothing_large_is_kept();
    many_inputs_take_memory_by_need_and_fallibly();
    one_input_starts_no_thread();
    a_lack_of_memory_is_never_invalidity();
}

fn a_claimed_length_allocates_nothing() {
    // A word of 2^31 bits; 8,000,000 nodes.
    for code in [vec![0x5c, 0x40], vec![0xf0, 0x6e, 0x84, 0x80, 0x12]] {
        let outcome = within(0, &Case::of(&Program { code, witness: vec![] }));
        assert_eq!(outcome.result, "BITSTREAM_EOF");
    }
}

fn an_uncommitted_program_is_not_decoded() {
    let mut case = Case::of(&programs::deep(50_000));
    case.edit_stack(0, |stack| stack.last_mut().unwrap()[0] ^= 1);
    let outcome = within(usize::MAX, &case);
    assert!(outcome.result == "PROGRAM_MISMATCH" && outcome.peak < 50_000, "{} bytes", outcome.peak);
}

fn a_batch_that_does_not_fit_is_checked_one_by_one() {
    let signatures = Case::of(&programs::signatures(0..60));
    let mut forged = signatures.clone();
    forged.edit_stack(0, |stack| stack.iter_mut().rev().nth(3).unwrap()[127] ^= 1);
    let bytes = 96 << 10;
    assert!(within(usize::MAX, &signatures).peak > bytes);
    assert_eq!([&signatures, &forged].map(|case| within(bytes, case).result), ["OK", "EXEC_JET"]);
}

fn checks_that_cannot_be_listed_are_made_one_by_one() {
    // 1·P + 0·G = P, for the even point whose x is 1.
    let one = [vec![false; 255], vec![true]].concat();
    let claim = [&one[..], &[false], &one, &[false; 256], &[false], &one].concat();
    let jet = simval_jets::bitcoin::jets().find("point_verify_1").unwrap();
    // There is room to list half of the checks and to settle those, but not to list them all.
    assert_eq!(within(8 << 20, &Case::of(&programs::jet_calls(jet, &[claim], 1 << 15))).result, "OK");
}

fn dead_frames_are_freed() {
    // Keeping all 500 frames of 128 KiB would take 64 MiB.
    assert_eq!(within(2 << 20, &Case::of(&programs::wide_copies(20, 500))).result, "OK");
}

fn nothing_large_is_kept() {
    // One program that is valid, and one whose inference ends early, with all its arrays full.
    let clashing = programs::assemble(|a| {
        let unit = a.add(Op::Unit);
        let steps = [(0..300_000).fold(unit, |inner, _| a.add(Op::InjL(inner))), a.jet("verify")];
        a.chain(&steps)
    });
    for (program, result) in [(programs::deep(300_000), "OK"), (clashing, "TYPE_INFERENCE_UNIFICATION")] {
        let outcome = within(usize::MAX, &Case::of(&program));
        assert!(outcome.result == result && outcome.kept < 2 << 20, "{result}: {} bytes", outcome.kept);
    }
}

/// It also asks for no thread, which the test after it would notice.
fn many_inputs_take_memory_by_need_and_fallibly() {
    let mut case = Case::pay_to_keys(0..300);
    (0..300).step_by(7).for_each(|index| case.forge(index));
    let (transaction, spent) =
        (serialize(&case.transaction), Vec::from_iter(case.spent.iter().flat_map(serialize)));
    let read = || Spending::from_bytes(Chain::Bitcoin, &transaction, &spent).unwrap();
    assert_eq!(call_within(0, || if read().spends().count() == 300 { "read" } else { "lost" }).peak, 0);

    let mut options = Options::default();
    options.parallel = false;
    let judge = || {
        let (mut shown, mut result) = (0, "decided");
        for_each_verdict(&[read()], &options, Until::End, |at, verdict| {
            shown += 1;
            match verdict {
                Verdict::Undecided(_) => result = "UNDECIDED",
                _ => assert_eq!(verdict.name(), if at.input % 7 == 0 { "EXEC_JET" } else { "OK" }),
            }
        });
        if shown == 300 { result } else { "lost" }
    };
    let results: Vec<_> =
        (0..20).map(|step| call_within((32768.0 * 1.25f64.powi(step)) as usize, judge).result).collect();
    assert!(!results.contains(&"lost"));
    assert_eq!([results[0], results[19]], ["UNDECIDED", "decided"]);
}

fn one_input_starts_no_thread() {
    let jet = simval_jets::bitcoin::jets().find("bip_0340_verify").unwrap();
    let several_batches = Case::of(&programs::jet_calls(jet, &[vec![true; 1024]], 8192));
    assert_eq!(within(usize::MAX, &several_batches).result, "EXEC_JET");
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .use_current_thread()
        .build_global()
        .expect("no pool was started");
}

fn a_lack_of_memory_is_never_invalidity() {
    for program in [programs::deep(50_000), programs::wide_tree(5000), programs::wide_copies(20, 8)] {
        let case = Case::of(&program);
        let results: Vec<_> =
            (0..45).map(|step| within((4096.0 * 1.25f64.powi(step)) as usize, &case).result).collect();
        assert!(results.iter().all(|result| ["OK", "UNDECIDED"].contains(result)), "{results:?}");
        assert_eq!([results[0], results[44]], ["UNDECIDED", "OK"]);
    }
}
