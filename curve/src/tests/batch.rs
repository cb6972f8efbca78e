//! Attempts to fool the batch.

use rand::Rng;
use secp256k1::{Message, XOnlyPublicKey, schnorr};
use simval_platform::Digest;

use crate::samples::{
    LIBSECP, N, P, compressed, coordinates, even, linear, random_scalar, seeded, signature, true_checks,
};
use crate::{Affine, BATCH_SIZE, Check, Scalar, Word256, settle};

/// No point has this x.
const NO_POINT: Word256 = [0, 0, 0, 5];

/// The same check, off by `error`·G.
fn spoiled(check: &Check, error: Scalar) -> Check {
    let mut check = check.clone();
    let (Check::Signature { s: g, .. }
    | Check::Commitment { tweak: g, .. }
    | Check::Linear { g, .. }
    | Check::Compressed { g, .. }) = &mut check;
    *g = (Scalar::from_words(*g) + error).to_words();
    check
}

fn failures(checks: &[Check]) -> Vec<usize> {
    settle(checks, |a, b| a == b).unwrap()
}

/// Alone, in a batch too small for a sum, and twice in a larger one.
#[track_caller]
fn assert_verdict(check: Check, holds: bool) {
    if let Check::Signature { key, message, r, s } = check {
        let [key, message, r, s] = [key, message, r, s].map(|words| Digest(words).to_bytes());
        let signed = schnorr::Signature::from_slice([r, s].as_flattened()).unwrap();
        let verified = XOnlyPublicKey::from_slice(&key)
            .and_then(|key| LIBSECP.verify_schnorr(&signed, &Message::from_digest(message), &key));
        assert_eq!(verified.is_ok(), holds, "{check:x?}");
    }
    assert_eq!(check.holds(), holds, "{check:x?}");
    assert_eq!(failures(std::slice::from_ref(&check)).is_empty(), holds, "{check:x?}");
    let mut checks = true_checks(24);
    (checks[5], checks[20]) = (check.clone(), check.clone());
    assert_eq!(failures(&checks), if holds { vec![] } else { vec![5, 20] }, "{check:x?}");
}

#[test]
fn one_bad_check_is_found_at_every_position() {
    let good = true_checks(53);
    for count in (0..14).chain([53]) {
        assert_eq!(failures(&good[..count]), []);
        for bad in 0..count {
            let mut checks = good[..count].to_vec();
            checks[bad] = spoiled(&good[bad], Scalar::ONE);
            assert_eq!(failures(&checks), [bad]);
        }
    }
}

#[test]
fn errors_do_not_cancel_between_any_two_kinds() {
    let (good, error) = (true_checks(16), random_scalar(&mut seeded()));
    for (first, second) in (0..4).flat_map(|first| (8..12).map(move |second| (first, second))) {
        // Which sign would cancel depends on the parities.
        for other_error in [error, -error] {
            let mut checks = good.clone();
            checks[first] = spoiled(&good[first], error);
            checks[second] = spoiled(&good[second], other_error);
            assert_eq!(failures(&checks), [first, second]);
        }
    }
    for check in &good[..4] {
        let checks = [&good[..], &[spoiled(check, error), spoiled(check, -error)]].concat();
        assert_eq!(failures(&checks), [16, 17]);
    }
}

#[test]
fn a_nonce_or_key_with_an_odd_y_is_refused() {
    let mut rng = seeded();
    let [key, nonce] = [(); 2].map(|()| even(random_scalar(&mut rng)));
    let (x, r, message) = (compressed(key).1, compressed(nonce).1, rng.random());
    let challenge =
        Scalar::from_words(Digest::tag(b"BIP0340/challenge").tagged([r, x, message].as_flattened()).0);
    for (nonce, key, holds) in
        [(nonce, key, true), (-nonce, key, false), (nonce, -key, false), (-nonce, -key, false)]
    {
        assert_verdict(
            Check::Signature { key: x, message, r, s: (nonce + challenge * key).to_words() },
            holds,
        );
    }
    // This one makes s·G − e·P infinite.
    assert_verdict(Check::Signature { key: x, message, r, s: (challenge * key).to_words() }, false);
}

#[test]
fn a_wrong_parity_is_refused() {
    for check in true_checks(16) {
        match check {
            Check::Commitment { internal_key, tweak, output_key, odd } => {
                assert_verdict(Check::Commitment { internal_key, tweak, output_key, odd: !odd }, false);
            }
            Check::Compressed { a, p, g, q } => {
                assert_verdict(Check::Compressed { a, p: (!p.0, p.1), g, q }, false);
                assert_verdict(Check::Compressed { a, p, g, q: (!q.0, q.1) }, false);
            }
            _ => assert_verdict(check, true),
        }
    }
}

