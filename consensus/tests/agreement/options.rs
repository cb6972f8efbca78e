//! The options that a node sets: who checks commitments, what fills the cache, and whose curve decides.

use std::sync::Arc;

use simval_consensus::{Cache, Chain, Curve, Options, Spending, Verdict};
use simval_testkit::programs::jet_calls;
use simval_testkit::{Case, random_jet_input, rng, vectors};

fn results(case: &Case, options: &Options) -> Vec<&'static str> {
    case.spending().verify(options).unwrap().iter().map(Verdict::name).collect()
}

fn with_cache() -> (Arc<Cache>, Options) {
    let (cache, mut options) = (Arc::new(Cache::new(1 << 16)), Options::default());
    options.cache = Some(cache.clone());
    (cache, options)
}

#[test]
fn a_vouched_commitment_is_the_only_check_left_out() {
    let mut vouching = Options::default();
    vouching.commitments_hold = true;
    for (name, result, case) in vectors::all() {
        let found = results(&case, &vouching)[0];
        assert_eq!(found == result, result != "PROGRAM_MISMATCH", "{name}: {found}");
    }
}

#[test]
fn what_was_vouched_for_never_answers_a_caller_who_checks() {
    // No signature covers the parity of the output key.
    let mut uncommitted = Case::pay_to_keys(0..1);
    uncommitted.edit_stack(0, |stack| stack[3][0] ^= 1);
    for batching in [true, false] {
        let (cache, mut checking) = with_cache();
        checking.batching = batching;
        let mut vouching = checking.clone();
        vouching.commitments_hold = true;
        assert_eq!((results(&uncommitted, &vouching), cache.len()), (vec!["OK"], 1));
        assert_eq!(results(&uncommitted, &checking), ["PROGRAM_MISMATCH"]);

        // A spend has one entry, whichever caller comes first.
        let valid = Case::pay_to_keys(1..2);
        for options in [&vouching, &checking, &vouching] {
            assert_eq!((results(&valid, options), cache.len()), (vec!["OK"], 2));
        }
    }
}

#[test]
fn a_caller_can_read_the_cache_without_filling_it() {
    let (cache, mut options) = with_cache();
    results(&Case::pay_to_keys(0..3), &options);
    options.fill_cache = false;
    assert_eq!((results(&Case::pay_to_keys(3..5), &options), cache.len()), (vec!["OK"; 2], 3));
}

#[test]
fn both_forms_of_a_transaction_share_their_entries() {
    let ((cache, options), case) = (with_cache(), Case::pay_to_keys(0..3));
    let (transaction, spent) = crate::bytes::serialised(&case);
    let expected = case.spending().verify(&options);
    assert_eq!(
        Spending::from_bytes(Chain::Bitcoin, &transaction, &spent).unwrap().verify(&options),
        expected
    );
    assert_eq!(cache.len(), 3);
}

#[test]
fn libsecp256k1_changes_no_verdict() {
    let mut cases = Vec::from_iter(vectors::all().into_iter().map(|vector| vector.2));
    // Keys, nonces and scalars at and beyond the ends of their ranges.
    for name in ["bip_0340_verify", "check_sig_verify", "point_verify_1"] {
        let jet = simval_jets::bitcoin::jets().find(name).unwrap();
        let call = |seed| Case::of(&jet_calls(jet, &[random_jet_input(jet, &mut rng(seed))], 1));
        cases.extend((0..60).map(call));
    }
    for (item, byte, value) in [(0, 0, 1), (0, 63, 1), (2, 0, 1), (3, 0, 1), (3, 1, 0x80), (3, 32, 1)] {
        let mut case = Case::pay_to_keys(0..8);
        case.edit_stack(5, |stack| stack[item][byte] ^= value);
        cases.push(case);
    }
    let mut beyond_the_field = Case::pay_to_keys(0..1);
    beyond_the_field.edit_stack(0, |stack| stack[3][1..33].fill(0xff));
    cases.push(beyond_the_field);

    let mut second = Options::default();
    second.curve = Curve::Libsecp256k1;
    for case in &cases {
        assert_eq!(
            case.spending().verify(&second),
            case.spending().verify(&Options::default()),
            "{}",
            case.record()
        );
    }
}

#[test]
fn what_our_curve_decided_never_answers_for_libsecp256k1() {
    let ((cache, mut options), case) = (with_cache(), Case::pay_to_keys(0..1));
    results(&case, &options);
    options.curve = Curve::Libsecp256k1;
    assert_eq!((results(&case, &options), cache.len()), (vec!["OK"], 2));
}
