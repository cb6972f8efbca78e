//! The field of integers modulo p = 2^256 − 2^32 − 977.

#[cfg(target_arch = "x86_64")]
mod adx;
mod element;
#[cfg(target_arch = "x86_64")]
pub(crate) mod lanes;
pub(crate) mod many;
pub(crate) mod modulus;
pub(crate) mod portable;
mod root;

#[cfg(target_arch = "x86_64")]
use self::adx as product;
pub use self::element::FieldElement;
#[cfg(not(target_arch = "x86_64"))]
use self::portable as product;
