//! The rule of `docs/threats.md`: every shortcut is paid for. These tests count work and memory, and read no clock.

// Other builds have no counts.
#![cfg(debug_assertions)]

mod allocator;
mod cache;
mod commitments;
mod compiler;
mod memory;
mod policy;
mod witnesses;

use simval_consensus::{Options, Verdict};
use simval_platform::work::{Counts, counted};
use simval_testkit::{Case, Program, assert_agreement};

/// Work is counted for each thread, so all of it must be done on this one.
fn on_this_thread() -> Options {
    let mut options = Options::default();
    options.parallel = false;
    options
}

/// The result of each input, and the work of the call.
fn judged(case: &Case, options: &Options) -> (Vec<&'static str>, Counts) {
    counted(|| case.spending().verify(options).unwrap().iter().map(Verdict::name).collect())
}

/// The work of a spend that both libraries find valid, and its budget.
fn work_of(program: &Program) -> (Counts, u64) {
    let case = Case::of(program);
    assert_eq!(assert_agreement(&case), ["OK"]);
    let (_, spend) = case.spending().spends().next().unwrap();
    (judged(&case, &on_this_thread()).1, spend.budget().to_wu())
}
