//! Many additions in affine coordinates, which share one inversion and so take six multiplications each.

use crate::field::FieldElement;
use crate::point::Affine;

/// Replaces the first point of each pair by the pair's sum. All must be on the curve. An infinite sum gets y = 0, which
/// no point of the curve has. `scratch` has an element for each pair.
pub(crate) fn add_pairs(pairs: &mut [[Affine; 2]], scratch: &mut [FieldElement]) {
    // Each rise is multiplied by the earlier runs. The inverse of all runs up to its own then makes it the slope.
    let mut runs = FieldElement::ONE;
    for (pair, scaled_rise) in pairs.iter().zip(&mut *scratch) {
        if let Some([rise, run]) = rise_and_run(pair) {
            (*scaled_rise, runs) = (rise * runs, runs * run);
        }
    }
    let mut inverse = runs.invert();
    for (pair, &scaled_rise) in pairs.iter_mut().zip(&*scratch).rev() {
        let Some([_, run]) = rise_and_run(pair) else {
            pair[0].y = FieldElement::ZERO;
            continue;
        };
        let ([a, b], slope) = (*pair, scaled_rise * inverse);
        inverse = inverse * run;
        let x = slope.square() - a.x - b.x;
        pair[0] = Affine { x, y: slope * (a.x - x) - a.y };
    }
}

/// The slope of the chord or tangent, as a fraction; `None` if it is vertical.
#[inline(always)]
fn rise_and_run([a, b]: &[Affine; 2]) -> Option<[FieldElement; 2]> {
    let run = b.x - a.x;
    if !run.is_zero() {
        return Some([b.y - a.y, run]);
    }
    (a.y == b.y).then(|| {
        let square = a.x.square();
        [square + square.half(), a.y]
    })
}
