//! The field of integers modulo p = 2^256 − 2^32 − 977.

#[cfg(target_arch = "x86_64")]
mod adx;
pub(crate) mod element;
pub(crate) mod modulus;

pub use element::FieldElement;
pub(crate) use element::square_roots;
