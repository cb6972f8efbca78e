//! secp256k1 as Simplicity needs it: field and scalar arithmetic, point formulas with exact results, and checks that
//! can be settled in batches.
//!
//! Programs can read the Jacobian coordinates of a result and can give points that are off the curve, so a curve
//! library's own operations will not do. All data here is public, and nothing runs in constant time: **never give
//! this crate a secret.**
//!
//! This crate is a part of `simval-consensus`, which is the one to depend on.

mod batch;
mod check;
mod combination;
mod commitment;
mod field;
mod inverse;
mod limbs;
mod map;
mod point;
#[cfg(test)]
mod samples;
mod scalar;
mod sums;
mod table;
#[cfg(test)]
mod tests;

pub use batch::{BATCH_SIZE, settle};
pub use check::Check;
pub use combination::{generate, linear_combination};
pub use commitment::tweak_key;
pub use field::FieldElement;
pub use limbs::Word256;
pub use map::{hash_to_curve, swu};
pub use point::{Affine, Jacobian};
pub use scalar::Scalar;
