//! A view of a follower from another thread.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

/// Watches and stops a [`Follower`](super::Follower), also while it waits for the node.
#[derive(Clone, Debug, Default)]
pub struct Monitor {
    is_stopped: Arc<AtomicBool>,
    progress: Arc<Mutex<Progress>>,
}

/// How far a follower has got.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// The height of the node's tip, when it last said.
    pub tip: Option<u32>,
    /// The height of the next block to be checked, once the node has answered.
    pub next_height: Option<u32>,
    /// No block below this height is judged.
    pub activation_height: u32,
    /// How many blocks are kept to be tried again.
    pub undecided_blocks: usize,
    /// The method whose answer is awaited, and since when.
    pub call: Option<(&'static str, Instant)>,
}

impl Monitor {
    /// How far the follower has got.
    pub fn progress(&self) -> Progress {
        *self.update()
    }

    /// Has the follower call the node no more. Its poll saves the state, and fails with
    /// [`Stopped`](super::RpcError::Stopped).
    pub fn stop(&self) {
        self.is_stopped.store(true, Ordering::Relaxed);
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.is_stopped.load(Ordering::Relaxed)
    }

    pub(super) fn update(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
