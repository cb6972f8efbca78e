//! Replays a node's `blocks` folder, in place and read-only.
//!
//! [`Folder::open`] reads only the headers, and chooses the chain. [`Folder::replay`] then reads that chain's blocks
//! and undo records, a batch at a time.

mod directory;
mod error;
mod index;
mod pairing;
mod pruned;
mod records;
mod replay;
mod siblings;

use std::cmp::Reverse;
use std::path::Path;

use simval_consensus::Chain;
use simval_platform::{OutOfMemory, TryVec};

use self::directory::Directory;
use self::error::Flaw;
pub use self::error::{Damage, FolderError, Note};
use self::index::{BlockId, Index};
use self::pairing::Pairing;
use self::records::{Ending, Kind};
pub use self::replay::ReplayedBlock;
use crate::ChainId;

/// A `blocks` folder, as it was when it was opened.
pub struct Folder {
    index: Index,
    pairing: Pairing,
    rules: Chain,
    /// The chosen chain, from the block at `base_height`.
    chain: Vec<BlockId>,
    base_height: u32,
    gap: Option<FolderError>,
    faults: Vec<FolderError>,
    notes: Vec<Note>,
}

impl Folder {
    /// Indexes a folder of Bitcoin Core that has all its files, and chooses the connected chain with the most work.
    ///
    /// # Errors
    ///
    /// If there is no chain to replay. Damage that leaves one is listed by [`faults`](Self::faults) instead.
    pub fn open(path: &Path) -> Result<Self, FolderError> {
        let directory = Directory::open(path, ChainId::default())?;
        directory.gap().map_or_else(|| Self::of(path, directory), Err)
    }

    /// The same for a folder of `chain`, which may be pruned: see [`first_height`](Self::first_height).
    ///
    /// # Errors
    ///
    /// Also if the folder holds another chain, or if neither it nor `chain` gives the genesis hash of an Elements chain.
    pub fn open_as(path: &Path, chain: ChainId) -> Result<Self, FolderError> {
        Self::of(path, Directory::open(path, chain)?)
    }

    fn of(path: &Path, directory: Directory) -> Result<Self, FolderError> {
        let rules =
            directory.chain.rules().ok_or_else(|| FolderError::UnknownGenesis { path: path.into() })?;
        let mut faults = Vec::new();
        let mut index = Index::build(directory, &mut faults)?;
        let (pairing, mut gap) = (Pairing::new(&index)?, index.directory.gap());
        let (roots, base_height) = match &gap {
            None => (vec![BlockId::GENESIS], 0),
            Some(gap) => pruned::roots(&index, &pairing)?.ok_or_else(|| gap.clone())?,
        };
        // Pruning starts with the oldest blocks, so a file that is missing behind a whole chain was lost.
        faults.extend(gap.take_if(|_| base_height == 0));
        index.link(&roots, base_height)?;
        let (chain, notes) = Default::default();
        let mut folder = Self { index, pairing, rules, chain, base_height, gap, faults, notes };
        let unconnected = folder.choose_chain(roots[0])?;
        folder.account_for(&unconnected);
        folder.look_for_lost_parents();
        Ok(folder)
    }

    /// The height of the first block that can be replayed. It is 1 unless there is a [gap](Self::gap).
    pub fn first_height(&self) -> u32 {
        self.base_height.max(1)
    }

    /// The height of the chosen chain's last block.
    pub fn tip_height(&self) -> u32 {
        self.base_height + (self.chain.len() as u32 - 1)
    }

    /// Names the first file that is missing, if the chain does not reach back to the genesis block.
    pub fn gap(&self) -> Option<&FolderError> {
        self.gap.as_ref()
    }

    /// The damage met so far. If there is any, the node's chain may go on beyond the chosen one.
    pub fn faults(&self) -> impl Iterator<Item = &FolderError> {
        self.faults.iter().chain(self.pairing.faults())
    }

