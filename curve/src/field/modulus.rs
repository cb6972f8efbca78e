//! The prime p.

use crate::limbs::Limbs;

/// 2^256 modulo p.
pub(crate) const WRAP: u64 = (1 << 32) + 977;

pub(crate) const P: Limbs = [WRAP.wrapping_neg(), u64::MAX, u64::MAX, u64::MAX];
