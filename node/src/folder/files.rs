//! The files of a folder, and the records in them.
//!
//! ```text
//! blkNNNNN.dat:  (magic  length  block)*                zeros
//! revNNNNN.dat:  (magic  length  undo data  checksum)*  zeros
//! ```
//!
//! What the node has written is XORed with the key in `xor.dat`, repeated from the start of the file. The zeros are
//! space that it has reserved, and are not.

use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use bitcoin::consensus::deserialize;
use bitcoin::hashes::Hash;
use bitcoin::{BlockHash, block};

use super::{Damage, FolderError};
use crate::disk::HEADER_LEN;

/// The magic and the length.
const FRAME_LEN: u64 = 8;
pub(super) const CHECKSUM_LEN: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Blocks,
    Undo,
}

impl Kind {
    pub(super) fn name(self, number: u32) -> String {
        format!("{}{number:05}.dat", if self == Self::Blocks { "blk" } else { "rev" })
    }

    /// The size of a record after its frame, if the length in the frame is possible.
    fn body_len(self, claimed: u32) -> Option<u32> {
        match self {
            Self::Blocks => (HEADER_LEN as u32 + 1..=4_000_000).contains(&claimed).then_some(claimed),
            // A block has under 25,000 inputs, and a spendable script at most 10,000 bytes.
            Self::Undo => (1..=1 << 28).contains(&claimed).then(|| claimed + CHECKSUM_LEN as u32),
        }
    }
}

/// Where a record lies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) file: u32,
    /// Of its frame.
    pub(super) offset: u64,
    /// Without its frame.
    pub(super) len: u32,
}

/// How the records of a file end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Complete,
    /// There is no such file.
    Absent,
    /// The file ends inside the record at this offset.
    Cut(u64),
    /// The reserved zeros begin inside the record at this offset.
    Unfilled(u64),
}

pub(super) struct Directory {
    root: PathBuf,
    key: [u8; 8],
    magic: [u8; 4],
}

