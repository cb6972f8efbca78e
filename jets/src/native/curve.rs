//! The field, scalar and point jets of secp256k1. Inputs are reduced as they are read, and may be off the curve.

use simval_curve::{Affine, FieldElement, Jacobian, Scalar, Word256};

/// `fe_normalize` and `scalar_normalize`: reading and writing do the work.
pub(crate) fn normalize<T>(a: T) -> T {
    a
}

pub(crate) fn negate<T: std::ops::Neg<Output = T>>(a: T) -> T {
    -a
}

pub(crate) fn add<T: std::ops::Add<Output = T>>((a, b): (T, T)) -> T {
    a + b
}

pub(crate) fn multiply<T: std::ops::Mul<Output = T>>((a, b): (T, T)) -> T {
    a * b
}

pub(crate) fn fe_square(a: FieldElement) -> FieldElement {
    a.square()
}

pub(crate) fn fe_multiply_beta(a: FieldElement) -> FieldElement {
    a.times_beta()
}

pub(crate) fn fe_invert(a: FieldElement) -> FieldElement {
    a.invert()
}

pub(crate) fn fe_square_root(a: FieldElement) -> Option<FieldElement> {
    a.square_root()
}

pub(crate) fn fe_is_zero(a: FieldElement) -> bool {
    a.is_zero()
}

pub(crate) fn fe_is_odd(a: FieldElement) -> bool {
    a.is_odd()
}

pub(crate) fn scalar_square(a: Scalar) -> Scalar {
    a.square()
}

pub(crate) fn scalar_multiply_lambda(a: Scalar) -> Scalar {
    a.times_lambda()
}

pub(crate) fn scalar_invert(a: Scalar) -> Scalar {
    a.invert()
}

pub(crate) fn scalar_is_zero(a: Scalar) -> bool {
    a.is_zero()
}

pub(crate) fn gej_infinity((): ()) -> Jacobian {
    Jacobian::INFINITY
}

pub(crate) fn gej_negate(a: Jacobian) -> Jacobian {
    a.negate()
}

pub(crate) fn ge_negate(q: Affine) -> Affine {
    q.negate()
}

pub(crate) fn gej_rescale((a, factor): (Jacobian, FieldElement)) -> Jacobian {
    a.rescale(factor)
}

pub(crate) fn gej_double(a: Jacobian) -> Jacobian {
    a.double()
}

pub(crate) fn gej_add((a, b): (Jacobian, Jacobian)) -> Jacobian {
    a.add(&b)
}

pub(crate) fn gej_ge_add((a, q): (Jacobian, Affine)) -> Jacobian {
    a.add_affine(&q)
}

pub(crate) fn gej_ge_add_ex((a, q): (Jacobian, Affine)) -> (FieldElement, Jacobian) {
    a.add_affine_with_factor(&q)
}

pub(crate) fn gej_normalize(a: Jacobian) -> Option<Affine> {
    a.normalize()
}

pub(crate) fn gej_is_infinity(a: Jacobian) -> bool {
    a.is_infinity()
}

/// Off the curve this is not a comparison of coordinates.
pub(crate) fn gej_equiv((a, b): (Jacobian, Jacobian)) -> bool {
    a.negate().add(&b).is_infinity()
}

pub(crate) fn gej_ge_equiv((a, q): (Jacobian, Affine)) -> bool {
    a.negate().add_affine(&q).is_infinity()
}

pub(crate) fn gej_x_equiv((x, a): (FieldElement, Jacobian)) -> bool {
    a.has_x(x)
}

pub(crate) fn gej_y_is_odd(a: Jacobian) -> bool {
    a.y_is_odd()
}

pub(crate) fn gej_is_on_curve(a: Jacobian) -> bool {
    a.is_on_curve()
}

pub(crate) fn ge_is_on_curve(q: Affine) -> bool {
    q.is_on_curve()
}

pub(crate) fn decompress((is_odd, x): (bool, FieldElement)) -> Option<Affine> {
    Affine::lift(is_odd, x)
}

pub(crate) fn generate(g: Scalar) -> Jacobian {
    simval_curve::generate(g)
}

pub(crate) fn scale((a, point): (Scalar, Jacobian)) -> Option<Jacobian> {
    linear_combination_1((a, point, Scalar::ZERO))
}

pub(crate) fn linear_combination_1((a, point, g): (Scalar, Jacobian, Scalar)) -> Option<Jacobian> {
    simval_curve::linear_combination(a, &point, g)
}

pub(crate) fn swu(t: FieldElement) -> Affine {
    simval_curve::swu(t)
}

pub(crate) fn hash_to_curve(key: Word256) -> Option<Affine> {
    simval_curve::hash_to_curve(key)
}
