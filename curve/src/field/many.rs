//! Square roots and inverses of many elements, which are cheaper together.

use super::element::{FieldElement, root_candidates};

/// How many square roots are taken at once.
pub(crate) const ROOTS: usize = 8;

/// [`FieldElement::square_root`] of each value.
pub(crate) fn square_roots(values: [FieldElement; ROOTS]) -> [Option<FieldElement>; ROOTS] {
    let roots = candidates(values);
    std::array::from_fn(|i| (roots[i].square() == values[i]).then_some(roots[i]))
}

fn candidates(mut values: [FieldElement; ROOTS]) -> [FieldElement; ROOTS] {
    #[cfg(target_arch = "x86_64")]
    if simval_platform::cpu::features().avx2 {
        #[allow(unsafe_code)]
        // SAFETY: the CPU has AVX2.
        return unsafe { super::lanes::root_candidates(values) };
    }
    for pair in values.as_chunks_mut::<2>().0 {
        *pair = root_candidates(*pair);
    }
    values
}

/// Inverts every value, with one inversion and three multiplications for each. None may be 0.
pub(crate) fn invert_all(values: &mut [FieldElement], scratch: &mut [FieldElement]) {
    let mut product = FieldElement::ONE;
    for (&value, earlier) in values.iter().zip(&mut *scratch) {
        (*earlier, product) = (product, product * value);
    }
    let mut inverse = product.invert();
    for (value, &earlier) in values.iter_mut().zip(&*scratch).rev() {
        (*value, inverse) = (inverse * earlier, inverse * *value);
    }
}
