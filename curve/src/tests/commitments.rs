//! The recovery of y against lifting and libsecp256k1, on the cases that no hash reaches.

use rand::Rng;
use secp256k1::{Parity, XOnlyPublicKey};
use simval_platform::Digest;

use crate::commitment::{Commitment, decide_all};
use crate::samples::{LIBSECP, edge_words, even, public, random_scalar, seeded};
use crate::{Scalar, Word256};

/// The internal key, the tweak, the output key and its parity.
type Case = (Word256, Word256, Word256, bool);

fn by_libsecp256k1((internal, tweak, output, odd): Case) -> bool {
    let key = |x| XOnlyPublicKey::from_slice(&Digest(x).to_bytes());
    let parity = if odd { Parity::Odd } else { Parity::Even };
    match (key(internal), secp256k1::Scalar::from_be_bytes(Digest(tweak).to_bytes()), key(output)) {
        (Ok(internal), Ok(tweak), Ok(output)) => internal.tweak_add_check(&LIBSECP, &output, parity, tweak),
        _ => false,
    }
}

/// Holds every way to decide against libsecp256k1, and returns how many cases are true.
fn compare(cases: impl IntoIterator<Item = Case>) -> usize {
    let (mut commitments, mut expected) = (Vec::new(), Vec::new());
    for case @ (internal, tweak, output, odd) in cases {
        let (commitment, holds) = (Commitment::new(internal, tweak, output, odd), by_libsecp256k1(case));
        assert_eq!(commitment.as_ref().is_some_and(Commitment::holds), holds, "{case:x?}");
        assert_eq!(commitment.as_ref().is_some_and(Commitment::holds_by_lifting), holds, "{case:x?}");
        expected.extend(commitment.is_some().then_some(holds));
        commitments.extend(commitment);
    }
    assert_eq!(decide_all(&commitments).unwrap(), expected);
    expected.into_iter().filter(|&holds| holds).count()
}

/// With each parity: the true output key, the one that the odd P would give, P and T. Infinity has the x 0.
fn cases_of(key: Scalar, tweak: Scalar) -> impl Iterator<Item = Case> {
    let x = |key| public(key).map_or([0; 4], |point| point.x.to_words());
    let outputs = [key + tweak, -key + tweak, key, tweak].into_iter();
    outputs.flat_map(move |output| [false, true].map(|odd| (x(key), tweak.to_words(), x(output), odd)))
}

#[test]
fn tweaks_that_are_related_to_the_key() {
    let (mut rng, half) = (seeded(), Scalar::from_u128(2).invert());
    let keys: Vec<_> = (0..8).map(|_| even(random_scalar(&mut rng))).collect();
    // T is infinite, or shares its x or its y with P, or Q shares its x with one of them.
    let cases = keys.iter().flat_map(|&key| {
        let related = [Scalar::ZERO, key, key + key, key * half, key.times_lambda(), random_scalar(&mut rng)];
        related.into_iter().flat_map(|tweak| [tweak, -tweak]).flat_map(move |tweak| cases_of(key, tweak))
    });
    assert!(compare(cases) >= 11 * keys.len());
}

#[test]
fn tweaks_with_zero_and_extreme_digits() {
    let key = even(random_scalar(&mut seeded()));
    let powers = std::iter::successors(Some(Scalar::ONE), |&power| Some(power + power)).take(256);
    let tweaks: Vec<_> = powers.chain(edge_words(100).into_iter().map(Scalar::from_words)).collect();
    assert!(compare(tweaks.iter().flat_map(|&tweak| cases_of(key, tweak).take(2))) == tweaks.len());
}

#[test]
fn numbers_out_of_range_and_keys_off_the_curve() {
    let (mut rng, words) = (seeded(), edge_words(40));
    let mut pick = || words[rng.random_range(0..words.len())];
    let mixed: Vec<_> = (0..500).map(|index| (pick(), pick(), pick(), index % 2 == 0)).collect();
    let untweaked = words.iter().map(|&key| (key, [0; 4], key, false));
    assert!(compare(mixed.into_iter().chain(untweaked)) > 10);
}
