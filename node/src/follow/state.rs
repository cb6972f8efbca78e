//! Where the follower has got to, kept in a file that is replaced whole or not at all.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use bitcoin::BlockHash;
use serde::{Deserialize, Serialize};

use super::heights::Heights;

/// Version 2 adds keys to version 1. A state that needs none of them is written as version 1, which more can read.
const VERSION: u32 = 2;
/// How many blocks are remembered, in case the node forgets its latest in a crash.
const RECENT_MAX: usize = 100;

/// The state file cannot be used. It is left as it is.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum StateError {
    #[error("{0}")]
    Io(#[from] io::Error),
    #[error("another follower is using it")]
    InUse,
    #[error("it is not a follower's state: {cause}")]
    #[non_exhaustive]
    Malformed { cause: String },
    #[error("it has format version {version}, and this simval reads versions up to {VERSION}")]
    #[non_exhaustive]
    Version { version: u32 },
    #[error("it belongs to the chain that starts with {saved}, but the node's starts with {node}")]
    #[non_exhaustive]
    OtherChain { saved: BlockHash, node: BlockHash },
    #[error("it belongs to the signet with the challenge {saved}, but the node's has {node}")]
    #[non_exhaustive]
    OtherSignet { saved: String, node: String },
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Position {
    pub(super) height: u32,
    pub(super) hash: BlockHash,
}

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct State {
    pub(super) genesis: BlockHash,
    /// Where to begin if the node knows no block of `recent`.
    pub(super) start_height: u32,
    /// The activation height that was enforced on the way here.
    pub(super) enforced_from: Option<u32>,
    /// The latest blocks that were checked, oldest first.
    pub(super) recent: Vec<Position>,
    /// The block that the node was asked to drop, until the outcome has been reported.
    pub(super) dropping: Option<Position>,
    /// The blocks that are to be tried again.
    #[serde(default, skip_serializing_if = "Heights::is_empty")]
    pub(super) undecided: Heights,
    /// All signets have the same genesis block.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) signet_challenge: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    version: u32,
    #[serde(flatten)]
    content: T,
}

impl State {
    pub(super) fn new(genesis: BlockHash, start_height: u32) -> Self {
        let (enforced_from, recent, dropping, undecided, signet_challenge) = Default::default();
        Self { genesis, start_height, enforced_from, recent, dropping, undecided, signet_challenge }
    }

    /// Fails unless it can be that of a node with this genesis block and challenge.
    pub(super) fn check(&self, genesis: BlockHash, challenge: Option<&String>) -> Result<(), StateError> {
        match self.signet_challenge.as_ref().zip(challenge) {
            _ if self.genesis != genesis => {
                Err(StateError::OtherChain { saved: self.genesis, node: genesis })
            }
            Some((saved, node)) if saved != node => {
                Err(StateError::OtherSignet { saved: saved.clone(), node: node.clone() })
            }
            _ => Ok(()),
        }
    }

    pub(super) fn next_height(&self) -> u32 {
        self.recent.last().map_or(self.start_height, |last| last.height.saturating_add(1))
    }

    pub(super) fn advance(&mut self, to: Position) {
        self.recent.push(to);
        self.recent.drain(..self.recent.len().saturating_sub(RECENT_MAX));
    }
}

pub(super) struct StateFile {
    pub(super) path: PathBuf,
    /// The system releases the lock however the process ends.
    _lock: File,
}

impl StateFile {
    pub(super) fn open(path: &Path) -> Result<(Self, Option<State>), StateError> {
        fs::create_dir_all(folder_of(path))?;
        let lock = File::options().create(true).append(true).open(path.with_added_extension("lock"))?;
        lock.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => StateError::InUse,
            TryLockError::Error(error) => error.into(),
        })?;
        let state = match fs::read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            bytes => Some(parse(&bytes?)?),
        };
        Ok((Self { path: path.into(), _lock: lock }, state))
    }

    pub(super) fn save(&self, state: &State) -> Result<(), StateError> {
        let version =
            if state.undecided.is_empty() && state.signet_challenge.is_none() { 1 } else { VERSION };
        let text = serde_json::to_string(&Versioned { version, content: state }).map_err(io::Error::from)?;
        let draft = self.path.with_added_extension("new");
        let mut file = File::create(&draft)?;
        file.write_all((text + "\n").as_bytes())?;
        file.sync_all()?;
        fs::rename(draft, &self.path)?;
        // The first state must outlast a power cut, or the next run would begin at a later tip.
        if cfg!(unix) {
            File::open(folder_of(&self.path))?.sync_all()?;
        }
        Ok(())
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn parse(bytes: &[u8]) -> Result<State, StateError> {
    let malformed = |cause| StateError::Malformed { cause };
    let Versioned::<()> { version, .. } =
        serde_json::from_slice(bytes).map_err(|error| malformed(error.to_string()))?;
    if !(1..=VERSION).contains(&version) {
        return Err(StateError::Version { version });
    }
    serde_json::from_slice(bytes).map_err(|error| malformed(format!("{error}, for format version {version}")))
}
