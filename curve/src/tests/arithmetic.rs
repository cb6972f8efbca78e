//! Field and scalar arithmetic against big integers.

use num_bigint::BigUint;

use super::{N, P, big, edge_words};
use crate::field::element::multiply_portably;
use crate::limbs::reversed;
use crate::scalar::Short;
use crate::{FieldElement, Scalar};

#[test]
fn binary_operations_match_big_integers() {
    let (p, n, words) = (big(P), big(N), edge_words(300));
    for (&a, &b) in words.iter().flat_map(|a| words.iter().map(move |b| (a, b))) {
        let (sum, product) = (big(a) + big(b), big(a) * big(b));
        let [x, y] = [a, b].map(FieldElement::from_words);
        assert_eq!(big((x + y).to_words()), &sum % &p, "{a:x?} {b:x?}");
        assert_eq!(big((x - y).to_words()), (big(a) + &p + &p - big(b)) % &p, "{a:x?} {b:x?}");
        assert_eq!(x == y, big(a) % &p == big(b) % &p, "{a:x?} {b:x?}");
        // The operator takes the kernel where the CPU has one.
        for result in [x * y, FieldElement(multiply_portably(&reversed(a), &reversed(b)))] {
            assert_eq!(big(result.to_words()), &product % &p, "{a:x?} {b:x?}");
        }
        let [x, y] = [a, b].map(Scalar::from_words);
        assert_eq!(big((x + y).to_words()), &sum % &n, "{a:x?} {b:x?}");
        assert_eq!(big((x * y).to_words()), &product % &n, "{a:x?} {b:x?}");
    }
}

#[test]
fn unary_field_operations_match_big_integers() {
    let p = big(P);
    for words in edge_words(2000) {
        let (x, value) = (FieldElement::from_words(words), big(words) % &p);
        assert_eq!(big(x.to_words()), value);
        assert_eq!((x.is_zero(), x.is_odd()), (value == BigUint::ZERO, value.bit(0)), "{words:x?}");
        assert_eq!(FieldElement::from_canonical(words).is_some(), big(words) < p, "{words:x?}");
        assert_eq!(big((-x).to_words()), (&p - &value) % &p, "{words:x?}");
        assert_eq!(big(x.square().to_words()), &value * &value % &p, "{words:x?}");
        assert_eq!(big(x.half().to_words()) * 2u8 % &p, value, "{words:x?}");
        assert_eq!(big(x.invert().to_words()), value.modinv(&p).unwrap_or_default(), "{words:x?}");
        let root = Some(value.modpow(&((&p + 1u8) / 4u8), &p)).filter(|root| root * root % &p == value);
        assert_eq!(x.square_root().map(|root| big(root.to_words())), root, "{words:x?}");
    }
}

#[test]
fn unary_scalar_operations_match_big_integers() {
    let n = big(N);
    let signed = |short: Short| Scalar::from_u128(short.magnitude).negated_if(short.is_negative);
    for words in edge_words(2000) {
        let (x, value) = (Scalar::from_words(words), big(words) % &n);
        assert_eq!(big(x.to_words()), value);
        assert_eq!(Scalar::from_canonical(words).is_some(), big(words) < n, "{words:x?}");
        assert_eq!(big((-x).to_words()), (&n - &value) % &n, "{words:x?}");
        assert_eq!(big(x.invert().to_words()), value.modinv(&n).unwrap_or_default(), "{words:x?}");
        let is_short = value.bits().min((&n - &value).bits()) <= 128;
        assert_eq!(x.as_short().map(signed), is_short.then_some(x), "{words:x?}");
        let [k1, k2] = x.split_lambda().map(signed);
        assert_eq!(k1 + k2.times_lambda(), x, "{words:x?}");
    }
}
