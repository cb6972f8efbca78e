//! How often the tags of a padded witness are read.

use simval_platform::work::Work::{WitnessRead, WitnessStep};
use simval_testkit::Table;

use crate::work_of;

const TAGS: u64 = 1 << 13;

#[test]
fn a_value_with_little_padding_is_walked_once_however_often_it_is_used() {
    for (log_bits, pattern) in [(3, &[false][..]), (5, &[true]), (6, &[true, false, false])] {
        let (work, _) = work_of(&Table::Bitcoin.optional_words(13, log_bits, pattern, 6));
        assert_eq!(work[WitnessRead], TAGS);
    }
}

#[test]
fn a_value_with_more_is_walked_twice_however_often_it_is_used() {
    assert_eq!(work_of(&Table::Bitcoin.optional_words(13, 4, &[false], 6)).0[WitnessRead], 2 * TAGS);
}

/// Its cost pays for 33 cells or more for each tag.
#[test]
fn a_value_that_is_mostly_padding_is_walked_as_far_as_its_cost_pays() {
    let (work, budget) = work_of(&Table::Bitcoin.optional_words(13, 5, &[false], 6));
    assert!(work[WitnessRead] <= TAGS + 1000 * budget / 33, "{work:?}");
}

#[test]
fn a_compiler_that_gives_up_has_not_walked_it() {
    assert_eq!(work_of(&Table::Bitcoin.witness_and_wide_slots(10)).0[WitnessRead], 2 << 10);
}

#[test]
fn an_array_takes_a_step_for_each_doubling_and_not_for_each_element() {
    assert!(work_of(&Table::Bitcoin.optional_words(13, 5, &[false], 0)).0[WitnessStep] <= 2 * 16);
}
