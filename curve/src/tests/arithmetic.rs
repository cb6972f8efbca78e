//! Field and scalar arithmetic against big integers.

use num_bigint::BigUint;

use crate::field::many::{ROOTS, invert_all, square_roots};
use crate::field::portable;
use crate::limbs::reversed;
use crate::samples::{N, P, big, edge_words};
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
        for result in [x * y, FieldElement(portable::multiply(&reversed(a), &reversed(b)))] {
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
        assert_eq!([false, true].map(|negate| x.negated_if(negate)), [x, -x], "{words:x?}");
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
        for width in [2, 7, 11] {
            let sum = (0..257usize.div_ceil(width)).rev().fold(Scalar::ZERO, |sum, window| {
                let digit = x.signed_digit(window, width);
                assert!(digit.abs() <= 1 << (width - 1), "{words:x?}");
                let magnitude = digit.unsigned_abs().into();
                sum * Scalar::from_u128(1 << width) + signed(Short { is_negative: digit < 0, magnitude })
            });
            assert_eq!(sum, x, "{words:x?}");
        }
    }
}

#[test]
fn many_roots_and_inverses_match_single_ones() {
    let mut elements: Vec<_> = edge_words(400).into_iter().map(FieldElement::from_words).collect();
    for &values in elements.as_chunks::<ROOTS>().0 {
        assert_eq!(square_roots(values), values.map(FieldElement::square_root));
    }
    elements.retain(|element| !element.is_zero());
    let mut inverses = elements.clone();
    invert_all(&mut inverses, &mut elements.clone());
    assert!(elements.iter().zip(inverses).all(|(element, inverse)| element.invert() == inverse));
}

/// Powers of two and their neighbours make the most steps, and fractions of the modulus cancel early.
#[test]
fn inverses_of_sparse_numbers_and_small_fractions_are_right() {
    let (mut element, mut scalar) = (FieldElement::ONE, Scalar::ONE);
    for _ in 0..256 {
        for small in 1..8 {
            let (x, k) = (FieldElement::small(small), Scalar::from_u128(small.into()));
            for x in [element + x, element - x, x - element, element * x, element * x.invert()] {
                assert!(x.is_zero() || x * x.invert() == FieldElement::ONE, "{x:x?}");
            }
            for k in [scalar + k, scalar + -k, k + -scalar, scalar * k, scalar * k.invert()] {
                assert!(k.is_zero() || k * k.invert() == Scalar::ONE, "{k:x?}");
            }
        }
        (element, scalar) = (element + element, scalar + scalar);
    }
}
