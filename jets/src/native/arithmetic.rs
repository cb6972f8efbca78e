//! Unsigned arithmetic. None of it fails, division by zero included.

use super::logic::{Three, Two};
use crate::layout::Word;

/// Whether the exact result lies outside the word, and the result modulo 2^W.
type Wrapped<const W: u32> = (bool, Word<W>);

fn wrap<const W: u32>(exact: i128) -> Wrapped<W> {
    (exact >> W != 0, Word(exact as u64))
}

pub(crate) fn one<const W: u32>((): ()) -> Word<W> {
    Word(1)
}

pub(crate) fn full_add<const W: u32>((carry, x, y): (bool, Word<W>, Word<W>)) -> Wrapped<W> {
    wrap(i128::from(x.0) + i128::from(y.0) + i128::from(carry))
}

pub(crate) fn full_subtract<const W: u32>((borrow, x, y): (bool, Word<W>, Word<W>)) -> Wrapped<W> {
    wrap(i128::from(x.0) - i128::from(y.0) - i128::from(borrow))
}

pub(crate) fn add<const W: u32>((x, y): Two<W>) -> Wrapped<W> {
    full_add((false, x, y))
}

pub(crate) fn subtract<const W: u32>((x, y): Two<W>) -> Wrapped<W> {
    full_subtract((false, x, y))
}

pub(crate) fn full_increment<const W: u32>((carry, x): (bool, Word<W>)) -> Wrapped<W> {
    full_add((carry, x, Word(0)))
}

pub(crate) fn full_decrement<const W: u32>((borrow, x): (bool, Word<W>)) -> Wrapped<W> {
    full_subtract((borrow, x, Word(0)))
}

pub(crate) fn increment<const W: u32>(x: Word<W>) -> Wrapped<W> {
    add((x, Word(1)))
}

pub(crate) fn decrement<const W: u32>(x: Word<W>) -> Wrapped<W> {
    subtract((x, Word(1)))
}

pub(crate) fn negate<const W: u32>(x: Word<W>) -> Wrapped<W> {
    subtract((Word(0), x))
}

pub(crate) fn full_multiply<const W: u32>((x, y, u, v): (Word<W>, Word<W>, Word<W>, Word<W>)) -> Two<W> {
    let exact = u128::from(x.0) * u128::from(y.0) + u128::from(u.0) + u128::from(v.0);
    (Word((exact >> W) as u64), Word(exact as u64))
}

pub(crate) fn multiply<const W: u32>((x, y): Two<W>) -> Two<W> {
    full_multiply((x, y, Word(0), Word(0)))
}

pub(crate) fn is_zero<const W: u32>(x: Word<W>) -> bool {
    x.0 == 0
}

pub(crate) fn is_one<const W: u32>(x: Word<W>) -> bool {
    x.0 == 1
}

pub(crate) fn le<const W: u32>((x, y): Two<W>) -> bool {
    x.0 <= y.0
}

pub(crate) fn lt<const W: u32>((x, y): Two<W>) -> bool {
    x.0 < y.0
}

pub(crate) fn min<const W: u32>((x, y): Two<W>) -> Word<W> {
    Word(x.0.min(y.0))
}

pub(crate) fn max<const W: u32>((x, y): Two<W>) -> Word<W> {
    Word(x.0.max(y.0))
}

pub(crate) fn median<const W: u32>((x, y, z): Three<W>) -> Word<W> {
    max((min((x, y)), min((max((x, y)), z))))
}

pub(crate) fn divide<const W: u32>((x, y): Two<W>) -> Word<W> {
    Word(x.0.checked_div(y.0).unwrap_or(0))
}

pub(crate) fn modulo<const W: u32>((x, y): Two<W>) -> Word<W> {
    Word(x.0.checked_rem(y.0).unwrap_or(x.0))
}

pub(crate) fn div_mod<const W: u32>(operands: Two<W>) -> Two<W> {
    (divide(operands), modulo(operands))
}

pub(crate) fn divides<const W: u32>((divisor, y): Two<W>) -> bool {
    is_zero(modulo((y, divisor)))
}

/// All ones unless the divisor's top bit is set and the quotient fits.
pub(crate) fn div_mod_128_64((high, low, divisor): (u64, u64, u64)) -> (u64, u64) {
    if divisor >> 63 == 0 || high >= divisor {
        return (u64::MAX, u64::MAX);
    }
    let (x, y) = (u128::from(high) << 64 | u128::from(low), u128::from(divisor));
    ((x / y) as u64, (x % y) as u64)
}
