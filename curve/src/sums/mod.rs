//! Sums of many points of the curve, where only the resulting point counts, and not its triple.

mod buckets;
pub(crate) mod chords;
#[cfg(target_arch = "x86_64")]
pub(crate) mod chords_avx2;
mod multiples;

pub(crate) use self::buckets::Buckets;
pub(crate) use self::multiples::Multiplier;
