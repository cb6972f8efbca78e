//! What the targets for the readers of transactions and blocks share.

use bitcoin::VarInt;
use bitcoin::consensus::Decodable;
use simval_consensus::{BlockError, BlockOptions, Chain, Flaw, ReadError, verify_block_bytes};

use crate::counts::{count, count_variant, expect};
use crate::within_memory;

/// The flaws that a transaction of either chain can have.
pub const COMMON_FLAWS: [&str; 5] =
    ["CutShort", "LengthNotMinimal", "LengthTooLarge", "UnknownFlag", "EmptyWitnesses"];

/// Counts a reader's answer, and lists the others that it can give.
pub fn count_answer(group: &'static str, flaws: &[&'static str], flaw: Option<Flaw>) {
    expect(group, flaws.iter().copied().chain(["accepted"]));
    match flaw {
        Some(flaw) => count_variant(group, flaws, &flaw),
        None => count(group, "accepted"),
    }
}

/// Whether `bytes` are a count and exactly that many transactions. `skip` passes over one, if it is well formed.
pub fn is_list(mut bytes: &[u8], mut skip: impl FnMut(&mut &[u8]) -> bool) -> bool {
    VarInt::consensus_decode(&mut bytes).is_ok_and(|count| (0..count.0).all(|_| skip(&mut bytes)))
        && bytes.is_empty()
}

/// Whether simval reads all of `block`. Every input gets `output`, which is no taproot output, and some are left over.
pub fn reads_block(chain: Chain, block: &[u8], output: &[u8]) -> bool {
    let spent = output.repeat(block.len() / 41 + 1);
    match within_memory(0, || verify_block_bytes(chain, block, &spent, 0, &BlockOptions::default())) {
        Err(BlockError::Read(ReadError::SpentOutputs(error))) if error.flaw == Flaw::TrailingBytes => true,
        Err(BlockError::Read(ReadError::Block(_))) => false,
        other => panic!("{other:?}"),
    }
}
