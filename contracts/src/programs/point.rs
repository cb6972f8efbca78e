//! Points of secp256k1, over the field jets.
//!
//! GE is an affine point `(x, y)`. GEJ is a Jacobian point `((X, Y), Z)`, which stands for `(X/Z², Y/Z³)` and is
//! infinite if Z is 0. All but [`scale`] give the very triple that the jet of their kind does, off the curve too.

use simval_reference::Width;

use super::logic::doubling;
use super::notation::{Scope, apply, at, if_some, jet};
use crate::Expr;
use crate::combinators::{case, constant, drop_, iden, if_else, injl, injr, pair, take, unit};

/// 3/2 in the field, which is (p + 3)/2, in two halves.
const THREE_HALVES: [u128; 2] = [u128::MAX >> 1, 0xffffffff_ffffffff_ffffffff_7ffffe19];

fn sum(x: Expr, y: Expr) -> Expr {
    apply("fe_add", x, y)
}

fn difference(x: Expr, y: Expr) -> Expr {
    sum(x, y >> jet("fe_negate"))
}

fn product(x: Expr, y: Expr) -> Expr {
    apply("fe_multiply", x, y)
}

fn square(x: Expr) -> Expr {
    x >> jet("fe_square")
}

fn cube(x: Expr) -> Expr {
    x >> product(iden(), square(iden()))
}

fn is_zero(x: Expr) -> Expr {
    x >> jet("fe_is_zero")
}

fn reduced(x: Expr) -> Expr {
    x >> jet("fe_normalize")
}

/// `A ⊢ 2^256`: a small number.
fn small(number: u128) -> Expr {
    pair(constant(0u64) >> pair(iden(), iden()), constant(number))
}

fn triple(x: Expr, y: Expr, z: Expr) -> Expr {
    pair(pair(x, y), z)
}

fn reduced_triple() -> Expr {
    triple(reduced(at("LL")), reduced(at("LR")), reduced(at("R")))
}

/// `2^256 ⊢ 2^256`: x³ + 7.
fn curve_equation() -> Expr {
    sum(cube(iden()), small(7))
}

/// `A ⊢ GEJ`: the triple of zeros.
pub fn infinity() -> Expr {
    small(0) >> triple(iden(), iden(), iden())
}

/// `GE ⊢ GEJ`.
pub fn from_affine() -> Expr {
    pair(iden(), small(1))
}

/// `GEJ ⊢ 1 + GE`: the affine point, unless it is infinite.
pub fn normalize() -> Expr {
    let mut s = Scope::default();
    let inverse = s.bind(s.input("R") >> jet("fe_invert"));
    let x = product(s.input("LL"), square(s.get(inverse, "")));
    let y = product(s.input("LR"), cube(s.get(inverse, "")));
    if_else(is_zero(at("R")), injl(unit()), injr(s.then(pair(x, y))))
}

/// `GE ⊢ 2`: whether y² = x³ + 7.
pub fn is_on_curve() -> Expr {
    is_zero(difference(square(at("R")), take(curve_equation())))
}

/// `2 × 2^256 ⊢ 1 + GE`: from whether y is odd, and x, to the point if there is one.
pub fn decompress() -> Expr {
    let has_parity = apply("eq_1", take(jet("fe_is_odd")), at("RL"));
    let y = if_else(has_parity, at("L"), take(jet("fe_negate")));
    if_some(drop_(curve_equation()) >> jet("fe_square_root"), injr(pair(reduced(at("RR")), y)), injl(unit()))
}

/// `GEJ ⊢ GEJ`: −A.
pub fn negate() -> Expr {
    triple(reduced(at("LL")), at("LR") >> jet("fe_negate"), reduced(at("R")))
}

/// `GEJ ⊢ GEJ`: 2·A. It specifies the jet `gej_double`.
pub fn double() -> Expr {
    let mut s = Scope::default();
    let slope =
        s.bind(product(square(s.input("LL")), pair(constant(THREE_HALVES[0]), constant(THREE_HALVES[1]))));
    let yy = s.bind(square(s.input("LR")));
    let xyy = s.bind(product(s.input("LL"), s.get(yy, "")));
    let x = s.bind(difference(square(s.get(slope, "")), sum(s.get(xyy, ""), s.get(xyy, ""))));
    let y = difference(
        product(s.get(slope, ""), difference(s.get(xyy, ""), s.get(x, ""))),
        square(s.get(yy, "")),
    );
    let z = product(s.input("LR"), s.input("R"));
    if_else(is_zero(at("R")), infinity(), s.then(triple(s.get(x, ""), y, z)))
}

/// `GEJ × GEJ ⊢ GEJ`: A + B. It specifies the jet `gej_add`.
pub fn add() -> Expr {
    // Both points over the denominator Z₁·Z₂: A is at (u, v), and B is (dx, dy) further on.
    let mut s = Scope::default();
    let u = s.bind(product(s.input("LLL"), square(s.input("RR"))));
    let v = s.bind(product(s.input("LLR"), cube(s.input("RR"))));
    let dx = s.bind(difference(product(s.input("RLL"), square(s.input("LR"))), s.get(u, "")));
    let dy = s.bind(difference(product(s.input("RLR"), cube(s.input("LR"))), s.get(v, "")));
    let chord = {
        let mut inner = Scope::default();
        let dx3 = inner.bind(cube(s.get(dx, "")));
        let udx2 = inner.bind(inner.input("") >> product(s.get(u, ""), square(s.get(dx, ""))));
        let both = sum(inner.get(dx3, ""), sum(inner.get(udx2, ""), inner.get(udx2, "")));
        let x = inner.bind(difference(inner.input("") >> square(s.get(dy, "")), both));
        let outer = |expr| inner.input("") >> expr;
        let rise = product(outer(s.get(dy, "")), difference(inner.get(udx2, ""), inner.get(x, "")));
        let y = difference(rise, product(outer(s.get(v, "")), inner.get(dx3, "")));
        let z = outer(product(product(s.input("LR"), s.input("RR")), s.get(dx, "")));
        inner.then(triple(inner.get(x, ""), y, z))
    };
    let same_x = if_else(is_zero(s.get(dy, "")), s.input("L") >> double(), infinity());
    let finite = s.then(if_else(is_zero(s.get(dx, "")), same_x, chord));
    if_else(
        is_zero(at("LR")),
        drop_(reduced_triple()),
        if_else(is_zero(at("RR")), take(reduced_triple()), finite),
    )
}

/// `2^256 × GEJ ⊢ GEJ`: k·A, by doubling and adding over the jets `gej_double` and `gej_add`.
///
/// The point is that of the jet `scale`, but not the triple.
pub fn scale() -> Expr {
    // From some bits of k, and the pair of A and the result so far, to the next such pair.
    let doubled = || at("R") >> jet("gej_double");
    let step = |result| drop_(pair(at("L"), result));
    let on_bit = case(step(doubled()), step(apply("gej_add", doubled(), at("L"))));
    let on_word =
        doubling(Width::W256, on_bit, |high, low| pair(at("LR"), pair(at("LL"), at("R")) >> high) >> low);
    pair(at("L"), pair(at("R"), infinity())) >> on_word >> at("R")
}
