//! Inputs for the curve jets that lie on the curve and satisfy their equations. The oracle does the arithmetic.

use std::sync::LazyLock;

use bitcoin::hashes::{Hash, sha256};

use crate::assembler::{jet_code, pack, unpack};
use crate::choices::Choices;
use crate::spends::{Case, Input};
use crate::words::{FIELD, HALF_ORDER, LAMBDA, number, word};

type Bits = Vec<bool>;

/// Multiples of the generator, with their factors. Edge scalars often make them collide or cancel.
static KEYS: LazyLock<Vec<(Bits, Bits)>> = LazyLock::new(|| {
    let hashed = [b"a", b"b", b"c"].map(|seed| unpack(sha256::Hash::hash(seed).as_ref()));
    let factors = [1, 2, 3].map(small).into_iter().chain([LAMBDA, HALF_ORDER].map(number)).chain(hashed);
    factors.map(|factor| (multiple(&factor).expect("no factor is zero"), factor)).collect()
});

/// An input for the jet of this name, if it takes points.
pub(crate) fn jet_input(name: &str, choices: &mut Choices) -> Option<Bits> {
    let parts = match name {
        "gej_add" | "gej_equiv" | "gej_ge_add" | "gej_ge_add_ex" | "gej_ge_equiv" => {
            let first = affine(choices);
            let second = related(&first, choices);
            let first = jacobian(first, choices);
            vec![first, if name.starts_with("gej_ge_") { second } else { jacobian(second, choices) }]
        }
        "gej_is_on_curve" | "gej_double" | "gej_normalize" | "gej_y_is_odd" | "gej_is_infinity" => {
            vec![jacobian(affine(choices), choices)]
        }
        "gej_x_equiv" => {
            let point = affine(choices);
            vec![related(&point, choices)[..256].to_vec(), jacobian(point, choices)]
        }
        "ge_is_on_curve" => vec![affine(choices)],
        "scale" => vec![word(8, choices), jacobian(affine(choices), choices)],
        "linear_combination_1" => {
            let [a, point, g] = combination(choices);
            vec![a, jacobian(point, choices), g]
        }
        "linear_verify_1" | "point_verify_1" => {
            let [a, point, g] = combination(choices);
            let sum = call("linear_combination_1", &[&a, &point, &small(1), &g]).and_then(normalize);
            let sum = sum.unwrap_or_else(|| affine(choices));
            let compress = |point: Bits| [&point[511..], &point[..256]].concat();
            let [point, sum] =
                if name == "point_verify_1" { [point, sum].map(compress) } else { [point, sum] };
            vec![a, point, g, sum]
        }
        "bip_0340_verify" => {
            let message = word(8, choices);
            signed(&message, &message, choices)
        }
        "check_sig_verify" => {
            let message = word(9, choices);
            signed(&message, &tagged(b"Simplicity\x1fSignature", &message), choices)
        }
        _ => return None,
    };
    Some(parts.concat())
}

fn call(name: &str, input: &[&[bool]]) -> Option<Bits> {
    static CASE: LazyLock<Case> = LazyLock::new(|| Case::new([Input::pay_to_key(0)]));
    let table = simval_jets::bitcoin::jets();
    let jet = table.find(name).expect("the jet exists");
    let output_bits = table.types().size(table.arrow(jet).target).bits();
    simval_oracle::run_jet(
        &pack(&jet_code(jet)),
        &input.concat(),
        output_bits,
        (&CASE.transaction, &CASE.spent, 0),
    )
}

fn compute(name: &str, input: &[&[bool]]) -> Bits {
    call(name, input).expect("the jet never fails")
}

fn small(value: u8) -> Bits {
    unpack(&[&[0; 31][..], &[value]].concat())
}

fn normalize(jacobian: Bits) -> Option<Bits> {
    compute("gej_normalize", &[&jacobian]).strip_prefix(&[true]).map(Vec::from)
}

fn multiple(factor: &[bool]) -> Option<Bits> {
    normalize(compute("generate", &[factor]))
}

/// Mostly on the curve. Its x may be small, or unreduced.
fn affine(choices: &mut Choices) -> Bits {
    match choices.below(12) {
        1 => return word(9, choices),
        2..6 => {
            let (parity, x) = (choices.bits(1), word(8, choices));
            if let [true, point @ ..] = &compute("decompress", &[&parity, &x])[..] {
                return [&x, &point[256..]].concat();
            }
        }
        _ => {}
    }
    let point = choices.pick(&KEYS).0;
    if choices.one_in(2) { compute("ge_negate", &[&point]) } else { point }
}

/// Often `point` itself, or one that shares a coordinate with it.
fn related(point: &[bool], choices: &mut Choices) -> Bits {
    let (x, y) = point.split_at(256);
    let x = match choices.below(4) {
        0 => return affine(choices),
        1 => compute("fe_multiply_beta", &[x]),
        _ => x.to_vec(),
    };
    [x, if choices.one_in(2) { compute("fe_negate", &[y]) } else { y.to_vec() }].concat()
}

/// `point` with any z, or one of the forms of infinity.
fn jacobian(point: Bits, choices: &mut Choices) -> Bits {
    match choices.below(16) {
        0..4 => [point, small(1)].concat(),
        4 => [point, choices.pick(&[small(0), number(FIELD)])].concat(),
        5 => [small(1), small(1), small(0)].concat(),
        _ => compute("gej_rescale", &[&point, &small(1), &word(8, choices)]),
    }
}

/// The a, P and g of a·P + g·G. At times the two terms are equal, or cancel.
fn combination(choices: &mut Choices) -> [Bits; 3] {
    let a = word(8, choices);
    if !choices.one_in(6) {
        return [a, affine(choices), word(8, choices)];
    }
    let (point, factor) = choices.pick(&KEYS);
    let g = compute("scalar_multiply", &[&a, &factor]);
    [a, point, if choices.one_in(2) { compute("scalar_negate", &[&g]) } else { g }]
}

fn tagged(tag: &[u8], message: &[bool]) -> Bits {
    let tag = sha256::Hash::hash(tag).to_byte_array();
    unpack(sha256::Hash::hash(&[&tag[..], &tag, &pack(message)].concat()).as_ref())
}

/// A key, `message`, and a BIP-340 signature of `digest`. At times the nonce's point is infinite, or has an odd y.
fn signed(message: &[bool], digest: &[bool], choices: &mut Choices) -> Vec<Bits> {
    let negated_if =
        |is_odd, factor: Bits| if is_odd { compute("scalar_negate", &[&factor]) } else { factor };
    let ((key, secret), nonce) = (choices.pick(&KEYS), word(8, choices));
    let r = multiple(&nonce).unwrap_or_else(|| affine(choices));
    let (secret, nonce) = (negated_if(key[511], secret), negated_if(r[511] ^ choices.one_in(16), nonce));
    let challenge = tagged(b"BIP0340/challenge", &[&r[..256], &key[..256], digest].concat());
    let s = compute("scalar_add", &[&nonce, &compute("scalar_multiply", &[&challenge, &secret])]);
    vec![key[..256].to_vec(), message.to_vec(), r[..256].to_vec(), s]
}
