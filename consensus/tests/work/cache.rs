//! What enters the cache, and so what can push entries out.

use std::sync::Arc;

use simval_consensus::{
    Admission, Cache, MilliWeight, Options, Policy, Until, for_each_verdict, verify_batch,
};
use simval_platform::work::Work::{DecodedByte, Run};
use simval_platform::work::counted;
use simval_testkit::Case;

use crate::{judged, on_this_thread};

/// One bucket, so that any new entry pushes out one of eight.
fn with_smallest_cache() -> (Arc<Cache>, Options) {
    let (cache, mut options) = (Arc::new(Cache::new(0)), on_this_thread());
    options.cache = Some(cache.clone());
    (cache, options)
}

#[test]
fn after_any_number_of_refused_transactions_a_block_is_still_answered_from_the_cache() {
    let ((_, options), block, mut policy) =
        (with_smallest_cache(), Case::pay_to_keys(0..8), Policy::default());
    policy.validation = options.clone();
    assert!(matches!(block.spending().check_policy(0, &policy), Admission::Accepted { .. }));
    let mut strict = policy.clone();
    strict.max_total_cost = Some(MilliWeight(100_000));

    for round in 1..=10 {
        let valid = Case::pay_to_keys(10 * round..10 * round + 5);
        let (mut forged, mut uncommitted, place) = (valid.clone(), valid.clone(), round as usize % 5);
        forged.forge(place);
        uncommitted.edit_stack(place, |stack| stack[3][0] ^= 1);
        assert!(matches!(valid.spending().check_policy(0, &strict), Admission::NonStandard(_)));
        for refused in [forged.spending(), uncommitted.spending()] {
            assert!(matches!(refused.check_policy(0, &policy), Admission::Invalid { .. }));
            policy.check_batch(&[refused], 0, |_, _| {}).unwrap();
            for until in [Until::End, Until::FirstInvalid] {
                for_each_verdict(&[refused], &options, until, |_, _| {});
            }
        }
    }
    let (results, work) = judged(&block, &options);
    assert_eq!((results, work[Run]), (vec!["OK"; 8], 0));
}

#[test]
fn a_refusal_keeps_no_other_transaction_of_its_batch_out() {
    let ((cache, options), mut cases) =
        (with_smallest_cache(), [0, 2, 4].map(|seed| Case::pay_to_keys(seed..seed + 2)));
    cases[1].forge(1);
    let _ = verify_batch(&cases.each_ref().map(Case::spending), &options);
    assert_eq!((cache.len(), cases.map(|case| judged(&case, &options).1[Run])), (4, [0, 2, 0]));
}

#[test]
fn a_call_for_one_input_remembers_it() {
    let ((cache, options), mut case) = (with_smallest_cache(), Case::pay_to_keys(0..2));
    case.forge(1);
    let results = [0, 1].map(|index| case.spending().verify_input(index, &options).unwrap().name());
    assert_eq!((results, cache.len()), (["OK", "EXEC_JET"], 1));
}

#[test]
fn limits_bind_cached_spends_without_a_look_at_their_programs() {
    let (case, mut policy) = (Case::pay_to_keys(0..2), Policy::default());
    policy.validation = with_smallest_cache().1;
    judged(&case, &policy.validation);
    policy.max_total_cost = Some(MilliWeight(100_000));
    let (admission, work) = counted(|| case.spending().check_policy(0, &policy));
    assert!(matches!(admission, Admission::NonStandard(_)) && work[DecodedByte] == 0);
}
