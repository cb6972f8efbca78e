//! The crate against plain big integers and libsecp256k1.

mod arithmetic;
mod batch;
mod points;

use num_bigint::BigUint;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use secp256k1::{All, PublicKey, Secp256k1, SecretKey};
use simval_platform::Digest;

pub(crate) use self::batch::true_checks;
use crate::limbs::reversed;
use crate::{Affine, FieldElement, Scalar, Word256};

const P: Word256 = reversed(crate::field::modulus::P);
const N: Word256 = reversed(crate::scalar::N);

static LIBSECP: std::sync::LazyLock<Secp256k1<All>> = std::sync::LazyLock::new(Secp256k1::new);

fn seeded() -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(340)
}

fn big(words: Word256) -> BigUint {
    BigUint::from_bytes_be(&Digest(words).to_bytes())
}

fn words_of(bytes: &[u8]) -> Word256 {
    Digest::from_bytes(bytes.try_into().unwrap()).0
}

fn random_scalar(rng: &mut impl Rng) -> Scalar {
    Scalar::from_words(rng.random())
}

fn secret(scalar: Scalar) -> SecretKey {
    SecretKey::from_slice(&Digest(scalar.to_words()).to_bytes()).unwrap()
}

/// `scalar`·G according to libsecp256k1, unless it is infinite.
fn public(scalar: Scalar) -> Option<Affine> {
    (!scalar.is_zero()).then(|| {
        let bytes = PublicKey::from_secret_key(&LIBSECP, &secret(scalar)).serialize_uncompressed();
        let [x, y] = [&bytes[1..33], &bytes[33..]].map(|bytes| FieldElement::from_words(words_of(bytes)));
        Affine { x, y }
    })
}

/// Numbers next to 0, 2^128, the moduli and 2^256, and mixtures of the limbs that provoke carries.
fn edge_words(mixtures: usize) -> Vec<Word256> {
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
