//! Modular inversion by the division steps of Bernstein and Yang, in variable time.
//!
//! The steps take (f, g) from (modulus, x) to (±1, 0), while d·x ≡ f and e·x ≡ g stay true. Each run of 62 steps
//! depends only on the low limbs, so it is worked out there, as a matrix, and then applied to the whole numbers.

use crate::limbs::Limbs;

const STEPS: u32 = 62;
const MASK: i64 = (1 << STEPS) - 1;

/// A signed integer in limbs of 62 bits. Only the last limb has a sign.
type Signed = [i64; 5];

/// The row (u, v) takes (f, g) to (u·f + v·g) / 2^62, and |u| + |v| ≤ 2^62.
type Row = [i64; 2];

/// A number below 32·`modulus` that is 1/`x`, or 0 if `x` is, modulo the odd prime `modulus`. `x` must be reduced.
pub(crate) fn invert(x: Limbs, modulus: Limbs) -> [u64; 5] {
    // Newton's iteration doubles the correct bits, from the three that an odd number has as its own inverse.
    let low_inverse = (0..5).fold(modulus[0], |inverse, _| {
        inverse.wrapping_mul(2u64.wrapping_sub(modulus[0].wrapping_mul(inverse)))
    });
    let modulus = to_signed(modulus);
    let (mut f, mut g, mut d, mut e) = (modulus, to_signed(x), [0; 5], [1, 0, 0, 0, 0]);
    let mut delta = 1;
    // 256-bit numbers need at most 741 steps, which is 12 rounds. Each adds at most one modulus to |d| and |e|.
    while g != [0; 5] {
        let [top, bottom] = division_steps(&mut delta, f[0], g[0]);
        (f, g) = (combine(top, &f, &g, 0, &modulus), combine(bottom, &f, &g, 0, &modulus));
        let modular = |row @ [u, v]: Row| {
            let low = u.wrapping_mul(d[0]).wrapping_add(v.wrapping_mul(e[0]));
            combine(row, &d, &e, low.wrapping_mul(low_inverse as i64).wrapping_neg() & MASK, &modulus)
        };
        (d, e) = (modular(top), modular(bottom));
    }
    let sign = if f[4] < 0 { -1 } else { 1 };
    // Sixteen times the modulus makes the result positive.
    let mut carry = 0;
    let [a, b, c, d, e] = std::array::from_fn(|i| {
        let limb = carry + i128::from(sign * d[i]) + 16 * i128::from(modulus[i]);
        carry = limb >> STEPS;
        (limb as i64 & MASK) as u64
    });
    [a | b << 62, b >> 2 | c << 60, c >> 4 | d << 58, d >> 6 | e << 56, e >> 8]
}

fn to_signed([a, b, c, d]: Limbs) -> Signed {
    [a, a >> 62 | b << 2, b >> 60 | c << 4, c >> 58 | d << 6, d >> 56].map(|limb| limb as i64 & MASK)
}

/// (u·`a` + v·`b` + `multiple`·`modulus`) / 2^62, which must be exact.
#[inline(always)]
fn combine([u, v]: Row, a: &Signed, b: &Signed, multiple: i64, modulus: &Signed) -> Signed {
    let product = |x: i64, y: i64| i128::from(x) * i128::from(y);
    let column = |i: usize| product(u, a[i]) + product(v, b[i]) + product(multiple, modulus[i]);
    let (mut result, mut carry) = ([0; 5], column(0) >> STEPS);
    for i in 1..5 {
        carry += column(i);
        result[i - 1] = carry as i64 & MASK;
        carry >>= STEPS;
    }
    result[4] = carry as i64;
    result
}

/// The matrix of the next 62 steps. `f` is odd.
#[inline(always)]
fn division_steps(delta: &mut i64, mut f: i64, mut g: i64) -> [Row; 2] {
    let (mut top, mut bottom, mut left) = ([1i64, 0], [0i64, 1], STEPS);
    loop {
        let halvings = (g | 1 << left).trailing_zeros();
        g >>= halvings;
        top = top.map(|entry| entry << halvings);
        *delta += i64::from(halvings);
        left -= halvings;
        if left == 0 {
            return [top, bottom];
        }
        if *delta > 0 {
            (*delta, f, g, top, bottom) = (-*delta, g, f.wrapping_neg(), bottom, top.map(|entry| -entry));
        }
        // The next 1 − delta steps swap nothing, so one multiple of f clears that many bits of g, up to six.
        let bits = (1 - *delta).min(left.into()).min(6);
        let minus_inverse = f.wrapping_mul(f.wrapping_mul(f).wrapping_sub(2));
        let multiple = g.wrapping_mul(minus_inverse) & ((1 << bits) - 1);
        g = g.wrapping_add(multiple.wrapping_mul(f));
        bottom = [bottom[0] + multiple * top[0], bottom[1] + multiple * top[1]];
    }
}
