//! The additions of `chords`, four at a time.

use crate::field::FieldElement;
use crate::field::lanes::Lanes;
use crate::field::many::invert_all;
use crate::point::Affine;

type Four = [[Affine; 2]; 4];

/// Does what `chords::add_pairs` does, and returns `true`, unless the points of some pair share their x. It then leaves
/// all pairs as they were. `scaled_rises` has room for each four.
#[target_feature(enable = "avx2")]
pub(crate) fn add_pairs(fours: &mut [Four], scaled_rises: &mut Vec<Lanes>) -> bool {
    let xs = |[a, b, c, d]: &Four, side: usize| Lanes::new([&a[side].x, &b[side].x, &c[side].x, &d[side].x]);
    let ys = |[a, b, c, d]: &Four, side: usize| Lanes::new([&a[side].y, &b[side].y, &c[side].y, &d[side].y]);

    scaled_rises.clear();
    let mut runs = Lanes::new([&FieldElement::ONE; 4]);
    for four in &*fours {
        scaled_rises.push(runs.times(&ys(four, 1).minus::<3>(&ys(four, 0))));
        runs = runs.times(&xs(four, 1).minus::<3>(&xs(four, 0)));
    }
    let mut products = runs.elements();
    if products.iter().any(|product| product.is_zero()) {
        return false;
    }
    invert_all(&mut products, &mut [FieldElement::ZERO; 4]);

    let mut inverse = Lanes::new(products.each_ref());
    for (four, scaled_rise) in fours.iter_mut().zip(&*scaled_rises).rev() {
        let slope = inverse.times(scaled_rise);
        let (a_x, b_x) = (xs(four, 0), xs(four, 1));
        let slope_squared = slope.square();
        inverse = inverse.times(&b_x.minus::<3>(&a_x));
        let x = slope_squared.minus::<3>(&a_x).minus::<5>(&b_x).carried();
        let rise = slope.times(&a_x.minus::<3>(&x));
        let x = x.elements();
        let y = rise.minus::<3>(&ys(four, 0)).carried().elements();
        for (lane, [sum, _]) in four.iter_mut().enumerate() {
            *sum = Affine { x: x[lane], y: y[lane] };
        }
    }
    true
}
