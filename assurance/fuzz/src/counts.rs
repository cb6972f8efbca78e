//! How often each outcome was reached. The counts are printed when a run ends, for `assurance/fuzz/report` to add up.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

#[derive(Default)]
struct Tally {
    count: u64,
    /// Why no case can reach it.
    excuse: &'static str,
}

struct Counts(BTreeMap<(&'static str, &'static str), Tally>);

impl Drop for Counts {
    fn drop(&mut self) {
        for ((group, outcome), Tally { count, excuse }) in &self.0 {
            eprintln!("reached\t{group}\t{outcome}\t{count}\t{excuse}");
        }
    }
}

thread_local! {
    static COUNTS: RefCell<Counts> = const { RefCell::new(Counts(BTreeMap::new())) };
    static HAS_RUN: Cell<bool> = const { Cell::new(false) };
}

fn update(group: &'static str, outcome: &'static str, change: impl FnOnce(&mut Tally)) {
    COUNTS.with_borrow_mut(|counts| change(counts.0.entry((group, outcome)).or_default()));
}

/// Lists outcomes, so that the report names those that were never reached.
pub fn expect(group: &'static str, outcomes: impl IntoIterator<Item = &'static str>) {
    outcomes.into_iter().for_each(|outcome| update(group, outcome, |_| {}));
}

/// Lists an outcome that cannot be reached, and says why.
pub fn excuse(group: &'static str, outcome: &'static str, reason: &'static str) {
    update(group, outcome, |tally| tally.excuse = reason);
}

/// Counts an outcome.
pub fn count(group: &'static str, outcome: &'static str) {
    update(group, outcome, |tally| tally.count += 1);
}

/// Notes that a program of the current case has run.
pub(crate) fn mark_run() {
    HAS_RUN.set(true);
}

/// Checks one case, and counts it if it ran a program, so that those which only met a parser can be told apart.
pub fn counting_runs(check: impl FnOnce()) {
    check();
    if HAS_RUN.take() {
        count("cases", "ran a program");
    }
}

/// Counts whichever of `variants` is the name that `value` starts with when printed for debugging.
pub fn count_variant(group: &'static str, variants: &[&'static str], value: &impl std::fmt::Debug) {
    let text = format!("{value:?}");
    let name = text.split(|c: char| !c.is_alphanumeric()).next();
    count(group, variants.iter().find(|&&variant| Some(variant) == name).unwrap_or(&"another error"));
}
