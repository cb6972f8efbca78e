//! The threads, the cache and the rules that a caller owns.

use std::sync::Arc;
use std::thread::{self, JoinHandle};

use rayon::{ThreadPool, ThreadPoolBuilder};
use simval_consensus::{Cache, Options, ScriptSigs};

use super::types::{BAD_ARGUMENT, EMPTY_SCRIPT_SIGS, Status, TRANSIENT};
use crate::memory::with_room;

pub(super) struct Validator {
    options: Options,
    /// Dropping it tells the workers to end, so it comes before them.
    pool: ThreadPool,
    _workers: Workers,
}

/// Waits for its threads, so that none runs the library's code once the caller has freed everything.
struct Workers(Vec<JoinHandle<()>>);

impl Drop for Workers {
    fn drop(&mut self) {
        self.0.drain(..).for_each(|worker| drop(worker.join()));
    }
}

impl Validator {
    pub(super) fn new(flags: u32, threads: usize, cache_bytes: usize) -> Result<Self, Status> {
        let mut options = Options::default();
        options.script_sigs = match flags {
            0 => ScriptSigs::Real,
            EMPTY_SCRIPT_SIGS => ScriptSigs::Empty,
            _ => return Err(BAD_ARGUMENT),
        };
        if cache_bytes > 0 {
            options.cache =
                Some(with_room(cache_bytes, || Arc::new(Cache::new(cache_bytes))).ok_or(TRANSIENT)?);
        }
        let mut workers = Workers(Vec::new());
        let pool = ThreadPoolBuilder::new().num_threads(threads).spawn_handler(|worker| {
            workers.0.push(thread::Builder::new().name("simval".into()).spawn(|| worker.run())?);
            Ok(())
        });
        Ok(Self { options, pool: pool.build().map_err(|_| TRANSIENT)?, _workers: workers })
    }

    pub(super) fn options(validator: Option<&Self>) -> Options {
        validator.map_or_else(Options::default, |validator| validator.options.clone())
    }

    /// Runs `work` where its parallel parts go to the validator's threads.
    pub(super) fn run<T: Send>(validator: Option<&Self>, work: impl FnOnce(Options) -> T + Send) -> T {
        let options = Self::options(validator);
        match validator {
            Some(validator) => validator.pool.install(|| work(options)),
            None => work(options),
        }
    }
}
