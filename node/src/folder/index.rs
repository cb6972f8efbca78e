//! The tree of stored blocks, built from their headers alone.

use std::collections::HashMap;
use std::ops::{self, Range};
use std::sync::{Mutex, PoisonError};

use bitcoin::{BlockHash, Work};
use rayon::prelude::*;
use simval_platform::{OutOfMemory, TryVec};
use simval_primitives::{Malformed, Reader};

use super::directory::Directory;
use super::records::{Ending, Kind, Place};
use super::{Flaw, FolderError};
use crate::ChainKind;
use crate::wire::{Block, Header, ParseError};

/// A stored block. Ids are in the order of storage; a block that is stored twice has two.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct BlockId(pub(super) u32);

impl BlockId {
    pub(super) const GENESIS: Self = Self(0);
}

pub(super) struct Entry {
    pub(super) hash: BlockHash,
    pub(super) parent_hash: BlockHash,
    pub(super) place: Place,
    /// How many transactions follow the coinbase.
    pub(super) spenders: u32,
    /// Known if it descends from the first block of the chain.
    pub(super) height: Option<u32>,
    /// Its own work, and that of its stored ancestors if it has a height.
    pub(super) chain_work: Work,
}

/// The `blk` and `rev` files of one number.
pub(super) struct FilePair {
    pub(super) blocks: Range<u32>,
    pub(super) block_ending: Ending,
    pub(super) undo_records: Vec<Place>,
    pub(super) undo_ending: Ending,
}

pub(super) struct Index {
    pub(super) directory: Directory,
    pub(super) files: Vec<FilePair>,
    entries: Vec<Entry>,
    first_copies: HashMap<BlockHash, BlockId>,
    /// A node that crashed stores again the blocks that its own index had not yet recorded.
    later_copies: HashMap<BlockId, Vec<BlockId>>,
    /// One or two for each thread. New memory for each block would cost a fifth of a replay, in page faults.
    spare_buffers: Mutex<Vec<Vec<u8>>>,
}

impl ops::Index<BlockId> for Index {
    type Output = Entry;

    fn index(&self, id: BlockId) -> &Entry {
        &self.entries[id.0 as usize]
    }
}

/// What a file holds before its end or its first damage.
type Scan<T> = (Vec<T>, Result<Ending, FolderError>);

/// How many files are scanned side by side.
const SCAN_WIDTH: u32 = 32;
/// Holds any header of Bitcoin, and most of Elements.
const START_LEN: u32 = 2048;

impl Index {
    /// No block has a height until the index is [linked](Self::link).
    pub(super) fn build(
        mut directory: Directory,
        faults: &mut Vec<FolderError>,
    ) -> Result<Self, FolderError> {
        // A running node writes a block before its undo record. Listing in the other order finds every record's block.
        let mut undo = Vec::new();
        scan_files(&directory, list_undo, |scan| undo.try_push(scan))?;
        directory.catch_up()?;
        let (mut undo, mut files, mut entries) = (undo.into_iter(), Vec::new(), Vec::new());
        scan_files(&directory, list_blocks, |(stored, block_ending)| {
            let (undo_records, undo_ending) = undo.next().unwrap_or((Vec::new(), Ok(Ending::Absent)));
            let [block_ending, undo_ending] = [block_ending, undo_ending]
                .map(|ending| ending.or_else(|fault| faults.try_push(fault).map(|()| Ending::Damaged)));
            let blocks = entries.len() as u32..(entries.len() + stored.len()) as u32;
            entries.try_reserve(stored.len())?;
            entries.extend(stored);
            files.try_push(FilePair {
                blocks,
                block_ending: block_ending?,
                undo_records,
                undo_ending: undo_ending?,
            })
        })?;
        if files[0].blocks.is_empty() {
            let truncated = || Flaw::Truncated.at(directory.path(Kind::Blocks, 0), 0);
            return Err(faults.drain(..).next().unwrap_or_else(truncated));
        }
        let mut index = Self {
            directory,
            files,
            entries,
            first_copies: HashMap::new(),
            later_copies: HashMap::new(),
            spare_buffers: Mutex::default(),
        };
        index.find_copies()?;
        Ok(index)
    }

    pub(super) fn ids(&self) -> impl DoubleEndedIterator<Item = BlockId> + use<> {
        (0..self.entries.len() as u32).map(BlockId)
    }

    pub(super) fn parent(&self, id: BlockId) -> Option<BlockId> {
        self.first_copies.get(&self[id].parent_hash).copied()
    }

    /// The block, and its stored ancestors.
    pub(super) fn lineage(&self, id: BlockId) -> impl Iterator<Item = BlockId> {
        std::iter::successors(Some(id), |&id| self.parent(id))
    }

    pub(super) fn first_copy(&self, id: BlockId) -> BlockId {
        if self.later_copies.is_empty() { id } else { self.first_copies[&self[id].hash] }
    }

    pub(super) fn copies(&self, first: BlockId) -> impl Iterator<Item = BlockId> {
        std::iter::once(first).chain(self.later_copies.get(&first).into_iter().flatten().copied())
    }

