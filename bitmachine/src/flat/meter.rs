//! What the compiler may spend on a program, and what each piece of its work costs.
//!
//! A program's static cost says how long its run *can* be. A sender can make the real run short, so the allowance comes
//! only from work that any validator must do on a valid spend: reading its nodes, and the steps of its shortest run.

use std::ops::{Add, AddAssign, Mul, Sub, SubAssign};

use super::GiveUp;

/// An estimate of time, in units of about a quarter of a nanosecond. It is counted, and so the same on every machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Ticks(i64);

/// One step of the walker.
pub(super) const WALKER_STEP: Ticks = Ticks(16);

/// What a program earns by being a spend at all, with each of its nodes, and with each step that it is sure to make.
/// Each is a part of what simval saves there beside libsimplicity, so that giving up still leaves it the faster.
pub(super) const EARNED_BY_SPEND: Ticks = Ticks(16_000);
pub(super) const EARNED_BY_NODE: Ticks = Ticks(400);
pub(super) const EARNED_BY_STEP: Ticks = Ticks(2);

/// How long flat code may take for one node, beyond the words that any machine has to move for it.
pub(super) const NODE_ALLOWED: Ticks = Ticks(8);

/// The compiler's prices.
pub(super) const LOWER_NODE: Ticks = Ticks(40);
pub(super) const READ_FRAGMENT: Ticks = Ticks(16);
pub(super) const WRITE_CODE: Ticks = Ticks(24);
pub(super) const ZERO_WORD: Ticks = Ticks(1);

/// The prices of a run of flat code.
pub(super) const RUN_INSTRUCTION: Ticks = Ticks(8);
pub(super) const RUN_MOVE: Ticks = Ticks(4);
pub(super) const COPY_WORD: Ticks = Ticks(1);
pub(super) const SHIFT_WORD: Ticks = Ticks(3);

/// A byte that the allocator has to get from the system, which faults its page in and clears it.
const FRESH_BYTE: Ticks = Ticks(4);

/// A thread keeps several times this much from program to program, so it is taken to be at hand.
const WARM_BYTES: usize = simval_platform::RETAINED_BYTES / 4;

impl Ticks {
    /// How many times `price` fits.
    pub(super) fn buys(self, price: Self) -> u64 {
        (self.0 / price.0).try_into().unwrap_or(0)
    }
}

/// What is left of one program's allowance.
#[derive(Default)]
pub(super) struct Meter {
    left: Ticks,
    warm_bytes: usize,
}

impl Meter {
    pub(super) fn new(allowance: Ticks) -> Self {
        Self { left: allowance, warm_bytes: WARM_BYTES }
    }

    /// For code that is only listed, and that no spend is run on.
    #[cfg(feature = "listing")]
    pub(super) fn for_listing() -> Self {
        Self::new(Ticks(i64::MAX / 2))
    }

    /// Pays for work that is about to be done.
    #[inline]
    pub(super) fn pay(&mut self, price: Ticks) -> Result<(), GiveUp> {
        self.left -= price;
        if self.left < Ticks(0) { Err(GiveUp) } else { Ok(()) }
    }

    /// Pays for work that makes an array `bytes` longer.
    #[inline]
    pub(super) fn pay_with_memory(&mut self, price: Ticks, bytes: usize) -> Result<(), GiveUp> {
        let warm = bytes.min(self.warm_bytes);
        self.warm_bytes -= warm;
        self.pay(price + FRESH_BYTE * (bytes - warm))
    }
}

// Counts stay below 2^32, and a run makes fewer than 2^26 calls of at most 2^25 ticks of their own. So none overflows.
impl Mul<usize> for Ticks {
    type Output = Self;

    #[inline]
    fn mul(self, count: usize) -> Self {
        Self(self.0 * count as i64)
    }
}

impl Add for Ticks {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Ticks {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl AddAssign for Ticks {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Ticks {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}