    /// What was left out although nothing is wrong.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// Only a connected block gets an undo record, and only after all its ancestors. So the tip is the block with the
    /// most work that has one. Returns the blocks with more work than the tip.
    fn choose_chain(&mut self, root: BlockId) -> Result<Vec<BlockId>, OutOfMemory> {
        let mut ranked = Vec::try_collect(self.index.ids().filter(|&id| self.index[id].height.is_some()))?;
        ranked
            .sort_unstable_by_key(|&id| (Reverse(self.index[id].chain_work), self.index.first_copy(id), id));
        let tip = ranked.iter().copied().find(|&id| self.pairing.may_be_connected(&self.index, id));
        let tip = self.index.first_copy(tip.unwrap_or(root));
        self.chain = Vec::try_collect(self.index.lineage(tip))?;
        self.chain.reverse();
        ranked.retain(|&id| self.index[id].chain_work > self.index[tip].chain_work);
        Ok(ranked)
    }

    /// Tells blocks that the node refused or has yet to connect from blocks whose undo records were lost.
    fn account_for(&mut self, unconnected: &[BlockId]) {
        let last = self.index.files.len() - 1;
        for (number, file) in self.index.files.iter().enumerate() {
            let path = |kind| self.index.directory.path(kind, number as u32);
            let waiting = || unconnected.iter().filter(|id| file.blocks.contains(&id.0)).count();
            match file.undo_ending {
                Ending::Complete | Ending::Damaged => {}
                // A node makes a `rev` file a moment after it has stored the first block of that number.
                Ending::Absent if number == last && file.blocks.len() == 1 => {}
                Ending::Absent if waiting() == 0 => {}
                Ending::Absent => self.faults.push(FolderError::Missing { path: path(Kind::Undo) }),
                Ending::Leftover(offset) if waiting() == 0 && self.has_all_undo_records(number) => {
                    self.notes.push(Note::Leftover { path: path(Kind::Undo), offset })
                }
                Ending::Leftover(offset) => self.faults.push(Flaw::Magic.at(path(Kind::Undo), offset)),
                Ending::Cut(offset) if waiting() > 1 => {
                    self.faults.push(Flaw::Truncated.at(path(Kind::Undo), offset))
                }
                Ending::Cut(offset) | Ending::Unfilled(offset) => {
                    self.notes.push(Note::HalfWritten { path: path(Kind::Undo), offset })
                }
            }
            if let Ending::Cut(offset) | Ending::Unfilled(offset) = file.block_ending {
                // An undo record is written after its block, so one with no block shows that the block was once whole.
                if number == last && self.pairing.is_sound(&self.index, number as u32) {
                    self.notes.push(Note::HalfWritten { path: path(Kind::Blocks), offset });
                } else {
                    self.faults.push(Flaw::Truncated.at(path(Kind::Blocks), offset));
                }
            }
        }
        // The newest blocks may be gone without a trace but for their undo records.
        self.pairing.is_sound(&self.index, last as u32);
        if !unconnected.is_empty() {
            self.notes.push(Note::Unconnected { blocks: unconnected.len() });
        }
    }

    /// Whether each block of the chosen chain in this file has a record that may be its own.
    fn has_all_undo_records(&self, number: usize) -> bool {
        let stored = &self.index.files[number].blocks;
        self.chain
            .iter()
            .filter(|id| stored.contains(&id.0) && self.index[**id].height > Some(0))
            .all(|&id| self.pairing.has_record(&self.index, id))
    }

    /// A node stores blocks before their parents arrive, but it cannot have connected one of those. Where files
    /// were pruned, only those beyond the tip show a loss.
    fn look_for_lost_parents(&mut self) {
        let index = &self.index;
        let mut orphans = index.ids().filter(|&id| index[id].height.is_none() && index.parent(id).is_none());
        let shows_loss = |id| self.gap.is_none() || index.stated_height(id) > Some(self.tip_height());
        if let Some(id) = orphans.find(|&id| self.pairing.may_be_connected(index, id) && shows_loss(id)) {
            self.faults.push(index.damage(id, Flaw::LostParent(index[id].parent_hash)));
        }
    }
}
