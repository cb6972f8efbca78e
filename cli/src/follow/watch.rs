//! What has to be said or done while the follower may be waiting for the node: word of the node's health, the
//! heartbeat, and the end on a signal.

use std::mem::{self, Discriminant};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{io, process, thread};

use signal_hook::consts::{SIGINT, SIGTERM};
use simval_node::follow::{FollowError, Monitor};

use super::print;
use crate::terminal::{self, Status};

const TICK: Duration = Duration::from_millis(100);
/// A call that takes longer is worth a word.
const SLOW: Duration = Duration::from_secs(3);
/// How long a signal leaves the follower to save its state. It misses nothing without.
const GRACE: Duration = Duration::from_secs(2);

/// What keeps the follower waiting, if anything.
#[derive(Clone, Default)]
pub(super) struct Health(Arc<Mutex<Option<Trouble>>>);

struct Trouble {
    /// None for a slow answer.
    kind: Option<Discriminant<FollowError>>,
    reason: String,
}

impl Health {
    fn trouble(&self) -> MutexGuard<'_, Option<Trouble>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Says so, unless the last trouble was of the same kind.
    pub(super) fn failed(&self, error: &FollowError) {
        let (kind, reason) = (Some(mem::discriminant(error)), error.to_string());
        if self.trouble().replace(Trouble { kind, reason }).is_none_or(|last| last.kind != kind) {
            terminal::complain(&format!("{error}; waiting"));
        }
    }

    pub(super) fn answered(&self) {
        if self.trouble().take().is_some() {
            terminal::complain(&"the node is back");
        }
    }

    /// From now on a slow node is reported, and with `heartbeat` a line of JSON is printed that often, and
    /// whenever a wait begins or ends.
    pub(super) fn watch(&self, monitor: Monitor, heartbeat: Option<Duration>) -> io::Result<()> {
        let (health, mut last_beat, mut was_waiting) = (self.clone(), Instant::now(), false);
        spawn(move || {
            loop {
                thread::sleep(TICK);
                let mut trouble = health.trouble();
                let progress = monitor.progress();
                if let (None, Some((method, _))) =
                    (&*trouble, progress.call.filter(|call| call.1.elapsed() > SLOW))
                {
                    let reason =
                        format!("the node is slow: no answer to {method} within {} s", SLOW.as_secs());
                    terminal::complain(&format!("{reason}; waiting"));
                    *trouble = Some(Trouble { kind: None, reason });
                }
                let reason = trouble.as_ref().map(|trouble| trouble.reason.clone());
                drop(trouble);
                let has_changed = mem::replace(&mut was_waiting, reason.is_some()) != reason.is_some();
                if heartbeat.is_some_and(|period| has_changed || last_beat.elapsed() >= period) {
                    last_beat = Instant::now();
                    // The next event meets the same failure, and ends the run.
                    let _ = print::heartbeat(&progress, reason.as_deref());
                }
            }
        })
    }
}

/// On SIGTERM or SIGINT, stops the follower and wakes this thread. If the node does not let go of it in time, the
/// process ends with `status`.
pub(super) fn stop_on_signal(
    monitor: Monitor,
    status: impl FnOnce() -> Status + Send + 'static,
) -> io::Result<()> {
    let (is_signalled, follower) = (Arc::new(AtomicBool::new(false)), thread::current());
    for signal in [SIGTERM, SIGINT] {
        signal_hook::flag::register(signal, is_signalled.clone())?;
    }
    spawn(move || {
        while !is_signalled.load(Ordering::Relaxed) {
            thread::sleep(TICK);
        }
        monitor.stop();
        follower.unpark();
        thread::sleep(GRACE);
        process::exit(if status() == Status::Clean { 0 } else { 2 })
    })
}

fn spawn(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    thread::Builder::new().spawn(work).map(drop)
}
