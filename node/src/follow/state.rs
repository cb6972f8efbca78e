//! Where the follower has got to, kept in a file that is replaced whole or not at all.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use bitcoin::BlockHash;
use serde::{Deserialize, Serialize};

const VERSION: u32 = 1;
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
    #[error("it has format version {version}, and this simval reads version {VERSION}")]
    #[non_exhaustive]
    Version { version: u32 },
    #[error("it belongs to the chain that starts with {saved}, but the node's starts with {node}")]
    #[non_exhaustive]
    OtherChain { saved: BlockHash, node: BlockHash },
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Position {
    pub(super) height: u32,
    pub(super) hash: BlockHash,
}

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct State {
    version: u32,
    pub(super) genesis: BlockHash,
    /// Where to begin if the node knows no block of `recent`.
    pub(super) start_height: u32,
    /// The activation height that was enforced on the way here.
    pub(super) enforced_from: Option<u32>,
    /// The latest blocks that are done with, oldest first.
    pub(super) recent: Vec<Position>,
    /// The block that the node was asked to drop, until the outcome has been reported.
    pub(super) dropping: Option<Position>,
}

impl State {
    pub(super) fn new(genesis: BlockHash, start_height: u32, enforced_from: Option<u32>) -> Self {
        Self { version: VERSION, genesis, start_height, enforced_from, recent: Vec::new(), dropping: None }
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
        let draft = self.path.with_added_extension("new");
        let mut file = File::create(&draft)?;
        file.write_all((serde_json::to_string(state).map_err(io::Error::from)? + "\n").as_bytes())?;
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
    #[derive(Deserialize)]
    struct Versioned {
        version: u32,
    }
    let malformed = |error: serde_json::Error| StateError::Malformed { cause: error.to_string() };
    match serde_json::from_slice(bytes).map_err(malformed)? {
        Versioned { version: VERSION } => serde_json::from_slice(bytes).map_err(malformed),
        Versioned { version } => Err(StateError::Version { version }),
    }
}
