//! Writes blocks and their undo records as Bitcoin Core stores them, without an obfuscation key.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use bitcoin::Network;
use bitcoin::consensus::serialize;
use simval_testkit::regtest::undo_record;

use crate::Result;
use crate::chain::Mined;

const MAX_FILE_BYTES: usize = 128 << 20;

pub struct Folder {
    path: PathBuf,
    file: u32,
    file_bytes: usize,
}

impl Folder {
    pub fn create(path: &Path) -> Result<Self> {
        let entries = fs::create_dir_all(path).and_then(|()| fs::read_dir(path));
        if entries.map_err(|error| format!("{}: {error}", path.display()))?.next().is_some() {
            return Err(format!("{} is not empty", path.display()).into());
        }
        Ok(Self { path: path.to_owned(), file: 0, file_bytes: 0 })
    }

    pub fn append(&mut self, mined: &Mined) -> Result<()> {
        let block = serialize(&mined.block);
        if self.file_bytes + block.len() > MAX_FILE_BYTES {
            (self.file, self.file_bytes) = (self.file + 1, 0);
        }
        self.file_bytes += self.append_record("blk", &block, &[])?;
        if mined.height > 0 {
            let (undo, checksum) = undo_record(mined.block.header.prev_blockhash, &mined.spent);
            self.append_record("rev", &undo, &checksum[..])?;
        }
        Ok(())
    }

    /// Gives the record's length.
    fn append_record(&self, prefix: &str, data: &[u8], checksum: &[u8]) -> Result<usize> {
        let (magic, len) = (Network::Regtest.magic().to_bytes(), u32::try_from(data.len())?.to_le_bytes());
        let record = [&magic, &len, data, checksum].concat();
        let path = self.path.join(format!("{prefix}{:05}.dat", self.file));
        let written = File::options()
            .create(true)
            .append(true)
            .open(&path)
            .and_then(|mut file| file.write_all(&record));
        written.map_err(|error| format!("{}: {error}", path.display()))?;
        Ok(record.len())
    }
}
