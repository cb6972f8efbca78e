//! Writes a `blocks` folder as a node would.

use std::collections::BTreeMap;
use std::fs;

use bitcoin::consensus::serialize;
use bitcoin::hashes::{Hash, sha256d};
use simval_testkit::regtest::undo_record;
use tempfile::TempDir;

use crate::support::chain::Mined;
use crate::support::elements::Signed;

const MAGIC: [u8; 4] = [0x51, 0x00, 0x9c, 0xe7];
const KEY: [u8; 8] = [0x3a, 0x91, 0xc4, 0x07, 0x5e, 0xf2, 0x68, 0xbd];

/// The files of a folder, before XOR and without their zeros.
#[derive(Clone, Default)]
pub struct Store {
    pub files: BTreeMap<String, Vec<u8>>,
    /// By default that of no known network.
    pub magic: Option<[u8; 4]>,
}

impl Store {
    /// A folder of one file, in which all blocks after the first are connected.
    pub fn of(chain: &[Mined]) -> Self {
        let mut store = Self::default();
        store.block(0, &chain[0]);
        chain[1..].iter().for_each(|mined| store.connected(0, mined));
        store
    }

    pub fn connected(&mut self, file: u32, mined: &Mined) {
        self.block(file, mined);
        self.undo(file, mined);
    }

    /// Gives the offset of the new record.
    pub fn block(&mut self, file: u32, mined: &Mined) -> usize {
        self.files.entry(format!("rev{file:05}.dat")).or_default();
        self.append(format!("blk{file:05}.dat"), &serialize(&mined.block), &[])
    }

    /// Gives the offset of the new record.
    pub fn undo(&mut self, file: u32, mined: &Mined) -> usize {
        let (data, checksum) = undo_record(mined.block.header.prev_blockhash, &mined.spent);
        self.append(format!("rev{file:05}.dat"), &data, &checksum[..])
    }

    /// Stores a block of Elements, and connects it.
    pub fn signed(&mut self, file: u32, Signed { block, parent, height, .. }: &Signed) {
        self.append(format!("blk{file:05}.dat"), &block.bytes, &[]);
        if *height > 0 {
            let checksum = sha256d::Hash::hash(&[&parent[..], &block.undo].concat());
            self.append(format!("rev{file:05}.dat"), &block.undo, &checksum[..]);
        }
    }

    fn append(&mut self, name: String, data: &[u8], checksum: &[u8]) -> usize {
        let file = self.files.entry(name).or_default();
        let offset = file.len();
        file.extend(
            [&self.magic.unwrap_or(MAGIC), &(data.len() as u32).to_le_bytes(), data, checksum].concat(),
        );
        offset
    }

    pub fn edited(&self, name: &str, edit: impl FnOnce(&mut Vec<u8>)) -> Self {
        let mut store = self.clone();
        edit(store.files.get_mut(name).unwrap());
        store
    }

    pub fn without(&self, names: &[&str]) -> Self {
        let mut store = self.clone();
        store.files.retain(|name, _| !names.contains(&name.as_str()));
        store
    }

    /// With a key, and zeros at the end of each file.
    pub fn write(&self) -> TempDir {
        self.write_as(true, 5000)
    }

    pub fn write_as(&self, has_key: bool, zeros: usize) -> TempDir {
        let folder = TempDir::new().unwrap();
        if has_key {
            fs::write(folder.path().join("xor.dat"), KEY).unwrap();
        }
        for (name, bytes) in &self.files {
            let masked = bytes
                .iter()
                .zip(KEY.iter().cycle())
                .map(|(byte, mask)| if has_key { byte ^ mask } else { *byte });
            fs::write(folder.path().join(name), masked.chain(vec![0; zeros]).collect::<Vec<_>>()).unwrap();
        }
        folder
    }
}
