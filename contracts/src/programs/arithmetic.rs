//! Arithmetic on words of any width, from core combinators.
//!
//! W is the word type. Apart from the paper's two adders, names and types are those of the jets: a result of type
//! `2 × W` is a carry or borrow, followed by the result modulo the width.

use simval_reference::Width;

use super::logic::{and, complement, doubling, highs, low, lows, not, some};
use super::notation::{Scope, at};
use crate::Expr;
use crate::combinators::{case, drop_, iden, if_else, pair, scribe, take};

/// `2 × 2 ⊢ 2^2`, as the paper writes it.
pub fn half_adder() -> Expr {
    case(drop_(pair(scribe(false), iden())), drop_(pair(iden(), not())))
}

/// `(W × W) × 2 ⊢ 2 × W`, as the paper writes it.
pub fn full_adder(width: Width) -> Expr {
    let on_bits = pair(take(half_adder()), at("R"))
        >> (pair(at("LL"), pair(at("LR"), at("R")) >> half_adder())
            >> pair(case(at("RL"), scribe(true)), at("RR")));
    doubling(width, on_bits, |high, low| {
        pair(take(highs()), pair(take(lows()), at("R")) >> low)
            >> (pair(at("RR"), pair(at("L"), at("RL")) >> high) >> carry_high_low())
    })
}

/// From `(low, (carry, high))` to `(carry, (high, low))`.
fn carry_high_low() -> Expr {
    pair(at("RL"), pair(at("RR"), at("L")))
}

/// `2 × (W × W) ⊢ 2 × W`: c + x + y. With the carry first it can branch on it at once, and so is cheaper than
/// [`full_adder`].
pub fn full_add(width: Width) -> Expr {
    let half_adder_plus_one = case(drop_(pair(iden(), not())), drop_(pair(scribe(true), iden())));
    doubling(width, case(drop_(half_adder()), drop_(half_adder_plus_one)), |high, low| {
        pair(drop_(highs()), pair(at("L"), drop_(lows())) >> low)
            >> pair(at("RR"), pair(at("RL"), at("L")) >> high)
            >> carry_high_low()
    })
}

/// `2 × (W × W) ⊢ 2 × W`: x − y − c, which is the complement of c + x̄ + y.
pub fn full_subtract(width: Width) -> Expr {
    pair(at("L"), drop_(pair(take(complement(width)), at("R"))))
        >> full_add(width)
        >> pair(at("L"), drop_(complement(width)))
}

fn with_carry(carry: bool, operation: Expr) -> Expr {
    pair(scribe(carry), iden()) >> operation
}

/// `A ⊢ W`: the number 1.
pub fn one(width: Width) -> Expr {
    width.half().map_or_else(|| scribe(true), |half| pair(low(half), one(half)))
}

/// `W × W ⊢ 2 × W`: x + y.
pub fn add(width: Width) -> Expr {
    with_carry(false, full_add(width))
}

/// `W × W ⊢ 2 × W`: x − y.
pub fn subtract(width: Width) -> Expr {
    with_carry(false, full_subtract(width))
}

/// `2 × W ⊢ 2 × W`: x + c.
pub fn full_increment(width: Width) -> Expr {
    pair(at("L"), pair(at("R"), low(width))) >> full_add(width)
}

/// `2 × W ⊢ 2 × W`: x − c.
pub fn full_decrement(width: Width) -> Expr {
    pair(at("L"), pair(at("R"), low(width))) >> full_subtract(width)
}

/// `W ⊢ 2 × W`: x + 1.
pub fn increment(width: Width) -> Expr {
    with_carry(true, full_increment(width))
}

/// `W ⊢ 2 × W`: x − 1.
pub fn decrement(width: Width) -> Expr {
    with_carry(true, full_decrement(width))
}

/// `W ⊢ 2 × W`: −x.
pub fn negate(width: Width) -> Expr {
    pair(low(width), iden()) >> subtract(width)
}

/// `(W × W) × (W × W) ⊢ W × W`: x·y + u + v, which always fits.
pub fn full_multiply(width: Width) -> Expr {
    let on_bits = pair(take(and(Width::W1)), at("R")) >> full_add(Width::W1);
    // Long multiplication with two digits: each product of digits has room for two more digits.
    doubling(width, on_bits, |half, _| {
        let digits = |x, y, u, v| pair(pair(x, y), pair(u, v)) >> half.clone();
        let mut s = Scope::default();
        let p = s.bind(digits(s.input("LLR"), s.input("LRR"), s.input("RLR"), s.input("RRR")));
        let q = s.bind(digits(s.input("LLL"), s.input("LRR"), s.get(p, "L"), s.input("RLL")));
        let r = s.bind(digits(s.input("LLR"), s.input("LRL"), s.get(q, "R"), s.input("RRL")));
        let top = digits(s.input("LLL"), s.input("LRL"), s.get(q, "L"), s.get(r, "L"));
        s.then(pair(top, pair(s.get(r, "R"), s.get(p, "R"))))
    })
}

/// `W × W ⊢ W × W`: x·y.
pub fn multiply(width: Width) -> Expr {
    pair(iden(), pair(low(width), low(width))) >> full_multiply(width)
}

/// `W ⊢ 2`: whether x = 0.
pub fn is_zero(width: Width) -> Expr {
    some(width) >> not()
}

/// `W ⊢ 2`: whether x = 1.
pub fn is_one(width: Width) -> Expr {
    decrement(width) >> drop_(is_zero(width))
}

/// `W × W ⊢ 2`: whether x < y.
pub fn lt(width: Width) -> Expr {
    subtract(width) >> at("L")
}

/// `W × W ⊢ 2`: whether x ≤ y.
pub fn le(width: Width) -> Expr {
    with_carry(true, full_subtract(width)) >> at("L")
}

/// `W × W ⊢ W`: the smaller.
pub fn min(width: Width) -> Expr {
    if_else(le(width), at("L"), at("R"))
}

/// `W × W ⊢ W`: the larger.
pub fn max(width: Width) -> Expr {
    if_else(le(width), at("R"), at("L"))
}

/// `W × (W × W) ⊢ W`: the middle one.
pub fn median(width: Width) -> Expr {
    pair(drop_(min(width)), pair(at("L"), drop_(max(width))) >> min(width)) >> max(width)
}
