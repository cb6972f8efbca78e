//! The tree of stored blocks, built from their headers alone.

use std::collections::HashMap;
use std::ops::{self, Range};
use std::path::Path;

use bitcoin::block::Header;
use bitcoin::consensus::deserialize;
use bitcoin::{Block, BlockHash, Work};
use rayon::prelude::*;

use super::directory::Directory;
use super::records::{Ending, Kind, Place};
use super::{Flaw, FolderError};
use crate::disk::{HEADER_LEN, leading_count, parse_block};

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
    /// Known if all its ancestors are stored.
    pub(super) height: Option<u32>,
    /// Its own work, and that of its ancestors if it has a height.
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
const SCAN_WIDTH: usize = 32;

impl Index {
    pub(super) fn build(path: &Path, faults: &mut Vec<FolderError>) -> Result<Self, FolderError> {
        let directory = Directory::open(path)?;
        // A running node writes a block before its undo record. Listing in the other order finds every record's block.
        let undo: Vec<_> = (0..directory.count_files()?)
            .into_par_iter()
            .map(|number| scan(|places| list_undo(&directory, number, places)))
            .collect();
        let mut undo = undo.into_iter();
        let numbers: Vec<u32> = (0..directory.count_files()?).collect();
        let (mut files, mut entries) = (Vec::new(), Vec::new());
        for numbers in numbers.chunks(SCAN_WIDTH) {
            let scan_blocks = |&number| scan(|entries| list_blocks(&directory, number, entries));
            for (stored, block_ending) in numbers.par_iter().map(scan_blocks).collect::<Vec<_>>() {
                let (undo_records, undo_ending) = undo.next().unwrap_or((Vec::new(), Ok(Ending::Absent)));
                let [block_ending, undo_ending] = [block_ending, undo_ending].map(|ending| {
                    ending.unwrap_or_else(|fault| {
                        faults.push(fault);
                        Ending::Damaged
                    })
                });
                let blocks = entries.len() as u32..(entries.len() + stored.len()) as u32;
                entries.extend(stored);
                files.push(FilePair { blocks, block_ending, undo_records, undo_ending });
            }
        }
        if files[0].blocks.is_empty() {
            let truncated = || Flaw::Truncated.at(directory.path(Kind::Blocks, 0), 0);
            return Err(faults.drain(..).next().unwrap_or_else(truncated));
        }
        let mut index =
            Self { directory, files, entries, first_copies: HashMap::new(), later_copies: HashMap::new() };
        index.link();
        Ok(index)
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = BlockId> + use<> {
        (0..self.entries.len() as u32).map(BlockId)
    }

    pub(super) fn parent(&self, id: BlockId) -> Option<BlockId> {
        self.first_copies.get(&self[id].parent_hash).copied()
    }

    pub(super) fn first_copy(&self, id: BlockId) -> BlockId {
        if self.later_copies.is_empty() { id } else { self.first_copies[&self[id].hash] }
    }

    pub(super) fn copies(&self, first: BlockId) -> impl Iterator<Item = BlockId> {
        std::iter::once(first).chain(self.later_copies.get(&first).into_iter().flatten().copied())
    }

    pub(super) fn block(&self, id: BlockId) -> Result<Block, FolderError> {
        let bytes = self.directory.read(Kind::Blocks, self[id].place)?;
        parse_block(&bytes).map_err(|error| self.damage(id, Flaw::Content(error)))
    }

    pub(super) fn damage(&self, id: BlockId, flaw: Flaw) -> FolderError {
        let Place { file, offset, .. } = self[id].place;
        flaw.at(self.directory.path(Kind::Blocks, file), offset)
    }

    /// Gives a height and its chain's work to every block that descends from the genesis block.
    fn link(&mut self) {
        self.first_copies.reserve(self.entries.len());
        for (id, entry) in self.ids().zip(&self.entries) {
            let first = *self.first_copies.entry(entry.hash).or_insert(id);
            if first != id {
                self.later_copies.entry(first).or_default().push(id);
            }
        }
        let mut edges: Vec<_> = self.ids().filter_map(|id| Some((self.parent(id)?, id))).collect();
        edges.sort_unstable();
        self.entries[0].height = Some(0);
        let mut reached = vec![(BlockId::GENESIS, 0)];
        while let Some((parent, height)) = reached.pop() {
            let work = self[parent].chain_work;
            let from_first_child = &edges[edges.partition_point(|edge| edge.0 < parent)..];
            for &(_, child) in from_first_child.iter().take_while(|edge| edge.0 == parent) {
                let entry = &mut self.entries[child.0 as usize];
                (entry.height, entry.chain_work) = (Some(height + 1), work + entry.chain_work);
                reached.push((child, height + 1));
            }
        }
    }
}

fn scan<T>(list: impl FnOnce(&mut Vec<T>) -> Result<Ending, FolderError>) -> Scan<T> {
    let mut items = Vec::new();
    let ending = list(&mut items);
    items.shrink_to_fit();
    (items, ending)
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
    let mut places = Vec::new();
    let mut ending = file.list(&mut places);
    if let (Ok(Ending::Complete), Some(&last)) = (&ending, places.last())
        && file.is_unfilled(last, 1)?
        && parse_block(&file.body(last)?).is_err()
    {
        places.pop();
        ending = Ok(Ending::Unfilled(last.offset));
    }
    for place in places {
        let mut start = [0; HEADER_LEN + 5];
        file.read_start(place, &mut start[..(place.len as usize).min(HEADER_LEN + 5)])?;
        let proved = |header: Header| Some((header.validate_pow(header.target()).ok()?, header));
        let Some((hash, header)) = deserialize(&start[..HEADER_LEN]).ok().and_then(proved) else {
            return Err(Flaw::ProofOfWork.at(file.path, place.offset));
        };
        let transactions = leading_count(&start[HEADER_LEN..]).unwrap_or(0) as u32;
        entries.push(Entry {
            hash,
            parent_hash: header.prev_blockhash,
            place,
            spenders: transactions.saturating_sub(1),
            height: None,
            chain_work: header.work(),
        });
    }
    ending
}
