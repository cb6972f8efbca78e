//! Unsigned integers as arrays of 64-bit limbs, the least significant first.

/// A 256-bit integer as the Bit Machine holds it: four words, the most significant first.
pub type Word256 = [u64; 4];

pub(crate) type Limbs = [u64; 4];

/// Turns words into limbs, and limbs into words.
#[inline(always)]
pub(crate) const fn reversed([a, b, c, d]: Word256) -> Limbs {
    [d, c, b, a]
}

/// The sum modulo 2^256, and whether it carried.
#[inline(always)]
pub(crate) fn add(mut a: Limbs, b: Limbs) -> (Limbs, bool) {
    let mut carry = false;
    for i in 0..4 {
        (a[i], carry) = a[i].carrying_add(b[i], carry);
    }
    (a, carry)
}

/// The difference modulo 2^256, and whether it borrowed.
#[inline(always)]
pub(crate) fn subtract(mut a: Limbs, b: Limbs) -> (Limbs, bool) {
    let mut borrow = false;
    for i in 0..4 {
        (a[i], borrow) = a[i].borrowing_sub(b[i], borrow);
    }
    (a, borrow)
}

/// `a`·`b` + `addend`, where the result has `R` = `A` + `B` limbs and the addend no more than `b`.
#[inline(always)]
pub(crate) fn multiply_add<const A: usize, const B: usize, const R: usize>(
    a: &[u64; A],
    b: &[u64; B],
    addend: &[u64; B],
) -> [u64; R] {
    const { assert!(R == A + B) };
    let mut result = [0; R];
    result[..B].copy_from_slice(addend);
    for i in 0..A {
        let mut carry = 0;
        for j in 0..B {
            (result[i + j], carry) = a[i].carrying_mul_add(b[j], carry, result[i + j]);
        }
        result[i + B] = carry;
    }
    result
}

/// The low four limbs, and the `H` above them.
#[inline(always)]
pub(crate) fn split<const H: usize>(wide: &[u64]) -> (Limbs, [u64; H]) {
    (std::array::from_fn(|i| wide[i]), std::array::from_fn(|i| wide[4 + i]))
}

/// Digit number `window` of a number, in base 2^`width`. It is at most 2^(`width` − 1) in magnitude, since a window
/// whose top bit is set borrows from the next. `width` is below 16, and the window starts within the number.
#[inline(always)]
pub(crate) fn signed_digit<const L: usize>(number: &[u64; L], window: usize, width: usize) -> i16 {
    // The window's bits, above the top bit of the window below.
    let bits = match (window * width).checked_sub(1) {
        None => number[0] << 1,
        Some(start) => {
            let next = number.get(start / 64 + 1).copied().unwrap_or(0);
            ((u128::from(next) << 64 | u128::from(number[start / 64])) >> (start % 64)) as u64
        }
    };
    let signed = (bits << (63 - width)) as i64 >> (63 - width);
    ((signed + 1) >> 1) as i16
}
