//! Inputs for jets: random ones, and the edges that random ones never hit.

use simval_language::JetId;

use crate::assembler::unpack;
use crate::choices::{Choices, Rng};
use crate::points;
use crate::shapes::{Shape, shape_of};
use crate::table::Table;
use crate::words::word;

/// The same as [`jet_input`], at random.
pub fn random_jet_input(jet: JetId, rng: &mut Rng) -> Vec<bool> {
    jet_input(jet, &mut Choices::random(rng))
}

/// An input for `jet` in the padded layout, with noise in its padding.
pub fn jet_input(jet: JetId, choices: &mut Choices) -> Vec<bool> {
    Table::Bitcoin.jet_input(jet, choices)
}

impl Table {
    /// See [`jet_input`].
    pub fn jet_input(self, jet: JetId, choices: &mut Choices) -> Vec<bool> {
        let table = self.jets();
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
        if takes_context
            || matches!(name, "outpoint_hash" | "annex_hash" | "asset_amount_hash" | "nonce_hash")
        {
            // Counts of blocks at which the bits, bytes or blocks pass 32 bits, the limit, and the bytes pass 64 bits.
            let edge = 1u64 << choices.pick(&[4, 4, 23, 26, 32, 55, 55, 58]);
            input[510..574].copy_from_slice(&unpack(&(edge - 10 + choices.below(12) as u64).to_be_bytes()));
        }
        input
    }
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
