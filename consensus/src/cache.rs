//! A memory of valid spends, so that a block does not run again what the mempool accepted.

use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};

use sha2::{Digest as _, Sha256};
use simval_language::{Cells, MilliWeight};
use simval_platform::{Digest, OutOfMemory, TryVec, fresh_salt};

use crate::{Options, Report, Spend, Spending};

const WAYS: usize = 8;

/// A salted hash of everything that a verdict depends on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Key(Digest);

impl Key {
    pub(crate) fn of_input(&self, index: usize) -> Self {
        Self(Digest::INITIAL.compress(&self.0, &Digest([0, 0, 0, index as u64])))
    }
}

#[derive(Clone, Copy)]
struct Entry {
    key: Key,
    cost: MilliWeight,
    cells: Cells,
    /// If not, the caller vouched for it, and the entry answers only callers who vouch too.
    commitment_was_checked: bool,
}

/// Its entries are ordered from newest to oldest.
type Bucket = [Option<Entry>; WAYS];

/// Remembers valid spends, in a fixed amount of memory. Share it between threads through [`Options::cache`].
///
/// An entry is keyed on the whole transaction with its witnesses, all of its spent outputs, the input's index, the
/// chain and the rules in force. A spend enters only once all Simplicity spends of its transaction are settled and
/// valid, and policy, if it was asked, has accepted it. A call for one input remembers that input alone.
///
/// When a bucket is full its oldest entry leaves; the salt keeps others from aiming at one.
///
/// [`Options::cache`]: crate::Options::cache
pub struct Cache {
    salt: [u8; 32],
    buckets: Vec<Mutex<Bucket>>,
}

impl Cache {
    /// A cache of about `bytes` bytes, some 50 for each spend, with a random salt.
    ///
    /// # Panics
    ///
    /// If that much memory cannot be had.
    pub fn new(bytes: usize) -> Self {
        Self::try_new(bytes).expect("there is memory for the cache")
    }

    /// The same, for a caller who can do without.
    ///
    /// # Errors
    ///
    /// If that much memory cannot be had.
    pub fn try_new(bytes: usize) -> Result<Self, OutOfMemory> {
        let count = (bytes / size_of::<Mutex<Bucket>>()).max(1);
        Ok(Self {
            salt: fresh_salt().to_bytes(),
            buckets: Vec::try_collect((0..count).map(|_| Mutex::default()))?,
        })
    }

    /// How many spends it holds.
    pub fn len(&self) -> usize {
        self.buckets.iter().map(|bucket| lock(bucket).iter().flatten().count()).sum()
    }

    /// Whether it holds none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn key(&self, spending: &Spending, options: &Options) -> Key {
        let mut hasher = Sha256::new_with_prefix(self.salt);
        hasher.update([options.script_sigs as u8, options.curve as u8]);
        spending.identify(&mut hasher);
        Key(Digest::from_bytes(&hasher.finalize().into()))
    }

    pub(crate) fn get(&self, key: Key, spend: &Spend, options: &Options) -> Option<Report> {
        let answers =
            |entry: &&Entry| entry.key == key && (entry.commitment_was_checked || options.commitments_hold);
        let &Entry { cost, cells, .. } = self.bucket(key).iter().flatten().find(answers)?;
        Some(Report { cost, budget: spend.budget(), cells, cmr: spend.committed_cmr(), ihr: None, amr: None })
    }

    pub(crate) fn insert(&self, key: Key, report: &Report, options: &Options) {
        let (mut bucket, commitment_was_checked) = (self.bucket(key), !options.commitments_hold);
        if let Some(entry) = bucket.iter_mut().flatten().find(|entry| entry.key == key) {
            entry.commitment_was_checked |= commitment_was_checked;
        } else {
            bucket.rotate_right(1);
            bucket[0] = Some(Entry { key, cost: report.cost, cells: report.cells, commitment_was_checked });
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
