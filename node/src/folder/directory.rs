//! Which files a folder has, and what they share.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::{fs, io};

use bitcoin::constants::genesis_block;
use bitcoin::p2p::Magic;
use bitcoin::{BlockHash, Network};
use simval_platform::TryVec;
use simval_primitives::Reader;

use super::records::{Format, Kind, Place, RecordFile};
use super::{Flaw, FolderError};
use crate::wire::{Block, Header};
use crate::{ChainId, ChainKind};

pub(super) struct Directory {
    root: PathBuf,
    format: Format,
    pub(super) chain: ChainId,
    /// Those of the `blk` files, in order. Everywhere else a file goes by its position in this list.
    numbers: Vec<u32>,
}

impl Directory {
    /// Reads the key, and learns the chain and its magic from the first record.
    pub(super) fn open(root: &Path, expected: ChainId) -> Result<Self, FolderError> {
        let mut directory =
            Self { root: root.into(), format: Format::default(), chain: expected, numbers: list(root)? };
        let path = root.join("xor.dat");
        // One byte more than a key has shows that it is none.
        let mut key = Vec::new();
        match fs::File::open(&path)
            .and_then(|file| Ok((file.metadata()?.len(), file.take(9).read_to_end(&mut key)?)))
        {
            Ok((len, _)) => {
                directory.format.key = key[..].try_into().map_err(|_| Flaw::KeyLength(len).at(path, 0))?
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => return Err(FolderError::io(path, error)),
        }

        let (mut file, starts_chain) = (directory.file(Kind::Blocks, 0)?, directory.numbers[0] == 0);
        let (magic, body) = file.first_record()?;
        let recognise = |&kind: &ChainKind| {
            let header = first_header(kind, &body).filter(|header| header.is_genesis() || !starts_chain)?;
            let genesis = header.is_genesis().then_some(header.hash);
            Some(ChainId::new(
                kind,
                genesis.or_else(|| bitcoin_genesis(magic).filter(|_| kind == ChainKind::Bitcoin)),
            ))
        };
        let flaw = if starts_chain { Flaw::NoGenesis } else { Flaw::NoBlock };
        let found = ChainKind::ALL.iter().find_map(recognise).ok_or_else(|| flaw.at(file.path, 0))?;
        let fits_magic = |chain: &ChainId| {
            found.genesis.is_some() || public_magic(*chain).is_none_or(|public| public == magic)
        };
        let other = || FolderError::OtherChain { path: root.into(), found };
        directory.chain = expected.and(found).filter(fits_magic).ok_or_else(other)?;
        directory.format.magic = magic;
        Ok(directory)
    }

    pub(super) fn file_count(&self) -> u32 {
        self.numbers.len() as u32
    }

    /// Takes in the files that a running node has begun since.
    pub(super) fn catch_up(&mut self) -> Result<(), FolderError> {
        let last = self.numbers.last().copied();
        let mut newer = list(&self.root)?.into_iter().filter(|&number| Some(number) > last);
        Ok(newer.try_for_each(|number| self.numbers.try_push(number))?)
    }

    /// Names the first `blk` file that is missing, as after pruning.
    pub(super) fn gap(&self) -> Option<FolderError> {
        let (_, number) = self.numbers.iter().zip(0..).find(|&(&number, expected)| number != expected)?;
        Some(FolderError::Missing { path: self.root.join(Kind::Blocks.name(number)) })
    }

    pub(super) fn name(&self, kind: Kind, file: u32) -> String {
        kind.name(self.numbers[file as usize])
    }

    pub(super) fn path(&self, kind: Kind, file: u32) -> PathBuf {
        self.root.join(self.name(kind, file))
    }

    pub(super) fn file(&self, kind: Kind, file: u32) -> Result<RecordFile, FolderError> {
        RecordFile::open(self.path(kind, file), kind, file, self.format)
    }

    pub(super) fn read(&self, kind: Kind, place: Place) -> Result<Vec<u8>, FolderError> {
        self.file(kind, place.file)?.body(place)
    }
}

/// The numbers of the `blk` files, in order. There is at least one.
fn list(root: &Path) -> Result<Vec<u32>, FolderError> {
    let failed = |error| FolderError::io(root, error);
    let (mut numbers, mut last_undo) = (Vec::new(), 0);
    for entry in fs::read_dir(root).map_err(failed)? {
        let name = entry.map_err(failed)?.file_name();
        let name = name.to_string_lossy();
        let Some(number) = name.get(3..).and_then(|rest| rest.strip_suffix(".dat")?.parse().ok()) else {
            continue;
        };
        if name == Kind::Blocks.name(number) {
            numbers.try_push(number)?;
        } else if name == Kind::Undo.name(number) {
            last_undo = last_undo.max(number);
        }
    }
    numbers.sort_unstable();
    let &last = numbers.last().ok_or_else(|| FolderError::NoBlockFiles { path: root.into() })?;
    // Pruning never takes the newest file.
    let newer = (last < last_undo).then(|| root.join(Kind::Blocks.name(last + 1)));
    newer.filter(|path| !path.exists()).map_or(Ok(numbers), |path| Err(FolderError::Missing { path }))
}

/// A proof of work shows a header to be one. Where there is none, only the whole block does.
fn first_header(kind: ChainKind, body: &[u8]) -> Option<Header> {
    if kind == ChainKind::Bitcoin {
        Header::read(kind, &mut Reader::new(body)).ok().filter(|header| header.work().is_some())
    } else {
        Block::parse(kind, body).ok().map(|block| block.header)
    }
}

/// The genesis block of the Bitcoin network with this magic. A custom signet has a magic of its own.
fn bitcoin_genesis(magic: [u8; 4]) -> Option<BlockHash> {
    Network::from_magic(Magic::from_bytes(magic)).map(|network| genesis_block(network).block_hash())
}

/// All that tells a pruned folder of a public Elements network from another's. Under a wrong genesis hash, every
/// signature would look forged.
fn public_magic(chain: ChainId) -> Option<[u8; 4]> {
    let public: &[(simval_consensus::Chain, [u8; 4])] = &[
        #[cfg(feature = "liquid")]
        (simval_consensus::liquid::mainnet(), [0xfa, 0xbf, 0xb5, 0xda]),
        #[cfg(feature = "liquid")]
        (simval_consensus::liquid::testnet(), [0x41, 0x0e, 0xdd, 0x62]),
    ];
    public.iter().find(|&&(rules, _)| Some(rules) == chain.rules()).map(|&(_, magic)| magic)
}
