//! The records of one file.
//!
//! ```text
//! blkNNNNN.dat:  (magic  length  block)*                zeros
//! revNNNNN.dat:  (magic  length  undo data  checksum)*  zeros
//! ```
//!
//! What the node has written is XORed with the key in `xor.dat`, repeated from the start of the file. The zeros are
//! space that it has reserved, and are not.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::path::PathBuf;

use simval_platform::TryVec;
use simval_primitives::bitcoin::HEADER_LEN;

use super::{Flaw, FolderError};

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
    /// The position of its file among those of the folder.
    pub(super) file: u32,
    /// Of its frame.
    pub(super) offset: u64,
    /// Without its frame.
    pub(super) len: u32,
}

/// How the records of a file end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Complete,
    /// There is no such file.
    Absent,
    /// The file ends inside the record at this offset.
    Cut(u64),
    /// The reserved zeros begin inside the record at this offset.
    Unfilled(u64),
    /// No record starts at this offset of a `rev` file. A node that reindexes writes the file again in place, without
    /// the records of stale blocks, so the end of the old content may follow the new.
    Leftover(u64),
    /// At damage, which is among the folder's faults.
    Damaged,
}

/// What all files of a folder share.
#[derive(Clone, Copy, Default)]
pub(super) struct Format {
    pub(super) key: [u8; 8],
    pub(super) magic: [u8; 4],
}

pub(super) struct RecordFile {
    reader: BufReader<File>,
    position: u64,
    /// The size of the file when it was opened.
    len: u64,
    pub(super) path: PathBuf,
    kind: Kind,
    file: u32,
    format: Format,
}

impl RecordFile {
    pub(super) fn open(path: PathBuf, kind: Kind, file: u32, format: Format) -> Result<Self, FolderError> {
        match File::open(&path).and_then(|opened| Ok((opened.metadata()?.len(), opened))) {
            Ok((len, opened)) => {
                let reader = BufReader::with_capacity(4096, opened);
                Ok(Self { reader, position: 0, len, path, kind, file, format })
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => Err(FolderError::Missing { path }),
            Err(error) => Err(FolderError::io(path, error)),
        }
    }

    /// Lists the records up to the end, or up to the first damage. The last one listed may be [unfilled](Self::is_unfilled).
    pub(super) fn list(&mut self, places: &mut Vec<Place>) -> Result<Ending, FolderError> {
        let mut offset = 0;
        while offset < self.len {
            let mut frame = [0; FRAME_LEN as usize];
            let present = (self.len - offset).min(FRAME_LEN) as usize;
            if let Err(error) = self.read_raw(offset, &mut frame[..present]) {
                // A node that moves on to the next file cuts the zeros off this one.
                let ends_here = self.reader.get_ref().metadata().is_ok_and(|now| now.len() == offset);
                return if ends_here { Ok(Ending::Complete) } else { Err(error) };
            }
            let (raw, written) =
                (frame, frame.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1));
            self.unmask(offset, &mut frame);
            let [magic @ .., a, b, c, d] = frame;
            let claimed = u32::from_le_bytes([a, b, c, d]);
            let whole =
                self.kind.body_len(claimed).filter(|_| magic == self.format.magic && present == frame.len());
            let next = offset + FRAME_LEN + u64::from(whole.unwrap_or(0));
            if let Some(len) = whole.filter(|_| next <= self.len) {
                places.try_push(Place { file: self.file, offset, len })?;
                offset = next;
                continue;
            }

            // Old versions of the node left a gap as long as a frame after each reindex.
            if self.kind == Kind::Blocks && written == 0 && self.has_magic_at(offset + FRAME_LEN) {
                offset += FRAME_LEN;
                continue;
            }
            let starts_well = self.format.magic.starts_with(&magic[..written.min(4)]);
            if starts_well
                && (self.is_zero_from(offset + FRAME_LEN)? || self.has_changed(offset, &raw[..present])?)
            {
                return Ok(match written {
                    0 => Ending::Complete,
                    _ if self.len <= offset + FRAME_LEN => Ending::Cut(offset),
                    _ => Ending::Unfilled(offset),
                });
            }
            let flaw = match whole {
                Some(_) => return Ok(Ending::Cut(offset)),
                None if magic == self.format.magic => Flaw::Length(claimed),
                None if self.kind == Kind::Undo => return Ok(Ending::Leftover(offset)),
                None => Flaw::Magic,
            };
            return Err(flaw.at(self.path.clone(), offset));
        }
        Ok(Ending::Complete)
    }