#[test]
fn only_the_linear_checks_reduce_their_numbers() {
    let (zero, one) = ([0; 4], [0, 0, 0, 1]);
    let [p_plus_one, n_plus_one] = [P, N].map(|[a, b, c, d]| [a, b, c, d + 1]);
    let commitment =
        |internal_key, tweak, output_key| Check::Commitment { internal_key, tweak, output_key, odd: false };
    assert_verdict(commitment(one, zero, one), true);
    assert_verdict(commitment(p_plus_one, zero, one), false);
    assert_verdict(commitment(one, N, one), false);
    assert_verdict(commitment(one, zero, p_plus_one), false);
    assert_verdict(Check::Compressed { a: n_plus_one, p: (true, p_plus_one), g: N, q: (true, one) }, true);
    let y = Affine::lift(true, crate::FieldElement::ONE).unwrap().y.to_words();
    assert_verdict(Check::Linear { a: n_plus_one, p: [one, y], g: N, q: [p_plus_one, y] }, true);

    let Check::Signature { key, message, r, s } = signature(Scalar::ONE, one) else { unreachable!() };
    for bad in [zero, NO_POINT, N, P, p_plus_one, [u64::MAX; 4]] {
        for (key, r, s) in [(bad, r, s), (key, bad, s), (key, r, bad)] {
            assert_verdict(Check::Signature { key, message, r, s }, false);
        }
    }
}

#[test]
fn points_off_the_curve_are_refused_even_where_they_would_drop_out() {
    let (zero, one, base) = ([0; 4], [0, 0, 0, 1], coordinates(Scalar::ONE));
    assert_verdict(Check::Linear { a: zero, p: base, g: one, q: base }, true);
    for off in [[base[0], one], [zero, zero], [NO_POINT, one]] {
        assert_verdict(Check::Linear { a: zero, p: off, g: one, q: base }, false);
        assert_verdict(Check::Linear { a: one, p: off, g: zero, q: off }, false);
        assert_verdict(Check::Linear { a: zero, p: base, g: one, q: off }, false);
    }
    let (base, off) = (compressed(Scalar::ONE), (false, NO_POINT));
    for (a, p, g, q) in [(zero, off, one, base), (one, off, zero, off), (zero, base, one, off)] {
        assert_verdict(Check::Compressed { a, p, g, q }, false);
    }
    assert_verdict(
        Check::Commitment { internal_key: NO_POINT, tweak: zero, output_key: NO_POINT, odd: false },
        false,
    );
}

#[test]
fn an_infinite_sum_equals_no_point() {
    let key = even(random_scalar(&mut seeded()));
    let (x, minus_key) = (compressed(key).1, (-key).to_words());
    for output_key in [[0; 4], x] {
        assert_verdict(
            Check::Commitment { internal_key: x, tweak: minus_key, output_key, odd: false },
            false,
        );
    }
    for q in [[[0; 4]; 2], coordinates(key)] {
        assert_verdict(Check::Linear { a: [0, 0, 0, 1], p: coordinates(key), g: minus_key, q }, false);
        assert_verdict(Check::Linear { a: [0; 4], p: coordinates(key), g: [0; 4], q }, false);
    }
}

#[test]
fn repeated_and_opposite_points_are_summed_correctly() {
    // Small multiples of G and their images under λ meet in buckets all the time.
    let small = (1..8).map(Scalar::from_u128);
    let keys: Vec<_> = small.flat_map(|k| [k, -k, k.times_lambda(), -k.times_lambda()]).collect();
    let mut rng = seeded();
    let mut checks = Vec::new();
    for (&p, &q) in keys.iter().flat_map(|p| keys.iter().map(move |q| (p, q))) {
        let a = if rng.random() { Scalar::ONE } else { random_scalar(&mut rng) };
        checks.push(linear(a, p, q + -(a * p)));
    }
    checks.extend((0..50).map(|message| signature(Scalar::ONE, [message / 2; 4])));
    assert_eq!(failures(&checks), []);
    for bad in [0, 400, 800] {
        checks[bad] = spoiled(&checks[bad], Scalar::ONE);
    }
    assert_eq!(failures(&checks), [0, 400, 800]);
}

#[test]
fn each_group_reports_its_first_failure_at_any_density() {
    let (good, mut rng) = (true_checks(300), seeded());
    for (one_in, group) in
        [1, 2, 10, 100].into_iter().flat_map(|one_in| [1, 7, 300].map(|group| (one_in, group)))
    {
        let mut bad: Vec<_> = (0..good.len()).filter(|_| rng.random_ratio(1, one_in)).collect();
        let mut checks = good.clone();
        for &bad in &bad {
            checks[bad] = spoiled(&good[bad], Scalar::ONE);
        }
        bad.dedup_by_key(|position| *position / group);
        assert_eq!(settle(&checks, |a, b| a / group == b / group).unwrap(), bad);
    }
}

#[test]
fn only_the_first_failure_of_a_group_is_given_in_a_large_batch() {
    let mut checks = true_checks(BATCH_SIZE + 40);
    for bad in [BATCH_SIZE - 1, BATCH_SIZE, BATCH_SIZE + 30] {
        checks[bad] = spoiled(&checks[bad], Scalar::ONE);
    }
    let group = |position: usize| position.abs_diff(BATCH_SIZE) < 10;
    let same_group = |a, b| a == b || (group(a) && group(b));
    assert_eq!(settle(&checks, same_group).unwrap(), [BATCH_SIZE - 1, BATCH_SIZE + 30]);
}