impl Directory {
    /// Reads the key, and learns the network's magic from the genesis block's record.
    pub(super) fn open(root: &Path) -> Result<Self, FolderError> {
        let mut directory = Self { root: root.into(), key: [0; 8], magic: [0; 4] };
        directory.count_files()?;
        let path = root.join("xor.dat");
        match fs::read(&path) {
            Ok(key) => {
                directory.key =
                    key[..].try_into().map_err(|_| Damage::KeyLength(key.len() as u64).at(path, 0))?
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
            return Err(Damage::NoGenesis.at(file.path, 0));
        }
        directory.magic.copy_from_slice(&start[..4]);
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
        let path = self.path(kind, number);
        match File::open(&path).and_then(|file| Ok((file.metadata()?.len(), file))) {
            Ok((len, file)) => {
                let (reader, key, magic) = (BufReader::with_capacity(4096, file), self.key, self.magic);
                Ok(RecordFile { reader, position: 0, len, path, kind, number, key, magic })
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => Err(FolderError::Missing { path }),
            Err(error) => Err(FolderError::io(path, error)),
        }
    }

    pub(super) fn read(&self, kind: Kind, place: Place) -> Result<Vec<u8>, FolderError> {
        self.file(kind, place.file)?.body(place)
    }
}

pub(super) struct RecordFile {
    reader: BufReader<File>,
    position: u64,
    /// The size of the file when it was opened.
    len: u64,
    pub(super) path: PathBuf,
    kind: Kind,
    number: u32,
    key: [u8; 8],
    magic: [u8; 4],
}

impl RecordFile {
    /// Lists the records up to the end, or up to the first damage. The last one listed may be [unfilled](Self::is_unfilled).
    pub(super) fn list(&mut self, places: &mut Vec<Place>) -> Result<Ending, FolderError> {
        let mut offset = 0;
        while offset < self.len {
            let mut frame = [0; FRAME_LEN as usize];
            let present = (self.len - offset).min(FRAME_LEN) as usize;
            self.read_raw(offset, &mut frame[..present])?;
            let (raw, written) =
                (frame, frame.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1));
            self.unmask(offset, &mut frame);
            let [magic @ .., a, b, c, d] = frame;
            let claimed = u32::from_le_bytes([a, b, c, d]);
            let whole = self.kind.body_len(claimed).filter(|_| magic == self.magic && present == frame.len());
            let next = offset + FRAME_LEN + u64::from(whole.unwrap_or(0));
            if let Some(len) = whole.filter(|_| next <= self.len) {
                places.push(Place { file: self.number, offset, len });
                offset = next;
                continue;
            }

            let starts_well = self.magic.starts_with(&magic[..written.min(4)]);
            if starts_well
                && (self.is_zero_from(offset + FRAME_LEN)? || self.has_changed(offset, &raw[..present])?)
            {
                return Ok(if written == 0 { Ending::Complete } else { Ending::Unfilled(offset) });
            }
            let damage = match whole {
                Some(_) => return Ok(Ending::Cut(offset)),
                None if magic == self.magic => Damage::Length(claimed),
                None => Damage::Magic,
            };
            return Err(damage.at(self.path.clone(), offset));
        }
        Ok(Ending::Complete)
    }

    /// Whether nothing but reserved zeros lies in the last `tail` bytes of a record, and after it.
    pub(super) fn is_unfilled(&mut self, place: Place, tail: u64) -> Result<bool, FolderError> {
        self.is_zero_from(place.offset + FRAME_LEN + u64::from(place.len) - tail)
    }

    pub(super) fn body(&mut self, place: Place) -> Result<Vec<u8>, FolderError> {
        let mut body = vec![0; place.len as usize];
        self.read_start(place, &mut body)?;
        Ok(body)
    }

    /// Fills `buffer` from the start of a record's body.
    pub(super) fn read_start(&mut self, place: Place, buffer: &mut [u8]) -> Result<(), FolderError> {
        self.read_at(place.offset + FRAME_LEN, buffer)
    }

    /// Whether a running node has written here since `before` was read.
    fn has_changed(&self, offset: u64, before: &[u8]) -> Result<bool, FolderError> {
        use io::Seek;
        let mut now = vec![0; before.len()];
        let read = File::open(&self.path).and_then(|mut file| {
            file.seek(io::SeekFrom::Start(offset))?;
            file.read_exact(&mut now)
        });
        read.map_err(|error| FolderError::io(&self.path, error))?;
        Ok(now != before)
    }

    fn is_zero_from(&mut self, offset: u64) -> Result<bool, FolderError> {
        let mut chunk = [0; 1 << 15];
        for start in (offset..self.len).step_by(chunk.len()) {
            let chunk = &mut chunk[..(self.len - start).min(1 << 15) as usize];
            match self.read_raw(start, chunk) {
                // A node that moves on to the next file cuts the zeros off this one.
                Err(FolderError::Damaged { .. }) => break,
                other => other?,
            }
            if chunk.iter().fold(0, |all, byte| all | byte) != 0 {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> Result<(), FolderError> {
        self.read_raw(offset, buffer)?;
        self.unmask(offset, buffer);
        Ok(())
    }

    fn read_raw(&mut self, offset: u64, buffer: &mut [u8]) -> Result<(), FolderError> {
        let distance = offset as i64 - self.position as i64;
        self.position = offset + buffer.len() as u64;
        self.reader.seek_relative(distance).and_then(|()| self.reader.read_exact(buffer)).map_err(|error| {
            self.position = io::Seek::stream_position(&mut self.reader).unwrap_or(self.position);
            match error.kind() {
                io::ErrorKind::UnexpectedEof => Damage::Truncated.at(self.path.clone(), offset),
                _ => FolderError::io(&self.path, error),
            }
        })
    }

    fn unmask(&self, offset: u64, buffer: &mut [u8]) {
        let mut key = self.key;
        key.rotate_left((offset % 8) as usize);
        let (words, rest) = buffer.as_chunks_mut::<8>();
        for word in words {
            *word = (u64::from_ne_bytes(*word) ^ u64::from_ne_bytes(key)).to_ne_bytes();
        }
        rest.iter_mut().zip(key).for_each(|(byte, mask)| *byte ^= mask);
    }
}
