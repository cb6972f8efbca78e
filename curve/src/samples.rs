//! Numbers, points and checks for the tests. The points and signatures come from libsecp256k1.

use num_bigint::BigUint;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use secp256k1::{All, Keypair, Message, PublicKey, Secp256k1, SecretKey};
use simval_platform::Digest;

use crate::check::Check;
use crate::field::FieldElement;
use crate::limbs::{Word256, reversed};
use crate::point::Affine;
use crate::scalar::Scalar;

pub(crate) const P: Word256 = reversed(crate::field::modulus::P);
pub(crate) const N: Word256 = reversed(crate::scalar::N);

pub(crate) static LIBSECP: std::sync::LazyLock<Secp256k1<All>> = std::sync::LazyLock::new(Secp256k1::new);

pub(crate) fn seeded() -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(340)
}

pub(crate) fn big(words: Word256) -> BigUint {
    BigUint::from_bytes_be(&Digest(words).to_bytes())
}

pub(crate) fn words_of(bytes: &[u8]) -> Word256 {
    Digest::from_bytes(bytes.try_into().unwrap()).0
}

pub(crate) fn random_scalar(rng: &mut impl Rng) -> Scalar {
    Scalar::from_words(rng.random())
}

pub(crate) fn secret(scalar: Scalar) -> SecretKey {
    SecretKey::from_slice(&Digest(scalar.to_words()).to_bytes()).unwrap()
}

/// `scalar`·G according to libsecp256k1, unless it is infinite.
pub(crate) fn public(scalar: Scalar) -> Option<Affine> {
    (!scalar.is_zero()).then(|| {
        let bytes = PublicKey::from_secret_key(&LIBSECP, &secret(scalar)).serialize_uncompressed();
        let [x, y] = [&bytes[1..33], &bytes[33..]].map(|bytes| FieldElement::from_words(words_of(bytes)));
        Affine { x, y }
    })
}

/// Numbers next to 0, 2^128, the moduli and 2^256, and mixtures of the limbs that provoke carries.
pub(crate) fn edge_words(mixtures: usize) -> Vec<Word256> {
    let (wrap, max) = (crate::field::modulus::WRAP, u64::MAX);
    let limbs = [0, 0, 1, wrap, wrap - 1, 1 << 63, max >> 1, max - 1, max, max, P[3], N[2], N[3]];
    let mut words = Vec::new();
    for [a, b, c, d] in [[0, 0, 0, 2], [0, 0, max, max - 2], [0, 1, 0, 2], N, P, [max, max, max, max - 2]] {
        words.extend((d - 2..=d + 2).map(|d| [a, b, c, d]));
    }
    let mut rng = seeded();
    for _ in 0..mixtures {
        words.push([(); 4].map(|()| *limbs.get(rng.random_range(0..=limbs.len())).unwrap_or(&rng.random())));
    }
    words.extend((0..mixtures / 8).map(|_| rng.random::<Word256>()));
    words
}

pub(crate) fn signature(key: Scalar, message: Word256) -> Check {
    let pair = Keypair::from_secret_key(&LIBSECP, &secret(key));
    let signed = LIBSECP.sign_schnorr_no_aux_rand(&Message::from_digest(Digest(message).to_bytes()), &pair);
    let (key, bytes) = (words_of(&pair.x_only_public_key().0.serialize()), signed.serialize());
    Check::Signature { key, message, r: words_of(&bytes[..32]), s: words_of(&bytes[32..]) }
}

/// `key` or its negation, whichever has a public key with an even y.
pub(crate) fn even(key: Scalar) -> Scalar {
    key.negated_if(public(key).unwrap().y.is_odd())
}

pub(crate) fn compressed(key: Scalar) -> (bool, Word256) {
    public(key).map(|point| (point.y.is_odd(), point.x.to_words())).unwrap()
}

pub(crate) fn coordinates(key: Scalar) -> [Word256; 2] {
    public(key).map(|Affine { x, y }| [x.to_words(), y.to_words()]).unwrap()
}

pub(crate) fn commitment(key: Scalar, tweak: Scalar) -> Check {
    let (odd, output_key) = compressed(even(key) + tweak);
    Check::Commitment { internal_key: compressed(key).1, tweak: tweak.to_words(), output_key, odd }
}

pub(crate) fn linear(a: Scalar, key: Scalar, g: Scalar) -> Check {
    Check::Linear { a: a.to_words(), p: coordinates(key), g: g.to_words(), q: coordinates(a * key + g) }
}

/// True checks of the four kinds in turn.
pub(crate) fn true_checks(count: usize) -> Vec<Check> {
    let mut rng = seeded();
    let check = |index| {
        let [a, key, g] = [(); 3].map(|()| random_scalar(&mut rng));
        match index % 4 {
            0 => signature(key, a.to_words()),
            1 => commitment(key, g),
            2 => linear(a, key, g),
            _ => {
                let (p, q) = (compressed(key), compressed(a * key + g));
                Check::Compressed { a: a.to_words(), p, g: g.to_words(), q }
            }
        }
    };
    (0..count).map(check).collect()
}

/// True checks of the three kinds that come to equations.
pub(crate) fn true_equations(count: usize) -> Vec<Check> {
    let checks = true_checks(count.div_ceil(3) * 4).into_iter();
    checks.filter(|check| !matches!(check, Check::Commitment { .. })).take(count).collect()
}
