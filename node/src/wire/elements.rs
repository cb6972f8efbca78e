//! The tree in which an Elements block commits to its witnesses and proofs.

use simval_platform::{Digest, OutOfMemory, TryVec};
use simval_primitives::{Reader, Stack, liquid};

use super::Transaction;
use crate::memory::try_all;

/// An empty proof or stack, serialised.
const EMPTY: &[u8] = &[0];

/// The root that a coinbase commits to: that of a tree with a leaf for each transaction.
pub(super) fn witness_root(transactions: &[Transaction]) -> Result<Digest, OutOfMemory> {
    let views = transactions.iter().filter_map(|transaction| match transaction {
        Transaction::Elements(view) => Some(view),
        Transaction::Bitcoin(_) => None,
    });
    Ok(bare_root(&mut try_all(views.map(witness_hash))?))
}

/// Joins a tree over the four witness fields of each input with one over the two of each output. A leaf is the double
/// hash of a field as it is serialised. The fields of a coinbase's input count as empty.
fn witness_hash(transaction: &liquid::Transaction) -> Result<Digest, OutOfMemory> {
    let stripped_len: usize = transaction.txid_preimage().iter().map(|part| part.len()).sum();
    let mut reader = Reader::new(&transaction.bytes()[stripped_len..]);
    let mut field = |is_stack: bool| {
        let start = reader;
        let is_there = if is_stack { Stack::read(&mut reader).is_ok() } else { reader.bytes().is_ok() };
        [if is_there { reader.since(&start) } else { EMPTY }]
    };
    let mut fields = Vec::new();
    for input in transaction.inputs() {
        for serialised in [false, false, true, true].map(&mut field) {
            fields.try_push(if input.common.is_null() { [EMPTY] } else { serialised })?;
        }
    }
    let of_inputs = fields.len();
    for _ in 0..2 * transaction.outline().outputs {
        fields.try_push(field(false))?;
    }
    let mut leaves = super::block::double_hashes(fields.len(), fields)?;
    let (inputs, outputs) = leaves.split_at_mut(of_inputs);
    Ok(bare_root(&mut [bare_root(inputs), bare_root(outputs)]))
}

/// A parent is one compression of its children, with no padding. An odd hash at the end moves up as it is.
fn bare_root(hashes: &mut [Digest]) -> Digest {
    let mut step = 1;
    while step < hashes.len() {
        for left in (0..hashes.len() - step).step_by(2 * step) {
            hashes[left] = Digest::INITIAL.compress(&hashes[left], &hashes[left + step]);
        }
        step *= 2;
    }
    hashes.first().copied().unwrap_or(Digest::ZERO)
}