    /// Reads and checks a block, and lends it to `work`.
    pub(super) fn with_block<T>(
        &self,
        id: BlockId,
        work: impl FnOnce(&Block) -> Result<T, FolderError>,
    ) -> Result<T, FolderError> {
        let spare_buffers = || self.spare_buffers.lock().unwrap_or_else(PoisonError::into_inner);
        let (place, mut buffer) = (self[id].place, spare_buffers().pop().unwrap_or_default());
        let bytes = self.directory.file(Kind::Blocks, place.file)?.body_in(place, &mut buffer)?;
        let block = Block::parse(self.directory.chain.kind, bytes);
        let result = work(&block.map_err(|error| self.damage(id, Flaw::Content(error)))?);
        spare_buffers().push(buffer);
        result
    }

    pub(super) fn stated_height(&self, id: BlockId) -> Option<u32> {
        self.with_block(id, |block| Ok(block.stated_height())).ok()?
    }

    pub(super) fn damage(&self, id: BlockId, flaw: Flaw) -> FolderError {
        let Place { file, offset, .. } = self[id].place;
        flaw.at(self.directory.path(Kind::Blocks, file), offset)
    }

    fn find_copies(&mut self) -> Result<(), OutOfMemory> {
        self.first_copies.try_reserve(self.entries.len())?;
        for (id, entry) in self.ids().zip(&self.entries) {
            let first = *self.first_copies.entry(entry.hash).or_insert(id);
            if first != id {
                self.later_copies.try_reserve(1)?;
                self.later_copies.entry(first).or_default().try_push(id)?;
            }
        }
        Ok(())
    }

    /// Gives a height and its chain's work to `roots`, which are at `height`, and to all that descends from them.
    pub(super) fn link(&mut self, roots: &[BlockId], height: u32) -> Result<(), OutOfMemory> {
        let mut edges = Vec::try_collect(self.ids().filter_map(|id| Some((self.parent(id)?, id))))?;
        edges.sort_unstable();
        roots.iter().for_each(|root| self.entries[root.0 as usize].height = Some(height));
        let mut reached = Vec::try_collect(roots.iter().map(|&root| (root, height)))?;
        while let Some((parent, height)) = reached.pop() {
            let work = self[parent].chain_work;
            let from_first_child = &edges[edges.partition_point(|edge| edge.0 < parent)..];
            for &(_, child) in from_first_child.iter().take_while(|edge| edge.0 == parent) {
                let entry = &mut self.entries[child.0 as usize];
                (entry.height, entry.chain_work) = (Some(height + 1), work + entry.chain_work);
                reached.try_push((child, height + 1))?;
            }
        }
        Ok(())
    }
}

/// Lists each file, several side by side, and shows `take` the results in order.
fn scan_files<T: Send>(
    directory: &Directory,
    list: fn(&Directory, u32, &mut Vec<T>) -> Result<Ending, FolderError>,
    mut take: impl FnMut(Scan<T>) -> Result<(), OutOfMemory>,
) -> Result<(), OutOfMemory> {
    let scan = |file| {
        let mut items = Vec::new();
        let ending = list(directory, file, &mut items);
        items.shrink_to_fit();
        (items, ending)
    };
    for first in (0..directory.file_count()).step_by(SCAN_WIDTH as usize) {
        let files = first..directory.file_count().min(first + SCAN_WIDTH);
        files.into_par_iter().map(scan).collect::<Vec<_>>().into_iter().try_for_each(&mut take)?;
    }
    Ok(())
}

fn list_undo(directory: &Directory, number: u32, places: &mut Vec<Place>) -> Result<Ending, FolderError> {
    let mut file = match directory.file(Kind::Undo, number) {
        Err(FolderError::Missing { .. }) => return Ok(Ending::Absent),
        other => other?,
    };
    let ending = file.list(places)?;
    // A whole checksum ends in eight zeros once in 2^64 times. The pairing looks into shorter runs.
    if let (Ending::Complete, Some(&last)) = (ending, places.last())
        && file.is_unfilled(last, 8)?
    {
        places.pop();
        return Ok(Ending::Unfilled(last.offset));
    }
    Ok(ending)
}

fn list_blocks(directory: &Directory, number: u32, entries: &mut Vec<Entry>) -> Result<Ending, FolderError> {
    let mut file = directory.file(Kind::Blocks, number)?;
    let (kind, mut places) = (directory.chain.kind, Vec::new());
    let mut ending = file.list(&mut places);
    if let (Ok(Ending::Complete), Some(&last)) = (&ending, places.last())
        && file.is_unfilled(last, 1)?
        && Block::parse(kind, &file.body(last)?)
            .is_err_and(|error| !matches!(error, ParseError::OutOfMemory(_)))
    {
        places.pop();
        ending = Ok(Ending::Unfilled(last.offset));
    }
    for place in places {
        let mut start = read_start(kind, &file.body(Place { len: place.len.min(START_LEN), ..place })?);
        if start.is_err() {
            start = read_start(kind, &file.body(place)?);
        }
        let damage = |flaw: Flaw| flaw.at(file.path.clone(), place.offset);
        let (header, transactions) = start.map_err(|error| damage(Flaw::Header(error)))?;
        entries.try_push(Entry {
            hash: header.hash,
            parent_hash: header.parent,
            place,
            spenders: transactions.saturating_sub(1),
            height: None,
            chain_work: header.work().ok_or_else(|| damage(Flaw::ProofOfWork))?,
        })?;
    }
    ending
}

/// The header, and the count of transactions.
fn read_start(kind: ChainKind, bytes: &[u8]) -> Result<(Header, u32), Malformed> {
    let mut reader = Reader::new(bytes);
    Ok((Header::read(kind, &mut reader)?, reader.length()? as u32))
}
