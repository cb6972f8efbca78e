//! Field multiplication in plain Rust: what most machines run, and the safe twin of the kernels.

use super::modulus::WRAP;
use crate::limbs::{self, Limbs, multiply_add, split};

#[inline]
pub(crate) fn multiply(a: &Limbs, b: &Limbs) -> Limbs {
    // Each fold of the high limbs shortens the number: to 290 bits, then to 257.
    let (low, high) = split::<4>(&multiply_add::<4, 4, 8>(a, b, &[0; 4]));
    let (low, [high]) = split(&multiply_add::<1, 4, 5>(&[WRAP], &high, &low));
    let (wrapped_low, wrapped_high) = high.carrying_mul(WRAP, 0);
    let (sum, carry) = limbs::add(low, [wrapped_low, wrapped_high, 0, 0]);
    // After a carry the sum is below 2^67.
    limbs::add(sum, [u64::from(carry) * WRAP, 0, 0, 0]).0
}

#[inline(always)]
pub(crate) fn square(a: &Limbs) -> Limbs {
    multiply(a, a)
}
