//! Maximal sharing: no two nodes of a program may have the same identity.

use simval_platform::{Digest, OutOfMemory, TryVec};

use crate::dag::Dag;
use crate::infer::Typing;
use crate::{DAG_LEN_MAX, Failure, Node, NodeId, ProgramError};

/// A sort key is a fingerprint of a node's identity, above this many bits of its number.
const NODE_BITS: u32 = DAG_LEN_MAX.ilog2() + 1;

/// A large program's keys are dealt into piles of about this many, so that the sieve of each fits a core's own cache.
const KEYS_PER_PILE: usize = 1 << 15;

/// Finds nodes with the same root and the same types.
#[derive(Default)]
pub(crate) struct TwinSearch {
    piles: Vec<Vec<u64>>,
    sieve: Vec<[u64; 2]>,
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
        imrs: &[Digest],
    ) -> Result<(), Failure<ProgramError>> {
        let mut earliest: Option<(NodeId, NodeId)> = None;
        self.for_each_pair(dag, typing, imrs, |first, second| {
            earliest = earliest.filter(|&(_, known)| known < second).or(Some((first, second)));
        })?;
        earliest.map_or(Ok(()), |(first, second)| Err(ProgramError::Unshared { first, second }.into()))
    }

    /// How many nodes, from the first on, need their IMR computed for `check`.
    ///
    /// Equal IMRs imply equal CMRs, so no node after the last that shares its CMR and types can have a twin. Only a
    /// hidden node breaks that implication: it can stand for the IMR of a branch in place of its CMR.
    pub(crate) fn suspects(
        &mut self,
        dag: &Dag,
        typing: &Typing,
        cmrs: &[Digest],
    ) -> Result<usize, OutOfMemory> {
        if dag.has_hidden {
            return Ok(dag.nodes.len());
        }
        let mut count = 0;
        self.for_each_pair(dag, typing, cmrs, |_, second| count = count.max(second.index() + 1))?;
        Ok(count)
    }

    /// Among the nodes that `roots` covers, visits each that has an earlier twin, after the nearest such twin.
    fn for_each_pair(
        &mut self,
        dag: &Dag,
        typing: &Typing,
        roots: &[Digest],
        mut visit: impl FnMut(NodeId, NodeId),
    ) -> Result<(), OutOfMemory> {
        self.deal(typing, roots)?;
        let node_of = |key: u64| NodeId((key % (1 << NODE_BITS)) as u32);
        let identity = |node: NodeId| {
            (roots[node.index()], typing.arrow(node), matches!(dag.nodes[node.index()], Node::Hidden(_)))
        };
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
    fn deal(&mut self, typing: &Typing, roots: &[Digest]) -> Result<(), OutOfMemory> {
        let count = roots.len().div_ceil(KEYS_PER_PILE).next_power_of_two();
        self.piles.try_resize(count, Vec::new())?;
        // An even share and a little more; a pile that gets more than that grows.
        let share = roots.len() / count;
        self.piles.iter_mut().try_for_each(|pile| pile.try_reset(share + share / 16))?;
        for (index, root) in roots.iter().enumerate() {
            let arrow = typing.arrow(NodeId(index as u32));
            let types = u64::from(arrow.source.0) << 32 | u64::from(arrow.target.0);
            let fingerprint = (root.0[0] ^ types).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> NODE_BITS;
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
