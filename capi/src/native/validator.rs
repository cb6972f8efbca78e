//! The threads, the cache and the rules that a caller owns.

use std::sync::Arc;
use std::thread::{self, JoinHandle};

use rayon::{ThreadPool, ThreadPoolBuilder};
use simval_consensus::{Cache, Chain, Curve, Options, ScriptSigs, try_warm_up};

use super::outcome::Failure;
use super::types::{EMPTY_SCRIPT_SIGS, LIBSECP256K1, NO_WORKERS, refuse_unknown};
use crate::boundary::contained;

pub(super) struct Validator {
    chain: Chain,
    options: Options,
    /// Dropping it tells the workers to end, so it comes before them.
    pool: Option<ThreadPool>,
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
    pub(super) fn new(chain: Chain, flags: u32, threads: usize, cache_bytes: usize) -> Result<Self, Failure> {
        refuse_unknown(flags, EMPTY_SCRIPT_SIGS | NO_WORKERS | LIBSECP256K1)?;
        let mut options = Options::default();
        options.script_sigs =
            if flags & EMPTY_SCRIPT_SIGS == 0 { ScriptSigs::Real } else { ScriptSigs::Empty };
        options.curve = if flags & LIBSECP256K1 == 0 { Curve::Simval } else { Curve::Libsecp256k1 };
        options.parallel = flags & NO_WORKERS == 0;
        if !options.parallel && threads != 0 {
            return Err(Failure::Unsupported("with SIMVAL_NO_WORKERS, threads must be 0"));
        }
        try_warm_up()?;
        if cache_bytes > 0 {
            options.cache = Some(Arc::new(Cache::try_new(cache_bytes)?));
        }
        let mut workers = Workers(Vec::new());
        let pool = ThreadPoolBuilder::new().num_threads(threads).spawn_handler(|worker| {
            workers.0.push(thread::Builder::new().name("simval".into()).spawn(|| worker.run())?);
            Ok(())
        });
        let pool = options.parallel.then(|| pool.build()).transpose().map_err(|_| Failure::Threads)?;
        Ok(Self { chain, options, pool, _workers: workers })
    }

    pub(super) fn chain(validator: Option<&Self>) -> Chain {
        validator.map_or(Chain::Bitcoin, |validator| validator.chain)
    }

    pub(super) fn options(validator: Option<&Self>) -> Options {
        validator.map_or_else(Options::default, |validator| validator.options.clone())
    }

    /// Runs `work` where its parallel parts go to the validator's threads.
    pub(super) fn run<T: Send>(
        validator: Option<&Self>,
        work: impl FnOnce() -> T + Send,
    ) -> Result<T, Failure> {
        match validator {
            Some(Self { pool: Some(pool), .. }) => Ok(pool.install(work)),
            Some(_) => Ok(work()),
            // rayon panics if its global pool could not start, and does so again whenever it is asked about that pool.
            None => contained(work).ok_or_else(|| {
                contained(rayon::current_num_threads).map_or(Failure::Threads, |_| Failure::Panic)
            }),
        }
    }
}
