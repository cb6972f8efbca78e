//! Words at the edges that random ones never hit.

use bitcoin::hex::FromHex;

use crate::assembler::unpack;
use crate::choices::Choices;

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
