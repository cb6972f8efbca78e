//! Finds the blocks that each undo record may belong to.
//!
//! A record names no block. Its checksum is the double SHA-256 of the *parent's* hash and the data, so it can only be
//! tried against blocks, and it fits all siblings alike. A file's records are tried once one of them is needed.

use std::sync::OnceLock;

use bitcoin::BlockHash;
use bitcoin::hashes::Hash;
use simval_platform::{OutOfMemory, TryVec};
use simval_primitives::{Reader, double_hash};

use super::index::{BlockId, Index};
use super::records::{CHECKSUM_LEN, Ending, Kind, Place};
use super::siblings::{self, Claimant};
use super::{Flaw, FolderError};
use crate::candidate::Spent;
use crate::memory::try_all;
use crate::wire::{Block, parse_undo};

pub(super) struct Pairing {
    files: Vec<OnceLock<PairedFile>>,
}

struct PairedFile {
    /// The file's blocks, sorted by family.
    blocks: Vec<BlockId>,
    /// Each record with a block of its family, sorted by family.
    records: Vec<(BlockId, Place)>,
    /// Why the records after these were not paired.
    fault: Option<FolderError>,
}

/// Blocks of one file that neither the checksum nor the count of transactions tells apart.
type Family = (BlockHash, u32);

fn family(index: &Index, id: BlockId) -> Family {
    (index[id].parent_hash, index[id].spenders)
}

impl Pairing {
    pub(super) fn new(index: &Index) -> Result<Self, OutOfMemory> {
        Ok(Self { files: Vec::try_collect(index.files.iter().map(|_| OnceLock::new()))? })
    }

    pub(super) fn faults(&self) -> impl Iterator<Item = &FolderError> {
        self.files.iter().filter_map(|file| file.get()?.fault.as_ref())
    }

    /// Whether every undo record of this file fits a block.
    pub(super) fn is_sound(&self, index: &Index, number: u32) -> bool {
        self.file(index, number).fault.is_none()
    }

    /// Whether some undo record fits this block's parent and its count of transactions.
    pub(super) fn has_record(&self, index: &Index, id: BlockId) -> bool {
        !self.file(index, index[id].place.file).records_of(index, id).is_empty()
    }

    /// Whether some undo record may be this block's. A damaged block gets the benefit of the doubt, so that the replay
    /// comes to it and says what is wrong.
    pub(super) fn may_be_connected(&self, index: &Index, id: BlockId) -> bool {
        self.has_record(index, id)
            && !matches!(index.with_block(id, |block| self.resolve(index, id, block, false)), Ok(None))
    }

    /// The outputs that a block of the chosen chain spends. Only the tip's place on that chain is in doubt.
    pub(super) fn spent(
        &self,
        index: &Index,
        id: BlockId,
        block: &Block,
        is_tip: bool,
    ) -> Result<Spent, FolderError> {
        for copy in index.copies(id) {
            // Of several copies, any one may be the one that was connected.
            let is_connected =
                !is_tip && index.copies(id).all(|other| index[other].place.file == index[copy].place.file);
            if let Some(spent) = self.resolve(index, copy, block, is_connected)? {
                return Ok(spent);
            }
        }
        let number = index[id].place.file;
        let path = index.directory.path(Kind::Undo, number);
        Err(match (&self.file(index, number).fault, index.files[number as usize].undo_ending) {
            (Some(fault), _) => fault.clone(),
            (None, Ending::Absent) => FolderError::Missing { path },
            (None, Ending::Cut(offset) | Ending::Unfilled(offset)) => Flaw::Truncated.at(path, offset),
            (None, Ending::Leftover(offset)) => Flaw::Magic.at(path, offset),
            (None, Ending::Complete | Ending::Damaged) => {
                index.damage(id, Flaw::LostUndo(index.directory.name(Kind::Undo, number)))
            }
        })
    }