    /// Whether nothing but reserved zeros lies in the last `tail` bytes of a record, and after it.
    pub(super) fn is_unfilled(&mut self, place: Place, tail: u64) -> Result<bool, FolderError> {
        self.is_zero_from(place.offset + FRAME_LEN + u64::from(place.len) - tail)
    }

    /// The magic that the file starts with, and what it holds of its first record, if the length is possible.
    pub(super) fn first_record(&mut self) -> Result<([u8; 4], Vec<u8>), FolderError> {
        let mut frame = [0; FRAME_LEN as usize];
        let Some(rest) = self.len.checked_sub(FRAME_LEN) else { return Ok(Default::default()) };
        self.read_at(0, &mut frame)?;
        let [magic @ .., a, b, c, d] = frame;
        let len = self.kind.body_len(u32::from_le_bytes([a, b, c, d])).unwrap_or(0);
        let place = Place { file: self.file, offset: 0, len: u64::from(len).min(rest) as u32 };
        Ok((magic, self.body(place)?))
    }

    pub(super) fn body(&mut self, place: Place) -> Result<Vec<u8>, FolderError> {
        let mut body = Vec::new();
        self.body_in(place, &mut body)?;
        Ok(body)
    }

    /// Reads a record into the start of `buffer`, which only ever grows.
    pub(super) fn body_in<'b>(
        &mut self,
        place: Place,
        buffer: &'b mut Vec<u8>,
    ) -> Result<&'b [u8], FolderError> {
        buffer.try_resize(buffer.len().max(place.len as usize), 0)?;
        let body = &mut buffer[..place.len as usize];
        self.read_at(place.offset + FRAME_LEN, body)?;
        Ok(body)
    }

    fn has_magic_at(&mut self, offset: u64) -> bool {
        let mut magic = [0; 4];
        self.read_at(offset, &mut magic).is_ok() && magic == self.format.magic
    }

    /// Whether a running node has written here since `before` was read.
    fn has_changed(&self, offset: u64, before: &[u8]) -> Result<bool, FolderError> {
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
                // The node has cut them off meanwhile.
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
            self.position = self.reader.stream_position().unwrap_or(self.position);
            match error.kind() {
                io::ErrorKind::UnexpectedEof => Flaw::Truncated.at(self.path.clone(), offset),
                _ => FolderError::io(&self.path, error),
            }
        })
    }

    fn unmask(&self, offset: u64, buffer: &mut [u8]) {
        let mut key = self.format.key;
        if key == [0; 8] {
            return;
        }
        key.rotate_left((offset % 8) as usize);
        let (words, rest) = buffer.as_chunks_mut::<8>();
        for word in words {
            *word = (u64::from_ne_bytes(*word) ^ u64::from_ne_bytes(key)).to_ne_bytes();
        }
        rest.iter_mut().zip(key).for_each(|(byte, mask)| *byte ^= mask);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_may_lose_its_zeros_while_it_is_listed() {
        let format = Format { key: [0; 8], magic: *b"test" };
        let record = [&format.magic[..], &100u32.to_le_bytes(), &[1; 100]].concat();
        let stored = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&stored, [&record[..], &[0; 999]].concat()).unwrap();
        let mut file = RecordFile::open(stored.path().into(), Kind::Blocks, 0, format).unwrap();
        stored.as_file().set_len(record.len() as u64).unwrap();
        let mut places = Vec::new();
        assert_eq!((file.list(&mut places).unwrap(), places.len()), (Ending::Complete, 1));
    }
}
