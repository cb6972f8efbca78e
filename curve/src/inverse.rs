//! Modular inversion by Pornin's form of the binary GCD, in variable time.
//!
//! A step halves a, after taking the smaller of a and b from the larger if a is odd. The steps take (a, b) from
//! (x, modulus) to (0, 1), while d·x ≡ a and e·x ≡ b stay true. Each run of 31 steps is worked out as a matrix, on the
//! 33 highest and the 31 lowest bits alone, and then applied to the whole numbers. A comparison can go wrong only where
//! the two nearly cancel, which costs a sign and no progress: each run takes at least 31 bits off their total length.

use std::hint::select_unpredictable as select;

use crate::limbs::{self, Limbs, multiply_add, split};

const STEPS: u32 = 31;

/// A signed integer in limbs of 62 bits, which is two runs. Only the last limb has a sign.
type Signed = [i64; 5];
const LIMB: u32 = 2 * STEPS;
const MASK: i64 = (1 << LIMB) - 1;

/// The row (u, v) of k steps takes (a, b) to (u·a + v·b) / 2^k, and |u| + |v| ≤ 2^k.
type Row = [i64; 2];

/// A number below 32·`modulus` that is 1/`x`, or 0 if `x` is, modulo the odd prime `modulus`. `x` must be reduced.
#[inline(always)]
pub(crate) fn invert(x: Limbs, modulus: Limbs) -> [u64; 5] {
    let low_inverse = inverse_of_odd(modulus[0]);
    let (mut numbers, mut d, mut e) = ([x, modulus], [1, 0, 0, 0, 0], [0; 5]);
    let modulus = to_signed(modulus);
    // 512 bits need at most 17 runs, which is 9 rounds. Each adds at most one modulus to |d| and |e|.
    while numbers[0].iter().any(|&limb| limb != 0) {
        let ([top, bottom], later) = (run(&mut numbers), run(&mut numbers));
        let row = |[u, v]: Row| [u * top[0] + v * bottom[0], u * top[1] + v * bottom[1]];
        (d, e) = (
            combine(row(later[0]), &d, &e, &modulus, low_inverse),
            combine(row(later[1]), &d, &e, &modulus, low_inverse),
        );
    }
    // Sixteen times the modulus makes the result positive.
    let mut carry = 0;
    let [a, b, c, d, e] = std::array::from_fn(|i| {
        let limb = carry + i128::from(e[i]) + 16 * i128::from(modulus[i]);
        carry = limb >> LIMB;
        (limb as i64 & MASK) as u64
    });
    [a | b << 62, b >> 2 | c << 60, c >> 4 | d << 58, d >> 6 | e << 56, e >> 8]
}

/// Modulo 2^64. Newton's iteration doubles the correct bits, from the three that an odd number has as its own inverse.
#[inline(always)]
fn inverse_of_odd(odd: u64) -> u64 {
    (0..5).fold(odd, |inverse, _| inverse.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(inverse))))
}

fn to_signed([a, b, c, d]: Limbs) -> Signed {
    [a, a >> 62 | b << 2, b >> 60 | c << 4, c >> 58 | d << 6, d >> 56].map(|limb| limb as i64 & MASK)
}

/// (u·`d` + v·`e`) / 2^62, with the multiple of `modulus` added that makes this exact. `low_inverse` is the inverse of
/// the modulus modulo 2^64.
#[inline(always)]
fn combine([u, v]: Row, d: &Signed, e: &Signed, modulus: &Signed, low_inverse: u64) -> Signed {
    let low = u.wrapping_mul(d[0]).wrapping_add(v.wrapping_mul(e[0]));
    let multiple = low.wrapping_mul(low_inverse as i64).wrapping_neg() & MASK;
    let product = |x: i64, y: i64| i128::from(x) * i128::from(y);
    let column = |i: usize| product(u, d[i]) + product(v, e[i]) + product(multiple, modulus[i]);
    let (mut result, mut carry) = ([0; 5], column(0) >> LIMB);
    for i in 1..5 {
        carry += column(i);
        result[i - 1] = carry as i64 & MASK;
        carry >>= LIMB;
    }
    result[4] = carry as i64;
    result
}

/// Makes 31 steps, and returns their matrix. b is odd.
#[inline(never)]
fn run(numbers: &mut [Limbs; 2]) -> [Row; 2] {
    let approximations = approximations(numbers);
    let [top, bottom] = without_swaps(approximations).unwrap_or_else(|| magnitudes(approximations));
    let ((a, top), (b, bottom)) = (apply(top, numbers), apply(bottom, numbers));
    *numbers = [a, b];
    [top, bottom]
}

/// Each number's 31 lowest bits, below the 33 bits where the longer one starts. Numbers of one limb stay as they are.
#[inline(always)]
fn approximations([a, b]: &[Limbs; 2]) -> [u64; 2] {
    let Some(top) = (1..4).rfind(|&i| a[i] | b[i] != 0) else { return [a[0], b[0]] };
    let (zeros, low) = ((a[top] | b[top]).leading_zeros(), (1 << STEPS) - 1);
    [a, b]
        .map(|number| (number[top] << zeros | number[top - 1] >> 1 >> (63 - zeros)) & !low | number[0] & low)
}

