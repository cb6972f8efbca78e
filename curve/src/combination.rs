//! a·A + g·G, as the one triple that consensus fixes. The window widths are part of the result.

use crate::field::FieldElement;
use crate::point::{Affine, Jacobian};
use crate::scalar::{Scalar, Short};
use crate::table::{ODD_WIDTH, odd_multiple};

const POINT_WIDTH: u32 = 5;
const DIGITS: usize = 129;

/// The triple for g·G.
pub fn generate(g: Scalar) -> Jacobian {
    combine(Scalar::ZERO, &Jacobian::INFINITY, g)
}

/// The triple for a·`point` + g·G; `None` if `point` is off the curve, even for a = 0.
pub fn linear_combination(a: Scalar, point: &Jacobian, g: Scalar) -> Option<Jacobian> {
    point.is_on_curve().then(|| combine(a, point, g))
}

/// `point` must be on the curve.
///
/// The odd multiples of `point` share a denominator ζ. Treating them as affine is to work on an isomorphic curve, to
/// which the multiples of G are carried too; multiplying z by ζ at the end comes back.
pub(crate) fn combine(a: Scalar, point: &Jacobian, g: Scalar) -> Jacobian {
    // Above the highest digit there is only infinity to double, which would be all the work of a small scalar.
    let mut len = 0;
    let [g_low, g_high] =
        g.halves().map(|magnitude| digits(Short { is_negative: false, magnitude }, ODD_WIDTH, &mut len));
    let of_point = (!a.is_zero() && !point.is_infinity()).then(|| {
        let (multiples, zeta) = odd_multiples(point);
        let [k1, k2] = a.split_lambda().map(|k| digits(k, POINT_WIDTH, &mut len));
        ([(k1, multiples), (k2, multiples.map(Affine::times_lambda))], zeta)
    });
    let scale = of_point.as_ref().map(|&(_, zeta)| (zeta.square(), zeta.square() * zeta));
    let pick =
        |table: &[Affine], digit: i16| table[usize::from(digit.unsigned_abs() / 2)].negated_if(digit < 0);

    let mut sum = Jacobian::INFINITY;
    for position in (0..len.min(DIGITS)).rev() {
        sum.double_in_place();
        for (digits, multiples) in of_point.iter().flat_map(|(terms, _)| terms) {
            if digits[position] != 0 {
                sum.add_in_place(&pick(multiples, digits[position]));
            }
        }
        for (half, digit) in [g_low[position], g_high[position]].into_iter().enumerate() {
            if digit != 0 {
                let term = odd_multiple(half, digit);
                sum.add_in_place(
                    &scale.map_or(term, |(square, cube)| Affine { x: term.x * square, y: term.y * cube }),
                );
            }
        }
    }
    of_point.map_or(sum, |(_, zeta)| Jacobian { z: sum.z * zeta, ..sum })
}

/// The numerators of 1, 3, …, 15 times a finite `point` of the curve, and their common denominator.
fn odd_multiples(point: &Jacobian) -> ([Affine; 8], FieldElement) {
    let twice = point.double();
    let Affine { x, y } = point.xy().rescale(twice.z);
    let mut last = Jacobian { x, y, z: point.z };
    let (mut multiples, mut factors) = ([last.xy(); 8], [FieldElement::ONE; 8]);
    for m in 1..8 {
        (factors[m], last) = last.add_affine_with_factor(&twice.xy());
        multiples[m] = last.xy();
    }
    let mut later_factors = FieldElement::ONE;
    for m in (0..7).rev() {
        later_factors = later_factors * factors[m + 1];
        multiples[m] = multiples[m].rescale(later_factors);
    }
    (multiples, twice.z * last.z)
}

/// The non-adjacent form of this width: odd digits below 2^(width − 1) in magnitude, at least `width` places apart.
///
/// It raises `len` to above its highest digit.
fn digits(Short { is_negative, magnitude: mut rest }: Short, width: u32, len: &mut usize) -> [i16; DIGITS] {
    let (mut digits, mut position) = ([0; DIGITS], 0);
    while rest != 0 {
        let zeros = rest.trailing_zeros();
        rest >>= zeros;
        let low = (rest % (1 << width)) as i32;
        let borrows = low >> (width - 1);
        let digit = (low - (borrows << width)) as i16;
        digits[(position + zeros) as usize] = if is_negative { -digit } else { digit };
        rest = (rest >> width) + borrows as u128;
        position += zeros + width;
    }
    *len = (*len).max((position + 1).saturating_sub(width) as usize);
    digits
}
