//! Gives each operation of `curve` a symbol, so that the compiler emits its code. `prove.py` compiles this file beside
//! a copy of the crate's sources. Every argument is a pointer to 64-bit words, and the result comes first.

#![allow(dead_code)]

extern crate self as simval_platform;

mod field;
mod inverse;
mod limbs;
mod scalar;

use field::FieldElement as Element;
use field::lanes::Lanes;
use limbs::Word256;
use scalar::Scalar;

mod cpu {
    pub struct Features {
        pub adx: bool,
        pub avx2: bool,
    }

    pub fn features() -> Features {
        Features { adx: true, avx2: true }
    }
}

macro_rules! kernels {
    ($(#[$feature:meta])? {}) => {};
    ($(#[$feature:meta])? { fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty $body:block $($rest:tt)* }) => {
        #[unsafe(no_mangle)]
        $(#[$feature])?
        fn $name(result: &mut $result, $($argument: &$type),*) {
            *result = $body;
        }
        kernels!($(#[$feature])? { $($rest)* });
    };
}

kernels!({
    fn field_multiply(a: Element, b: Element) -> Element { *a * *b }
    fn field_square(a: Element) -> Element { a.square() }
    fn field_add(a: Element, b: Element) -> Element { *a + *b }
    fn field_subtract(a: Element, b: Element) -> Element { *a - *b }
    fn field_negate_if(a: Element, negate: u64) -> Element { a.negated_if(*negate == 1) }
    fn field_half(a: Element) -> Element { a.half() }
    fn field_reduce(a: Element) -> Word256 { a.to_words() }
    fn field_is_zero(a: Element) -> u64 { a.is_zero().into() }
    fn field_is_canonical(a: Word256) -> u64 { Element::from_canonical(*a).is_some().into() }

    fn scalar_multiply(a: Scalar, b: Scalar) -> Scalar { *a * *b }
    fn scalar_add(a: Scalar, b: Scalar) -> Scalar { *a + *b }
    fn scalar_negate(a: Scalar) -> Scalar { -*a }
    fn scalar_reduce(a: Word256) -> Scalar { Scalar::from_words(*a) }
    fn scalar_is_canonical(a: Word256) -> u64 { Scalar::from_canonical(*a).is_some().into() }
});

kernels!(#[target_feature(enable = "avx2")] {
    fn lanes_new(a: [Element; 4]) -> Lanes { Lanes::new(a.each_ref()) }
    fn lanes_elements(a: Lanes) -> [Element; 4] { a.elements() }
    fn lanes_multiply(a: Lanes, b: Lanes<5>) -> Lanes { a.times(b) }
    fn lanes_square(a: Lanes) -> Lanes { a.square() }
    fn lanes_subtract_from_1(a: Lanes, b: Lanes) -> Lanes<3> { a.minus(b) }
    fn lanes_subtract_from_3(a: Lanes<3>, b: Lanes) -> Lanes<5> { a.minus(b) }
    fn lanes_carry(a: Lanes<5>) -> Lanes { a.carried() }
});
