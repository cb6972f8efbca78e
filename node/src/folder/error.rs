//! What can be wrong with a folder, and what is merely worth a word.

use std::path::PathBuf;
use std::sync::Arc;
use std::{fmt, io};

use bitcoin::BlockHash;
use simval_consensus::{Malformed, OutOfMemory};

use crate::ChainId;
use crate::wire::ParseError;

/// A folder, or a part of it, cannot be read.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum FolderError {
    #[error("{}: {error}", path.display())]
    #[non_exhaustive]
    Io { path: PathBuf, error: Arc<io::Error> },
    #[error("{} holds no blk*.dat file: name the folder called \"blocks\" in the node's data folder", path.display())]
    #[non_exhaustive]
    NoBlockFiles { path: PathBuf },
    #[error("{} is missing, from offset 0: the folder is pruned or incomplete", path.display())]
    #[non_exhaustive]
    Missing { path: PathBuf },
    #[error("{}, offset {offset}: {damage}", path.display())]
    #[non_exhaustive]
    Damaged { path: PathBuf, offset: u64, damage: Damage },
    #[error("{} holds another chain than was asked for: {found}", path.display())]
    #[non_exhaustive]
    OtherChain { path: PathBuf, found: ChainId },
    #[error("{} no longer holds the genesis block, whose hash signatures cover", path.display())]
    #[non_exhaustive]
    UnknownGenesis { path: PathBuf },
    #[error(transparent)]
    OutOfMemory(#[from] OutOfMemory),
}

impl FolderError {
    pub(super) fn io(path: impl Into<PathBuf>, error: io::Error) -> Self {
        Self::Io { path: path.into(), error: Arc::new(error) }
    }
}

/// What is wrong at a place in a file.
#[derive(Clone, thiserror::Error)]
#[error(transparent)]
pub struct Damage(Flaw);

impl fmt::Debug for Damage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[derive(Clone, Debug, thiserror::Error)]
pub(super) enum Flaw {
    #[error("the key has {0} bytes, not 8")]
    KeyLength(u64),
    #[error("no genesis block starts here: the file is damaged, or xor.dat is missing or another node's")]
    NoGenesis,
    #[error("no block starts here: the file is damaged, or xor.dat is missing or another node's")]
    NoBlock,
    #[error("the block's header is damaged: {0}")]
    Header(Malformed),
    #[error("no record starts here: the network's magic bytes are missing")]
    Magic,
    #[error("the record claims {0} bytes, which no such record has")]
    Length(u32),
    #[error("the record is truncated")]
    Truncated,
    #[error("the block's header is damaged: it lacks its proof of work")]
    ProofOfWork,
    #[error("the record is damaged: {0}")]
    Content(ParseError),
    #[error("the undo record's checksum fits no block: it is damaged, or its block is lost")]
    Checksum,
    #[error("the block was connected, but its parent {0} is not in the folder")]
    LostParent(BlockHash),
    #[error("the block was connected, but {0} holds no undo record for it")]
    LostUndo(String),
}

impl Flaw {
    pub(super) fn at(self, path: PathBuf, offset: u64) -> FolderError {
        match self {
            Self::Content(ParseError::OutOfMemory(error)) => error.into(),
            flaw => FolderError::Damaged { path, offset, damage: Damage(flaw) },
        }
    }
}

/// Something that a replay leaves out, and that a healthy folder may hold.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Note {
    #[non_exhaustive]
    HalfWritten { path: PathBuf, offset: u64 },
    #[non_exhaustive]
    Leftover { path: PathBuf, offset: u64 },
    #[non_exhaustive]
    Unconnected { blocks: usize },
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::HalfWritten { path, offset } => {
                write!(f, "{}, offset {offset}: left out the half-written last record", path.display())
            }
            Self::Leftover { path, offset } => write!(
                f,
                "{}, offset {offset}: left out what follows the last record, which no block needs",
                path.display()
            ),
            Self::Unconnected { blocks } => write!(
                f,
                "left out {blocks} block{} beyond the tip with no undo data: refused, or not yet connected",
                if *blocks == 1 { "" } else { "s" }
            ),
        }
    }
}