    fn resolve(
        &self,
        index: &Index,
        id: BlockId,
        block: &Block,
        is_connected: bool,
    ) -> Result<Option<Spent>, FolderError> {
        let file = self.file(index, index[id].place.file);
        let places = file.records_of(index, id);
        if places.is_empty() || index[id].spenders == 0 {
            return Ok((!places.is_empty()).then(Vec::new));
        }
        let mut bodies =
            try_all(places.iter().map(|&(_, place)| {
                index.directory.read(Kind::Undo, place).map(|body| (body, place.offset))
            }))?;
        // What a reindex leaves behind can repeat a record, and the repeat must not pass for another sibling's.
        bodies.sort_unstable();
        bodies.dedup_by(|(body, _), (earlier, _)| body == earlier);
        let records = try_all(bodies.iter().map(|(body, offset)| {
            parse_undo(index.directory.chain.kind, &body[..body.len() - CHECKSUM_LEN]).map_err(|error| {
                Flaw::Content(error).at(index.directory.path(Kind::Undo, index[id].place.file), *offset)
            })
        }))?;
        let siblings = equal_range(&file.blocks, family(index, id), |&other| family(index, other));
        let rivals = siblings.iter().filter(|&&other| other != id);
        let rivals = try_all(rivals.map(|&other| index.with_block(other, |rival| Ok(Claimant::of(rival)?))))?;
        // After damage, the block's own record may be among those that were not read.
        let is_whole = file.fault.is_none()
            && index.files[index[id].place.file as usize].undo_ending == Ending::Complete;
        Ok(siblings::resolve(block, &rivals, &records, is_connected && is_whole)?)
    }

    fn file(&self, index: &Index, number: u32) -> &PairedFile {
        self.files[number as usize].get_or_init(|| {
            let (mut blocks, mut records) = (Vec::new(), Vec::new());
            let fault = pair(index, number, &mut blocks, &mut records).err();
            blocks.sort_unstable_by_key(|&id| family(index, id));
            records.sort_unstable_by_key(|&(id, _)| family(index, id));
            PairedFile { blocks, records, fault }
        })
    }
}

impl PairedFile {
    fn records_of(&self, index: &Index, id: BlockId) -> &[(BlockId, Place)] {
        equal_range(&self.records, family(index, id), |&(other, _)| family(index, other))
    }
}

fn equal_range<T, Key: Ord>(sorted: &[T], wanted: Key, key: impl Fn(&T) -> Key) -> &[T] {
    let rest = &sorted[sorted.partition_point(|item| key(item) < wanted)..];
    &rest[..rest.partition_point(|item| key(item) == wanted)]
}

fn pair(
    index: &Index,
    number: u32,
    blocks: &mut Vec<BlockId>,
    paired: &mut Vec<(BlockId, Place)>,
) -> Result<(), FolderError> {
    let places = &index.files[number as usize].undo_records;
    if places.is_empty() {
        return Ok(());
    }
    *blocks = Vec::try_collect(index.files[number as usize].blocks.clone().map(BlockId))?;
    blocks.sort_unstable_by_key(|&id| (index[id].spenders, index[id].height, id));

    let mut file = index.directory.file(Kind::Undo, number)?;
    let (mut previous, mut buffer) = (None, Vec::new());
    for &place in places {
        let body = file.body_in(place, &mut buffer)?;
        let (data, checksum) = body.split_at(body.len() - CHECKSUM_LEN);
        let alike =
            equal_range(blocks, Reader::new(data).length().ok(), |&id| Some(index[id].spenders as usize));
        // Records come in the order of connection, so the search starts just above the last block found.
        let start = alike.partition_point(|&id| previous.is_some_and(|key| (index[id].height, id) <= key));
        let nearest = || outwards(alike, start).map(|id| (id, checksum_of(index[id].parent_hash, data)));
        if let Some((id, _)) = nearest().find(|(_, expected)| expected == checksum) {
            paired.try_push((id, place))?;
            previous = Some((index[id].height, id));
            continue;
        }
        let mut lacks_only_its_last_bytes = false;
        if Some(&place) == places.last() {
            for (_, expected) in nearest().filter(|(_, expected)| expected[..24] == checksum[..24]) {
                let written = expected.iter().zip(checksum).take_while(|(a, b)| a == b).count();
                lacks_only_its_last_bytes |= file.is_unfilled(place, (CHECKSUM_LEN - written) as u64)?;
            }
        }
        if !lacks_only_its_last_bytes {
            return Err(Flaw::Checksum.at(file.path, place.offset));
        }
    }
    Ok(())
}

/// All of `ids`, by their distance from `start`.
fn outwards(ids: &[BlockId], start: usize) -> impl Iterator<Item = BlockId> {
    let (below, above) = ids.split_at(start);
    let at = move |distance| above.get(distance).into_iter().chain(below.iter().rev().nth(distance));
    (0..above.len().max(below.len())).flat_map(at).copied()
}

fn checksum_of(parent: BlockHash, data: &[u8]) -> [u8; CHECKSUM_LEN] {
    double_hash(&[parent.as_byte_array(), data]).to_bytes()
}
