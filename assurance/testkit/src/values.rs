//! Inputs for jets: random ones, and the edges that random ones never hit.

use bitcoin::hex::FromHex;
use simval_language::{JetId, TypeId, Types};

use crate::shapes::{Shape, shape_of};
use crate::{Choices, Rng, points, unpack};

pub(crate) const FIELD: &str = "fffffffffffffffffffffffffffffffffffffffffffffffffffffffefffffc2f";
const ORDER: &str = "fffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141";
pub(crate) const LAMBDA: &str = "5363ad4cc05c30e0a5261c028812645a122e22ea20816678df02967c1b23bd72";
pub(crate) const HALF_ORDER: &str = "7fffffffffffffffffffffffffffffff5d576e7357a4501ddfe92f46681b20a1";

/// The two moduli, their halves, their distances from 2^256, and a cube root of one for each.
const LANDMARKS: [&str; 12] = [
    FIELD,
    FIELD,
    FIELD,
    ORDER,
    ORDER,
    ORDER,
    "7fffffffffffffffffffffffffffffffffffffffffffffffffffffff7ffffe18",
    HALF_ORDER,
    "00000000000000000000000000000000000000000000000000000001000003d1",
    "000000000000000000000000000000014551231950b75fc4402da1732fc9bebf",
    "7ae96a2b657c07106e64479eac3434e99cf0497512f58995c1396c28719501ee",
    LAMBDA,
];

/// Drops the padding of a value.
pub fn padded_to_compact(types: &Types, ty: TypeId, padded: &[bool]) -> Vec<bool> {
    let mut compact = Vec::new();
    shape_of(types, ty).fit(padded, types, ty, &mut compact);
    compact
}

/// The same as [`jet_input`], at random.
pub fn random_jet_input(jet: JetId, rng: &mut Rng) -> Vec<bool> {
    jet_input(jet, &mut Choices::random(rng))
}

/// An input for `jet` in the padded layout, with noise in its padding.
pub fn jet_input(jet: JetId, choices: &mut Choices) -> Vec<bool> {
    let table = simval_jets::bitcoin::jets();
    let (name, source) = (table.spec(jet).name, shape_of(table.types(), table.arrow(jet).source));
    if choices.one_in(8) {
        return value(&source, choices);
    }
    if let Some(mut input) = points::jet_input(name, choices) {
        // One number, or one bit, is made wrong.
        match (choices.below(16), choices.below(input.len() - 255)) {
            (1, at) => input[at / 256 * 256..][..256].copy_from_slice(&word(8, choices)),
            (2, _) => {
                let at = choices.below(input.len());
                input[at] ^= true;
            }
            _ => {}
        }
        return input;
    }
    let mut input = value(&source, choices);
    let takes_context = name.starts_with("sha_256_ctx_8_") && !input.is_empty();
    if takes_context || matches!(name, "outpoint_hash" | "annex_hash") {
        // Counts of blocks at which the bits, bytes or blocks pass 32 bits, the limit, and the bytes pass 64 bits.
        let edge = 1u64 << choices.pick(&[4, 4, 23, 26, 32, 55, 55, 58]);
        input[510..574].copy_from_slice(&unpack(&(edge - 10 + choices.below(12) as u64).to_be_bytes()));
    }
    input
}

/// A value in the padded layout.
pub(crate) fn value(shape: &Shape, choices: &mut Choices) -> Vec<bool> {
    match shape {
        Shape::Unit => vec![],
        &Shape::Word(log) => word(log, choices),
        Shape::Sum(a, b) => {
            let is_right = choices.one_in(2);
            let payload = value(if is_right { b } else { a }, choices);
            let noise = unpack(&[choices.byte()]).into_iter().cycle().take(shape.size() - 1 - payload.len());
            [is_right].into_iter().chain(noise).chain(payload).collect()
        }
        Shape::Product(a, b) => [value(a, choices), value(b, choices)].concat(),
    }
}

pub(crate) fn number(hex: &str) -> Vec<bool> {
    unpack(&Vec::from_hex(hex).expect("it is hex"))
}

/// A word of 2^`log` bits.
pub(crate) fn word(log: u8, choices: &mut Choices) -> Vec<bool> {
    let size = 1 << log;
    match (log, choices.below(16)) {
        // Two operands that are equal or add up to all ones, or miss that by one.
        (1.., 0..2) => {
            let (first, [inverts, misses]) =
                (word(log - 1, choices), [2, 3].map(|odds| choices.one_in(odds)));
            let mut both: Vec<_> =
                first.iter().copied().chain(first.iter().map(|bit| bit ^ inverts)).collect();
            both[size - 1] ^= misses;
            both
        }
        (9.., _) | (1.., 2..4) | (4..8, 4) => [word(log - 1, choices), word(log - 1, choices)].concat(),
        (8, 4..7) => {
            let mut bytes = <[u8; 32]>::from_hex(choices.pick(&LANDMARKS)).expect("it is hex");
            bytes[31] = bytes[31] - 2 + choices.below(7) as u8;
            unpack(&bytes)
        }
        (5, 5) => unpack(&(499_999_999 + choices.below(3) as u32).to_be_bytes()),
        // Near zero, and near the maximum.
        (_, 7..11) => {
            let (fill, free) = (choices.one_in(3), size.min(choices.pick(&[0, 1, 2, 2, 3, 8])));
            [vec![fill; size - free], choices.bits(free)].concat()
        }
        // A power of two, or one less, or the complement of either.
        (_, 11) => {
            let (place, [fills, inverts]) = (choices.below(size), [2, 3].map(|odds| choices.one_in(odds)));
            (0..size).map(|bit| (bit == place || fills && bit > place) ^ inverts).collect()
        }
        _ => choices.bits(size),
    }
}
