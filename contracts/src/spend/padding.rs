//! Padding, which buys the budget that a program's own size does not.

use bitcoin::Weight;
use simval_language::{BUDGET_MAX, MilliWeight};
use simval_primitives::least_item_len;

use crate::Error;

/// The number of zero bytes that consensus requires as the first witness item, or `None` if there must be no such item.
///
/// `unpadded` is the spend's budget without that item: the serialised size of its witness, plus 50.
///
/// # Errors
///
/// If no budget covers `cost`.
pub fn least_padding(cost: MilliWeight, unpadded: Weight) -> Result<Option<usize>, Error> {
    let needed = cost.0.div_ceil(1000);
    if needed > BUDGET_MAX {
        return Err(Error::TooCostly { cost });
    }
    let shortfall = u64::from(needed).saturating_sub(unpadded.to_wu()) as usize;
    Ok((shortfall > 0).then(|| least_item_len(shortfall)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn padding_is_least_where_the_length_prefix_grows() {
        let padding =
            |shortfall: u32| least_padding(MilliWeight(1000 * (100 + shortfall)), Weight::from_wu(100));
        let shortfalls = [1, 2, 253, 254, 256, 257, 65_538, 65_539, 65_541, 65_542];
        let lengths = [0, 1, 252, 253, 253, 254, 65_535, 65_536, 65_536, 65_537];
        assert_eq!(shortfalls.map(padding), lengths.map(|len| Ok(Some(len))));
    }

    #[test]
    fn padding_starts_just_above_the_budget_and_ends_with_the_largest() {
        let padding = |cost| least_padding(MilliWeight(cost), Weight::from_wu(100));
        assert_eq!([1, 100_000, 100_001].map(padding), [None, None, Some(0)].map(Ok));
        assert_eq!(padding(4_000_050_000), Ok(Some(3_999_945)));
        assert_eq!(padding(4_000_050_001), Err(Error::TooCostly { cost: MilliWeight(4_000_050_001) }));
    }
}
