//! The worst case that `docs/threats.md` states.
//!
//! It is stated as a multiple of libsimplicity's time for a block of pay-to-key spends, so it holds on other machines too.

use std::time::Duration;

use simval_search::{WeightUnits, timed};
use simval_testkit::Case;

const PAGE: &str = include_str!("../../../../../docs/threats.md");

/// The stated multiple, which stands in the page's only bold "N times".
fn multiple(page: &str) -> Option<f64> {
    let mut bold =
        page.split("**").skip(1).step_by(2).filter_map(|text| text.strip_suffix(" times")?.parse().ok());
    bold.next().filter(|_| bold.next().is_none())
}

/// The longest that a block may take on this machine.
pub(crate) fn stated() -> Duration {
    let cases = Vec::from_iter((0..1000).map(|seed| Case::pay_to_keys(seed..seed + 1)));
    let turn = |_| {
        let answers =
            cases.iter().flat_map(|case| simval_oracle::verify(&case.transaction, &case.spent, false));
        let (valid, time) = timed(|| answers.filter(|answer| answer.name == "OK").count());
        assert_eq!(valid, cases.len());
        time
    };
    let weight: u64 = cases.iter().map(|case| case.transaction.weight().to_wu()).sum();
    let block =
        (0..5).map(turn).min().unwrap_or_default().mul_f64(WeightUnits::BLOCK.0 as f64 / weight as f64);
    block.mul_f64(multiple(PAGE).expect("docs/threats.md states the worst case once"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_page_states_one_worst_case() {
        assert!(multiple(PAGE).is_some_and(|multiple| multiple > 0.0));
        assert_eq!(multiple("at most **2.5 times** that, and **never** 9 times"), Some(2.5));
        assert_eq!([multiple("**2 times** or **3 times**"), multiple("2 times")], [None; 2]);
    }
}
