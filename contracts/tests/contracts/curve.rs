//! Point operations and signature checks against the `secp256k1` crate.

use bitcoin::secp256k1::constants::{CURVE_ORDER, FIELD_SIZE};
use bitcoin::secp256k1::{
    Keypair, Message, Parity, PublicKey, Scalar, Secp256k1, SecretKey, XOnlyPublicKey, ecdsa, schnorr,
};
use rand::Rng as _;
use simval_contracts::combinators::{drop_, iden, pair, take};
use simval_contracts::programs::{point, signature};
use simval_contracts::reference::Jet;
use simval_contracts::{Expr, Value};
use simval_testkit::{Rng, rng};

use crate::random::random_input;
use crate::{eval, known, term};

fn secret(rng: &mut Rng) -> SecretKey {
    SecretKey::from_slice(&rng.random::<[u8; 32]>()).unwrap()
}

fn affine(point: PublicKey) -> Value {
    <[u8; 64]>::try_from(&point.serialize_uncompressed()[1..]).unwrap().into()
}

fn compressed(point: PublicKey) -> Value {
    let (x, parity) = point.x_only_public_key();
    (parity == Parity::Odd, x.serialize()).into()
}

#[test]
fn point_operations_give_the_points_of_libsecp256k1() {
    let (secp, rng) = (Secp256k1::new(), &mut rng(4));
    let rescaled = term(&(pair(take(point::from_affine()), drop_(iden())) >> known("gej_rescale")));
    let [add, double, negate, scale] = [point::add(), point::double(), point::negate(), point::scale()]
        .map(|expr| term(&(expr >> point::normalize())));
    let [decompress, is_on_curve] = [point::decompress(), point::is_on_curve()].map(|expr| term(&expr));
    let (infinity, none) = (eval(&term(&point::infinity()), ()), Value::from(None::<()>));
    for _ in 0..8 {
        let ([p, q], k) = ([(); 2].map(|()| secret(rng).public_key(&secp)), secret(rng));
        let mut jacobian = |point| eval(&rescaled, (affine(point), rng.random::<[u8; 32]>()));
        let some = |point| Value::from(Some(affine(point)));
        assert_eq!(eval(&add, (jacobian(p), jacobian(q))), some(p.combine(&q).unwrap()));
        assert_eq!(eval(&add, (jacobian(p), jacobian(p))), some(p.combine(&p).unwrap()));
        assert_eq!(eval(&add, (jacobian(p), jacobian(p.negate(&secp)))), none);
        assert_eq!(eval(&add, (infinity.clone(), jacobian(p))), some(p));
        assert_eq!(eval(&add, (jacobian(p), infinity.clone())), some(p));
        assert_eq!(eval(&double, jacobian(p)), some(p.combine(&p).unwrap()));
        assert_eq!(eval(&negate, jacobian(p)), some(p.negate(&secp)));
        assert_eq!(
            eval(&scale, (k.secret_bytes(), jacobian(p))),
            some(p.mul_tweak(&secp, &Scalar::from(k)).unwrap())
        );
        assert_eq!(eval(&scale, (CURVE_ORDER, jacobian(p))), none);
        assert_eq!(eval(&decompress, compressed(p)), some(p));
        assert_eq!(eval(&is_on_curve, affine(p)), Value::from(true));
    }
}

#[test]
fn point_operations_give_the_triples_of_their_jets() {
    let rng = &mut rng(5);
    let twins: [(&str, Expr); 5] = [
        ("gej_infinity", point::infinity()),
        ("gej_negate", point::negate()),
        ("gej_normalize", point::normalize()),
        ("ge_is_on_curve", point::is_on_curve()),
        ("decompress", point::decompress()),
    ];
    for (name, expr) in twins {
        let (jet, native, specified) = (Jet::named(name).unwrap(), term(&known(name)), term(&expr));
        for _ in 0..100 {
            let input = random_input(jet, rng);
            assert_eq!(eval(&specified, input.clone()), eval(&native, input), "{name}");
        }
    }
}

/// The claim `[r, s, x, message]` itself, and then with each part damaged or out of range.
fn variations(rng: &mut Rng, claim: [[u8; 32]; 4]) -> Vec<[[u8; 32]; 4]> {
    let mut all = vec![claim];
    for part in 0..4 {
        let mut flipped = claim[part];
        flipped[rng.random_range(0..32)] ^= 1 << rng.random_range(0..8);
        let negated = SecretKey::from_slice(&claim[part]).unwrap().negate().secret_bytes();
        for other in [flipped, negated, [0; 32], [0xff; 32], CURVE_ORDER, FIELD_SIZE] {
            all.push(std::array::from_fn(|index| if index == part { other } else { claim[index] }));
        }
    }
    all
}

fn halves(signature: [u8; 64]) -> [[u8; 32]; 2] {
    signature.as_chunks().0.try_into().unwrap()
}

#[test]
fn schnorr_agrees_with_libsecp256k1() {
    let (secp, rng, check) = (Secp256k1::new(), &mut rng(6), term(&signature::check_schnorr()));
    for _ in 0..8 {
        let (keypair, message) = (Keypair::from_secret_key(&secp, &secret(rng)), rng.random());
        let [r, s] =
            halves(secp.sign_schnorr_no_aux_rand(&Message::from_digest(message), &keypair).serialize());
        let claims = variations(rng, [r, s, keypair.x_only_public_key().0.serialize(), message]);
        for (index, [r, s, x, message]) in claims.into_iter().enumerate() {
            let signature = schnorr::Signature::from_slice(&[r, s].concat()).unwrap();
            let holds = XOnlyPublicKey::from_slice(&x).is_ok_and(|key| {
                secp.verify_schnorr(&signature, &Message::from_digest(message), &key).is_ok()
            });
            assert_eq!((eval(&check, ((r, s), (x, message))), holds), (holds.into(), index == 0));
        }
    }
}

#[test]
fn ecdsa_agrees_with_libsecp256k1() {
    let (secp, rng, check) = (Secp256k1::new(), &mut rng(7), term(&signature::check_ecdsa()));
    for round in 0..8 {
        // A digest is reduced, so the first two sign one that is 0.
        let (secret, digest) = (secret(rng), [[0; 32], CURVE_ORDER, rng.random()][round.min(2)]);
        let [r, s] = halves(secp.sign_ecdsa(&Message::from_digest(digest), &secret).serialize_compact());
        let (x, parity) = secret.x_only_public_key(&secp);
        let mut claims = variations(rng, [r, s, x.serialize(), if round < 2 { [1; 32] } else { digest }]);
        claims[0][3] = digest;
        for (index, [r, s, x, digest]) in claims.into_iter().enumerate() {
            for odd in [false, true] {
                let key = PublicKey::from_slice(&[&[2 + u8::from(odd)], &x[..]].concat()).ok();
                let holds = key.zip(ecdsa::Signature::from_compact(&[r, s].concat()).ok()).is_some_and(
                    |(key, signature)| {
                        secp.verify_ecdsa(&Message::from_digest(digest), &signature, &key).is_ok()
                    },
                );
                assert_eq!(eval(&check, ((r, s), ((odd, x), digest))), Value::from(holds));
                assert!(holds || index > 0 || odd != (parity == Parity::Odd));
            }
        }
    }
}
