//! Finds where the chain starts in a folder that has lost its oldest files.

use bitcoin::BlockHash;
use bitcoin::hashes::Hash;
use simval_platform::{OutOfMemory, TryVec};

use super::index::{BlockId, Index};
use super::pairing::Pairing;

/// How many blocks must agree on the heights, since a coinbase from before BIP-34 may start with any number.
const CLAIMS: usize = 3;

/// The oldest stored ancestor of the connected block that was stored last, with its siblings, and their height.
pub(super) fn roots(index: &Index, pairing: &Pairing) -> Result<Option<(Vec<BlockId>, u32)>, OutOfMemory> {
    let newest = index.ids().rev().find(|&id| pairing.has_record(index, id));
    let Some((newest, (depth, root))) =
        newest.and_then(|id| Some((id, index.lineage(id).enumerate().last()?)))
    else {
        return Ok(None);
    };
    let parent = index[root].parent_hash;
    let mut claims = index.lineage(newest).take(CLAIMS).enumerate().filter_map(|(back, id)| {
        index.stated_height(id).map(|stated| stated.checked_sub((depth - back) as u32))
    });
    let agreed = claims.next().flatten().filter(|&height| claims.all(|other| other == Some(height)));
    // No chain has so many blocks that its heights could overflow.
    let agreed = agreed.filter(|height| (1..1 << 31).contains(height));
    let height = if parent == BlockHash::all_zeros() { Some(0) } else { agreed };
    let siblings = index.ids().filter(|&id| index[id].parent_hash == parent);
    height.map(|height| Ok((Vec::try_collect(siblings)?, height))).transpose()
}
