//! A memory of valid spends, so that a block does not run again what the mempool accepted.

use std::fmt;
use std::hash::{BuildHasher, RandomState};
use std::sync::{Mutex, MutexGuard, PoisonError};

use bitcoin::consensus::Encodable;
use bitcoin::hashes::{Hash, HashEngine, sha256};
use simval_language::{Cells, MilliWeight};
use simval_platform::Digest;

use crate::{Report, ScriptSigs, Spend, Spending};

const WAYS: usize = 8;

/// A salted hash of everything that a verdict depends on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Key(Digest);

impl Key {
    pub(crate) fn of_input(&self, index: usize) -> Self {
        Self(Digest::INITIAL.compress(&self.0, &Digest([0, 0, 0, index as u64])))
    }
}

/// Its entries are ordered from newest to oldest.
type Bucket = [Option<(Key, MilliWeight, Cells)>; WAYS];

/// Remembers valid spends, in a fixed amount of memory. Share it between threads through [`Options::cache`].
///
/// An entry is keyed on the whole transaction with its witnesses, all of its spent outputs, the input's index and
/// the rules in force. Only settled successes enter. When a bucket is full its oldest entry leaves; the salt keeps
/// others from aiming at one.
///
/// [`Options::cache`]: crate::Options::cache
pub struct Cache {
    salt: [u8; 32],
    buckets: Box<[Mutex<Bucket>]>,
}

impl Cache {
    /// A cache of about `bytes` bytes, some 50 for each spend, with a random salt.
    pub fn new(bytes: usize) -> Self {
        // The standard library seeds these from the operating system.
        let random = RandomState::new();
        let salt = Digest(std::array::from_fn(|word| random.hash_one(word))).to_bytes();
        let buckets = (0..(bytes / size_of::<Mutex<Bucket>>()).max(1)).map(|_| Mutex::default()).collect();
        Self { salt, buckets }
    }

    /// How many spends it holds.
    pub fn len(&self) -> usize {
        self.buckets.iter().map(|bucket| lock(bucket).iter().flatten().count()).sum()
    }

    /// Whether it holds none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn key(&self, spending: &Spending, script_sigs: ScriptSigs) -> Key {
        let mut engine = sha256::Hash::engine();
        engine.input(&self.salt);
        engine.input(&[script_sigs as u8]);
        // Each encoding shows its own length, and writing to a hash engine cannot fail.
        let _ = spending.transaction.consensus_encode(&mut engine);
        for output in spending.spent {
            let _ = output.consensus_encode(&mut engine);
        }
        Key(Digest::from_bytes(sha256::Hash::from_engine(engine).as_byte_array()))
    }

    pub(crate) fn get(&self, key: Key, spend: &Spend) -> Option<Report> {
        let &(_, cost, cells) = self.bucket(key).iter().flatten().find(|entry| entry.0 == key)?;
        Some(Report { cost, budget: spend.budget(), cells, cmr: spend.committed_cmr(), ihr: None, amr: None })
    }

    pub(crate) fn insert(&self, key: Key, report: &Report) {
        let mut bucket = self.bucket(key);
        if !bucket.iter().flatten().any(|entry| entry.0 == key) {
            bucket.rotate_right(1);
            bucket[0] = Some((key, report.cost, report.cells));
        }
    }

    fn bucket(&self, Key(digest): Key) -> MutexGuard<'_, Bucket> {
        lock(&self.buckets[(digest.0[0] % self.buckets.len() as u64) as usize])
    }
}

/// Every state of a bucket is a sound one, so a poisoned lock loses nothing.
fn lock(bucket: &Mutex<Bucket>) -> MutexGuard<'_, Bucket> {
    bucket.lock().unwrap_or_else(PoisonError::into_inner)
}

impl fmt::Debug for Cache {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cache").field("capacity", &(WAYS * self.buckets.len())).finish_non_exhaustive()
    }
}