/// The rows of 31 steps, each as |u| + |v|·2^32. The signs alternate like a chessboard, so magnitudes only add.
#[inline(always)]
fn magnitudes([mut a, mut b]: [u64; 2]) -> [u64; 2] {
    let (mut top, mut bottom, mut left, mut halvings) = (1, 1 << 32, STEPS, a.trailing_zeros());
    while halvings < left {
        a >>= halvings;
        bottom <<= halvings;
        left -= halvings;
        // A branch would be a coin toss.
        let (difference, swaps) = a.overflowing_sub(b);
        halvings = difference.trailing_zeros();
        (a, b) = (select(swaps, b.wrapping_sub(a), difference), select(swaps, a, b));
        (top, bottom) = (top + bottom, select(swaps, top, bottom));
    }
    [top, bottom << left]
}

/// The same rows at once, if a is so much larger than b that no step swaps them.
///
/// The steps then take from a the one multiple of b below 2^31 that clears its low bits. For a small or sparse number
/// they would otherwise go bit by bit, and take longer than for any other.
#[inline(always)]
fn without_swaps([a, b]: [u64; 2]) -> Option<[u64; 2]> {
    (a >> (STEPS + 1) >= b).then(|| {
        let multiple = a.wrapping_mul(inverse_of_odd(b)) % (1 << STEPS);
        [1 | multiple << 32, 1 << 32 << STEPS]
    })
}

/// What a row makes of the numbers, and the row with the signs that keep that from being negative.
#[inline(always)]
fn apply(magnitudes: u64, [a, b]: &[Limbs; 2]) -> (Limbs, Row) {
    let (u, v) = (magnitudes & 0xffff_ffff, magnitudes >> 32);
    let scaled = |factor: u64, number| split::<1>(&multiply_add::<1, 4, 5>(&[factor], number, &[0; 4]));
    let ((first, [first_top]), (second, [second_top])) = (scaled(u, a), scaled(v, b));
    let ([w, x, y, z], borrow) = limbs::subtract(first, second);
    let top = first_top as i64 - second_top as i64 - i64::from(borrow);
    let join = |low: u64, high: u64| low >> STEPS | high << (64 - STEPS);
    let quotient = [join(w, x), join(x, y), join(y, z), join(z, top as u64)];
    // The complement, less −1, is the negation.
    let sign = top >> 63;
    let (magnitude, _) = limbs::subtract(quotient.map(|limb| limb ^ sign as u64), [sign as u64; 4]);
    (magnitude, [(u as i64 ^ sign) - sign, sign - (v as i64 ^ sign)])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn length(number: &Limbs) -> u32 {
        (0..4).rfind(|&i| number[i] != 0).map_or(0, |i| 64 * (i as u32 + 1) - number[i].leading_zeros())
    }

    #[test]
    fn a_run_without_swaps_has_the_rows_of_its_steps() {
        let spread = |index: u64| (index * index).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut taken = 0;
        for index in 1..20_000 {
            let b = spread(index) >> (30 + index % 34) | 1;
            // Some lie on either side of the condition's edge.
            for a in [spread(index + 7), u64::MAX, b << 32, (b << 32) - 1, (b << 32) + index] {
                if let Some(rows) = without_swaps([a, b]) {
                    assert_eq!(rows, magnitudes([a, b]), "{a:x} {b:x}");
                    taken += 1;
                }
            }
        }
        assert!(taken > 50_000, "{taken}");
    }

    /// The hard pairs agree in their top bits, now or after some steps, and differ in the bits that a run ignores.
    #[test]
    fn every_run_takes_31_bits_off_numbers_that_nearly_cancel() {
        for (bits, gap) in
            (40..250).step_by(7).flat_map(|bits| (0..bits).step_by(5).map(move |gap| (bits, gap)))
        {
            let power = |bit: usize| std::array::from_fn(|i| u64::from(i == bit / 64) << (bit % 64));
            let base = limbs::subtract(power(bits), [1, 0, 0, 0]).0;
            for (u, v) in [(1, 1), (2, 1), (1, 3), (5, 3), (21, 13)] {
                let times = |factor| split::<1>(&multiply_add::<1, 4, 5>(&[factor], &base, &[0; 4])).0;
                for a in [limbs::add(times(u), power(gap)).0, limbs::subtract(times(u), power(gap)).0] {
                    let mut numbers = [a, times(v)];
                    while numbers[0] != [0; 4] {
                        let before = numbers.iter().map(length).sum::<u32>();
                        run(&mut numbers);
                        let after = numbers.iter().map(length).sum::<u32>();
                        assert!(numbers[0] == [0; 4] || after + STEPS <= before, "{bits} {gap} {u} {v}");
                    }
                }
            }
        }
    }
}
