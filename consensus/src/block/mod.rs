//! The entry points for blocks.

mod parsed;
mod serialised;

pub use self::parsed::verify_block;
pub use self::serialised::verify_block_bytes;
use crate::{InputPosition, Options, SpendError, Spending, Undecided, Until, Verdict, for_each_verdict};

/// How to validate a block. Start from the default, and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BlockOptions {
    /// Nothing is judged below this height. The default is 0.
    pub activation_height: u32,
    /// Report only the first invalid input in block order, and skip the work after it. Off by default.
    pub stop_at_first_invalid: bool,
    /// How each spend is validated.
    pub validation: Options,
}

/// What was found in a block. It may be accepted only if [`is_valid`](Self::is_valid).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[must_use = "it may name invalid spends"]
pub struct BlockReport {
    /// How many inputs are known to be Simplicity spends, valid or not.
    pub spends: usize,
    /// The invalid spends, in block order. One is enough to condemn the block.
    pub invalid: Vec<(InputPosition, SpendError)>,
    /// The inputs that are or may be Simplicity spends and got no verdict, in block order.
    pub undecided: Vec<(InputPosition, Undecided)>,
}

impl BlockReport {
    /// Whether every Simplicity spend was judged, and found valid.
    pub fn is_valid(&self) -> bool {
        self.invalid.is_empty() && self.undecided.is_empty()
    }
}

impl BlockOptions {
    /// Judges `spendings`, whose places in the block are `positions`, and shows `found` each verdict in block order.
    /// Returns the number of their Simplicity spends.
    fn judge(
        &self,
        spendings: &[Spending],
        positions: &[usize],
        mut found: impl FnMut(InputPosition, Verdict),
    ) -> usize {
        let until = if self.stop_at_first_invalid { Until::FirstInvalid } else { Until::End };
        for_each_verdict(spendings, &self.validation, until, |at, verdict| {
            found(InputPosition { transaction: positions[at.transaction], ..at }, verdict);
        })
    }
}
