//! Point operations against libsecp256k1, and the exact triples that it cannot give.

use rand::Rng;
use secp256k1::XOnlyPublicKey;
use simval_platform::Digest;

use crate::samples::{LIBSECP, edge_words, public, random_scalar, seeded, words_of};
use crate::{Affine, FieldElement, Jacobian, Scalar, generate, linear_combination, swu, tweak_key};

/// Some triple for `scalar`·G.
fn triple(scalar: Scalar, rng: &mut impl Rng) -> Jacobian {
    public(scalar).map_or(Jacobian::INFINITY, Jacobian::from).rescale(FieldElement::from_words(rng.random()))
}

#[test]
fn sums_match_libsecp256k1() {
    let mut rng = seeded();
    let (k, other) = (random_scalar(&mut rng), random_scalar(&mut rng));
    let scalars = [Scalar::ZERO, Scalar::ONE, k, -k, k + k, k.times_lambda(), -k.times_lambda(), other];
    for (a, b) in scalars.into_iter().flat_map(|a| scalars.map(|b| (a, b))) {
        let (first, second) = (triple(a, &mut rng), triple(b, &mut rng));
        assert_eq!(first.add(&second).normalize(), public(a + b));
        assert_eq!(first.double().normalize(), public(a + a));
        if let Some(second) = public(b) {
            let (factor, sum) = first.add_affine_with_factor(&second);
            assert_eq!(sum.normalize(), public(a + b));
            assert!(first.is_infinity() || sum.z == first.z * factor);
        }
    }
}

#[test]
fn combinations_match_libsecp256k1() {
    let mut rng = seeded();
    let scalars: Vec<_> = edge_words(200).into_iter().map(Scalar::from_words).collect();
    for &a in &scalars {
        assert_eq!(generate(a).normalize(), public(a));
        for k in [Scalar::ZERO, Scalar::ONE, random_scalar(&mut rng)] {
            for g in [Scalar::ZERO, a, -(a * k), scalars[rng.random_range(0..scalars.len())]] {
                let sum = linear_combination(a, &triple(k, &mut rng), g).unwrap();
                assert_eq!(sum.normalize(), public(a * k + g));
                assert!(!sum.is_infinity() || (sum.x.is_zero() && sum.y.is_zero()));
            }
        }
    }
}

#[test]
fn every_entry_of_the_generator_tables_is_right() {
    for base in [Scalar::ONE, Scalar::from_words([0, 1, 0, 0])] {
        let (mut expected, step) = (Jacobian::from(public(base).unwrap()), public(base + base).unwrap());
        for odd in (1..1 << 14).step_by(2) {
            assert!(expected.is_at(generate(base * Scalar::from_u128(odd)).xy()), "{odd}");
            expected = expected.add_affine(&step);
        }
    }
}

#[test]
fn combinations_give_the_triples_that_consensus_fixes() {
    let f1 = [0x3086d221_a7d46bcd, 0xe86c90e4_9284eb15, 0x3daa8a14_71e8ca7f, 0xe893209a_45dbb031];
    let f2 = [0xe4437ed6_010e8828, 0x6f547fa9_0abfe4c4, 0x221208ac_9df506c6, 0x1571b4ae_8ac47f71];
    let ([f1, f2], base) = ([f1, f2].map(Scalar::from_words), Jacobian::from(Affine::GENERATOR));
    let z = |a, point, g| linear_combination(a, &point, g).unwrap().z.to_words();
    assert_eq!(generate(Scalar::ONE).z.to_words(), [0, 0, 0, 1]);
    assert_eq!(
        generate(-Scalar::ONE).z.to_words(),
        [0x07dbc34a_24bc01b7, 0xb39f528d_bc99e900, 0xcae33335_639bf1f9, 0x5fb10e83_63c40223]
    );
    assert_eq!(
        z(Scalar::ONE, base, Scalar::ZERO),
        [0xb1ccf234_2ab0b116, 0xf3833f1b_a9c21c26, 0xde8c3a81_41144c45, 0xa63f3941_f7ea73ce]
    );
    assert_eq!(
        z(f1, base, Scalar::ZERO),
        [0x3315f04c_0e50b5e6, 0xd816c28c_ca5852c8, 0x00ecb7c8_7dc6c363, 0x5565e42a_5b392793]
    );
    assert_eq!(
        z(f1, base.double(), f2),
        [0x0b766793_c59ff4e3, 0x62133046_25039865, 0xbe6834e3_27ccdad1, 0xc7c9de1b_0eecf503]
    );
    let off_curve = Jacobian { y: FieldElement::ONE, ..base };
    assert!(linear_combination(Scalar::ZERO, &off_curve, f1).is_none());
}

#[test]
fn tweaking_matches_libsecp256k1() {
    let tweaks = edge_words(200);
    for (key, &tweak) in edge_words(200).into_iter().zip(tweaks.iter().cycle().skip(7)) {
        let parsed = XOnlyPublicKey::from_slice(&Digest(key).to_bytes())
            .ok()
            .zip(secp256k1::Scalar::from_be_bytes(Digest(tweak).to_bytes()).ok());
        let expected = parsed.and_then(|(key, tweak)| key.add_tweak(&LIBSECP, &tweak).ok());
        assert_eq!(tweak_key(key, tweak), expected.map(|(output, _)| words_of(&output.serialize())));
    }
}

#[test]
fn swu_is_an_odd_function_onto_the_curve() {
    for t in edge_words(200).into_iter().map(FieldElement::from_words) {
        assert!(swu(t).is_on_curve() && swu(t).x != Affine::GENERATOR.x);
        assert_eq!(swu(-t), swu(t).negated_if(!t.is_zero()));
    }
}
