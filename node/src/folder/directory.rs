//! Which files a folder has, and what they share.

use std::path::{Path, PathBuf};
use std::{fs, io};

use bitcoin::consensus::deserialize;
use bitcoin::hashes::Hash;
use bitcoin::{BlockHash, block};

use super::records::{FRAME_LEN, Format, Kind, Place, RecordFile};
use super::{Flaw, FolderError};
use crate::disk::HEADER_LEN;

pub(super) struct Directory {
    root: PathBuf,
    format: Format,
}

impl Directory {
    /// Reads the key, and learns the network's magic from the genesis block's record.
    pub(super) fn open(root: &Path) -> Result<Self, FolderError> {
        let mut directory = Self { root: root.into(), format: Format::default() };
        directory.count_files()?;
        let path = root.join("xor.dat");
        match fs::read(&path) {
            Ok(key) => {
                directory.format.key =
                    key[..].try_into().map_err(|_| Flaw::KeyLength(key.len() as u64).at(path, 0))?
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => return Err(FolderError::io(path, error)),
        }
        let mut file = directory.file(Kind::Blocks, 0)?;
        let mut start = [0; FRAME_LEN as usize + HEADER_LEN];
        if file.len >= start.len() as u64 {
            file.read_at(0, &mut start)?;
        }
        let is_genesis = |header: block::Header| {
            header.prev_blockhash == BlockHash::all_zeros() && header.target().is_met_by(header.block_hash())
        };
        if !deserialize(&start[FRAME_LEN as usize..]).is_ok_and(is_genesis) {
            return Err(Flaw::NoGenesis.at(file.path, 0));
        }
        directory.format.magic.copy_from_slice(&start[..4]);
        Ok(directory)
    }

    /// How many `blk` files there are. They must be numbered from zero, with no gap.
    pub(super) fn count_files(&self) -> Result<u32, FolderError> {
        let failed = |error| FolderError::io(&self.root, error);
        let (mut numbers, mut undo_files) = (Vec::new(), 0);
        for entry in fs::read_dir(&self.root).map_err(failed)? {
            let name = entry.map_err(failed)?.file_name();
            let name = name.to_string_lossy();
            let Some(number) = name.get(3..).and_then(|rest| rest.strip_suffix(".dat")?.parse().ok()) else {
                continue;
            };
            if name == Kind::Blocks.name(number) {
                numbers.push(number);
            } else if name == Kind::Undo.name(number) {
                undo_files = undo_files.max(number.saturating_add(1));
            }
        }
        if numbers.is_empty() {
            return Err(FolderError::NoBlockFiles { path: self.root.clone() });
        }
        numbers.sort_unstable();
        let count =
            numbers.iter().zip(0..).take_while(|&(&number, expected)| number == expected).count() as u32;
        if numbers.len() > count as usize || (undo_files > count && !self.path(Kind::Blocks, count).exists())
        {
            return Err(FolderError::Missing { path: self.path(Kind::Blocks, count) });
        }
        Ok(count)
    }

    pub(super) fn path(&self, kind: Kind, number: u32) -> PathBuf {
        self.root.join(kind.name(number))
    }

    pub(super) fn file(&self, kind: Kind, number: u32) -> Result<RecordFile, FolderError> {
        RecordFile::open(self.path(kind, number), kind, number, self.format)
    }

    pub(super) fn read(&self, kind: Kind, place: Place) -> Result<Vec<u8>, FolderError> {
        self.file(kind, place.file)?.body(place)
    }
}
