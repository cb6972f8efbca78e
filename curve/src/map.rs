//! Maps from field elements and hashes onto the curve.

use simval_platform::Digest;

use crate::field::FieldElement;
use crate::limbs::Word256;
use crate::point::{Affine, Jacobian, curve_equation};

/// A square root of −3.
const SIGMA: FieldElement = FieldElement::from_words([
    0x0a2d2ba9_3507f1df,
    0x233770c2_a797962c,
    0xc61f6d15_da14ecd4,
    0x7d8d27ae_1cd5f852,
]);

/// The Shallue–van de Woestijne map. The root is negated for an odd `t`, not given its parity.
pub fn swu(t: FieldElement) -> Affine {
    let one = FieldElement::ONE;
    let t_squared = t.square();
    let v = t_squared + FieldElement::small(8);
    let x1 = (SIGMA - one).half() - SIGMA * t_squared * v.invert();
    let with_x = |x: FieldElement| curve_equation(x).square_root().map(|y| Affine { x, y });
    let point = with_x(x1)
        .or_else(|| with_x(-one - x1))
        .or_else(|| with_x(one - v.square() * (FieldElement::small(3) * t_squared).invert()));
    // One of the three candidates always has a root.
    point.unwrap_or(Affine::GENERATOR).negated_if(t.is_odd())
}

/// The sum of two mapped hashes of `key`, or (0, 0) if that is infinite; `None` if a hash is not below p.
pub fn hash_to_curve(key: Word256) -> Option<Affine> {
    let mapped = |prefix: &[u8; 16]| {
        let prefix = u128::from_be_bytes(*prefix);
        let hash = Digest::of_bits(
            &[(prefix >> 64) as u64, prefix as u64, key[0], key[1], key[2], key[3]],
            128 + 256,
        );
        FieldElement::from_canonical(hash.0).map(swu)
    };
    let sum = Jacobian::from(mapped(b"1st generation: ")?).add_affine(&mapped(b"2nd generation: ")?);
    Some(sum.normalize().unwrap_or(Jacobian::INFINITY.xy()))
}
