//! Bit logic on words of any width, from core combinators. W is the word type, and names are those of the jets.

use simval_reference::Width;

use super::notation::at;
use crate::Expr;
use crate::combinators::{case, drop_, iden, pair, scribe, take, unit};

/// `2 ⊢ 2`, as the paper writes it.
pub fn not() -> Expr {
    pair(iden(), unit()) >> case(scribe(true), scribe(false))
}

/// Builds an operation on words from that on bits, doubling the width with `widen`. Both halves use one node.
pub(super) fn doubling(width: Width, on_bits: Expr, widen: impl Fn(Expr, Expr) -> Expr) -> Expr {
    (0..width.bits().ilog2()).fold(on_bits, |half, _| widen(half.clone(), half))
}

/// From two words, the pair of their high halves.
pub(super) fn highs() -> Expr {
    pair(at("LL"), at("RL"))
}

/// From two words, the pair of their low halves.
pub(super) fn lows() -> Expr {
    pair(at("LR"), at("RR"))
}

fn on_each_half(high: Expr, low: Expr) -> Expr {
    pair(take(high), drop_(low))
}

fn on_halves_of_two(high: Expr, low: Expr) -> Expr {
    pair(highs() >> high, lows() >> low)
}

fn on_halves_of_three(high: Expr, low: Expr) -> Expr {
    pair(pair(at("LL"), drop_(highs())) >> high, pair(at("LR"), drop_(lows())) >> low)
}

/// `A ⊢ W`: all zeros. [`scribe`] writes any other constant.
pub fn low(width: Width) -> Expr {
    doubling(width, scribe(false), pair)
}

/// `A ⊢ W`: all ones.
pub fn high(width: Width) -> Expr {
    doubling(width, scribe(true), pair)
}

/// `W ⊢ W`: every bit inverted.
pub fn complement(width: Width) -> Expr {
    doubling(width, not(), on_each_half)
}

/// `W × W ⊢ W`.
pub fn and(width: Width) -> Expr {
    doubling(width, case(scribe(false), at("R")), on_halves_of_two)
}

/// `W × W ⊢ W`.
pub fn or(width: Width) -> Expr {
    doubling(width, case(at("R"), scribe(true)), on_halves_of_two)
}

/// `W × W ⊢ W`.
pub fn xor(width: Width) -> Expr {
    doubling(width, case(at("R"), drop_(not())), on_halves_of_two)
}

/// `W × (W × W) ⊢ W`: the exclusive or of three words.
pub fn xor_xor(width: Width) -> Expr {
    doubling(width, case(drop_(xor(Width::W1)), drop_(eq(Width::W1))), on_halves_of_three)
}

/// `W × (W × W) ⊢ W`: in each position, the bit that at least two words have.
pub fn maj(width: Width) -> Expr {
    doubling(width, case(drop_(and(Width::W1)), drop_(or(Width::W1))), on_halves_of_three)
}

/// `W × (W × W) ⊢ W`: the second word's bit where the first has 1, and the third's where it has 0.
pub fn ch(width: Width) -> Expr {
    doubling(width, case(at("RR"), at("RL")), on_halves_of_three)
}

/// `W ⊢ 2`: whether any bit is 1.
pub fn some(width: Width) -> Expr {
    doubling(width, iden(), |high, low| on_each_half(high, low) >> or(Width::W1))
}

/// `W ⊢ 2`: whether every bit is 1.
pub fn all(width: Width) -> Expr {
    doubling(width, iden(), |high, low| on_each_half(high, low) >> and(Width::W1))
}

/// `W × W ⊢ 2`: whether the words are equal.
pub fn eq(width: Width) -> Expr {
    doubling(width, case(drop_(not()), at("R")), |high, low| on_halves_of_two(high, low) >> and(Width::W1))
}
