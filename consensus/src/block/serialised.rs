//! A block in the bytes that a node holds.

use simval_platform::TryVec;
use simval_primitives::Reader;

use crate::spending::Unpaired;
use crate::{BlockError, BlockOptions, BlockReport, Chain, ReadError, Verdict};

/// Judges every Simplicity spend of a serialised block of `chain` at `height`, in place, in parallel and batched.
///
/// `spent` holds the serialised output that each input spends, back to back and in block order. A coinbase has none.
/// Below the activation height neither is read.
///
/// # Errors
///
/// If the chain's node would not parse the bytes, or there is no memory to list the transactions or the findings.
pub fn verify_block_bytes(
    chain: Chain,
    block: &[u8],
    spent: &[u8],
    height: u32,
    options: &BlockOptions,
) -> Result<BlockReport, BlockError> {
    let mut report = BlockReport::default();
    if height < options.activation_height {
        return Ok(report);
    }
    let (mut block, mut spent) = (Reader::new(block), Reader::new(spent));
    let count =
        (chain.rules().skip_header)(&mut block).and_then(|()| block.length()).map_err(ReadError::Block)?;
    let (mut spendings, mut positions) = (Vec::new(), Vec::new());
    for position in 0..count {
        let transaction = Unpaired::read(chain, &mut block).map_err(ReadError::Block)?;
        if transaction.is_coinbase() {
            continue;
        }
        let spending = transaction.pair(&mut spent).map_err(ReadError::SpentOutputs)?;
        if spending.spends().next().is_some() {
            spendings.try_push(spending)?;
            positions.try_push(position)?;
        }
    }
    block.finish().map_err(ReadError::Block)?;
    spent.finish().map_err(ReadError::SpentOutputs)?;

    let mut is_whole = Ok(());
    report.spends = options.judge(&spendings, &positions, |at, verdict| {
        is_whole = is_whole.and_then(|()| match verdict {
            Verdict::Invalid(error) => report.invalid.try_push((at, error)),
            Verdict::Undecided(reason) => report.undecided.try_push((at, reason)),
            Verdict::Valid(_) | Verdict::NotSimplicity => Ok(()),
        });
    });
    is_whole?;
    Ok(report)
}
