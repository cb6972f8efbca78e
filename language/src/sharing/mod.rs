//! Maximal sharing: no two nodes of a program may have the same identity.

mod fingerprint;
#[cfg(test)]
mod tests;

use simval_platform::{Digest, OutOfMemory, TryVec};

use crate::dag::Dag;
use crate::infer::Typing;
use crate::roots::Roots;
use crate::witness::Witnesses;
use crate::{DAG_LEN_MAX, Failure, JetTable, Node, NodeId, ProgramError};

/// A sort key is a fingerprint of a node's identity, above this many bits of its number.
const NODE_BITS: u32 = DAG_LEN_MAX.ilog2() + 1;

/// A large program's keys are dealt into piles of about this many, so that the sieve of each fits a core's own cache.
const KEYS_PER_PILE: usize = if cfg!(test) { 8 } else { 1 << 15 };

/// Finds nodes with the same root and the same types.
#[derive(Default)]
pub(crate) struct TwinSearch {
    piles: Vec<Vec<u64>>,
    sieve: Vec<[u64; 2]>,
    fingerprints: Vec<u64>,
}

impl TwinSearch {
    /// # Consensus
    ///
    /// The IHRs of all nodes, hidden ones included, must differ. An IHR hashes the node's IMR and both of its types, or
    /// only the root that it hides. Types are interned, so comparing those parts gives the same answer without hashing.
    pub(crate) fn check(
        &mut self,
        dag: &Dag,
        typing: &Typing,
        witnesses: &Witnesses,
        roots: &mut Roots,
        jets: &JetTable,
    ) -> Result<(), Failure<ProgramError>> {
        let suspects = self.suspects(dag, typing, witnesses, roots.all())?;
        roots.identify(suspects, dag, typing, witnesses, jets)?;
        let imrs = &roots.all()[..suspects];
        let mut earliest: Option<(NodeId, NodeId)> = None;
        let is_hidden = |index: usize| matches!(dag.nodes[index], Node::Hidden(_));
        let identity = |index: usize| (imrs[index], is_hidden(index));
        self.for_each_pair(typing, imrs.iter().map(|imr| imr.0[0]), identity, |first, second| {
            earliest = earliest.filter(|&(_, known)| known < second).or(Some((first, second)));
        })?;
        earliest.map_or(Ok(()), |(first, second)| Err(ProgramError::Unshared { first, second }.into()))
    }

    /// How many nodes, from the first on, need their IMR.
    ///
    /// Twins have equal [`fingerprint`]s, so no node after the last that shares its fingerprint and
    /// its types can have one.
    fn suspects(
        &mut self,
        dag: &Dag,
        typing: &Typing,
        witnesses: &Witnesses,
        cmrs: &[Digest],
    ) -> Result<usize, OutOfMemory> {
        if !dag.has_uncommitted_parts() {
            return Ok(dag.nodes.len());
        }
        let (mut prints, mut count) = (std::mem::take(&mut self.fingerprints), 0);
        fingerprint::compute(dag, typing, witnesses, cmrs, &mut prints)?;
        let note = |_, second: NodeId| count = count.max(second.index() + 1);
        self.for_each_pair(typing, prints.iter().copied(), |index| prints[index], note)?;
        prints.release();
        self.fingerprints = prints;
        Ok(count)
    }

    /// Visits each node that has the types and the `identity` of an earlier one, after the nearest such node.
    ///
    /// It looks at as many nodes as it gets `hashes`, which must be equal where their identities are.
    fn for_each_pair<I: Ord>(
        &mut self,
        typing: &Typing,
        hashes: impl ExactSizeIterator<Item = u64>,
        identity: impl Fn(usize) -> I,
        mut visit: impl FnMut(NodeId, NodeId),
    ) -> Result<(), OutOfMemory> {
        self.deal(typing, hashes)?;
        let node_of = |key: u64| NodeId((key % (1 << NODE_BITS)) as u32);
        let identity = |node: NodeId| (identity(node.index()), typing.arrow(node));
        for keys in &mut self.piles {
            drop_unique(keys, &mut self.sieve)?;
            // Sorting has no bad case. Nodes that were ground to one fingerprint are only sorted once more, in full.
            keys.sort_unstable();
            for alike in
                keys.chunk_by_mut(|a, b| a >> NODE_BITS == b >> NODE_BITS).filter(|alike| alike.len() > 1)
            {
                alike.sort_unstable_by_key(|&key| (identity(node_of(key)), key));
                let neighbours = alike.windows(2).map(|pair| (node_of(pair[0]), node_of(pair[1])));
                neighbours
                    .filter(|&(first, second)| identity(first) == identity(second))
                    .for_each(|(first, second)| visit(first, second));
            }
        }
        self.release();
        Ok(())
    }

    /// Makes a key for each node. Those with one fingerprint come to one pile.
    fn deal(
        &mut self,
        typing: &Typing,
        hashes: impl ExactSizeIterator<Item = u64>,
    ) -> Result<(), OutOfMemory> {
        let count = hashes.len().div_ceil(KEYS_PER_PILE).next_power_of_two();
        self.piles.try_resize(count, Vec::new())?;
        // An even share and a little more; a pile that gets more than that grows.
        let share = hashes.len() / count;
        self.piles.iter_mut().try_for_each(|pile| pile.try_reset(share + share / 16))?;
        for (index, hash) in hashes.enumerate() {
            let arrow = typing.arrow(NodeId(index as u32));
            let types = u64::from(arrow.source.0) << 32 | u64::from(arrow.target.0);
            let fingerprint = fingerprint::mix(hash, types) >> NODE_BITS;
            self.piles[fingerprint as usize & (count - 1)]
                .try_push(fingerprint << NODE_BITS | index as u64)?;
        }
        Ok(())
    }

    pub(crate) fn release(&mut self) {
        self.piles.truncate(1);
        self.piles.iter_mut().for_each(TryVec::release);
        self.sieve.release();
    }
}

/// Drops about nine in ten of the keys whose fingerprint no other has, and none of the rest.
fn drop_unique(keys: &mut Vec<u64>, sieve: &mut Vec<[u64; 2]>) -> Result<(), OutOfMemory> {
    // At least eight cells for each key. A cell has a bit for "seen" and one for "seen again".
    let log_cells = (8 * keys.len()).next_power_of_two().ilog2().max(6);
    let cell = |key: u64| ((key >> (64 - log_cells)) as usize / 64, 1 << ((key >> (64 - log_cells)) % 64));
    sieve.clear();
    sieve.try_resize(1 << (log_cells - 6), [0; 2])?;
    for (index, bit) in keys.iter().copied().map(cell) {
        let [seen, seen_again] = &mut sieve[index];
        *seen_again |= *seen & bit;
        *seen |= bit;
    }
    let mut kept = 0;
    for start in (0..keys.len()).step_by(64) {
        // Reading all cells of a run before any key moves lets the cache misses overlap.
        let mut repeated = 0u64;
        for (offset, (index, bit)) in keys[start..].iter().take(64).copied().map(cell).enumerate() {
            repeated |= u64::from(sieve[index][1] & bit != 0) << offset;
        }
        while repeated != 0 {
            keys[kept] = keys[start + repeated.trailing_zeros() as usize];
            (kept, repeated) = (kept + 1, repeated & (repeated - 1));
        }
    }
    keys.truncate(kept);
    Ok(())
}
