//! The secret behind the salts of the cache and of the hash tables. Salts decide how long lookups take, never a result.

use std::hash::{BuildHasher, RandomState};
use std::sync::OnceLock;

use foldhash::SharedSeed;
use foldhash::fast::FoldHasher;

use crate::Digest;

static SECRET: OnceLock<Secret> = OnceLock::new();

struct Secret {
    digest: Digest,
    table_seed: u64,
    shared_seed: SharedSeed,
}

impl Secret {
    fn new(entropy: Digest) -> Self {
        let digest = Digest::INITIAL.compress(&entropy, &from_the_system());
        let [table_seed, shared_seed, ..] = Digest::INITIAL.compress(&digest, &Digest::ZERO).0;
        Self { digest, table_seed, shared_seed: SharedSeed::from_u64(shared_seed) }
    }

    #[inline]
    fn get() -> &'static Self {
        SECRET.get_or_init(|| Self::new(Digest::ZERO))
    }
}

/// The standard library seeds these from the operating system, where there is one, and counts them apart.
fn from_the_system() -> Digest {
    let random = RandomState::new();
    Digest(std::array::from_fn(|word| random.hash_one(word)))
}

/// Makes the salts of caches and hash tables depend on `entropy`, 32 random bytes.
///
/// Only WebAssembly without WASI needs it, since the standard library has no randomness there. Without it a sender could
/// craft input that is slow to judge, though no verdict would change. Call it before anything else: it returns `false`,
/// and does nothing, once a salt has been used.
#[must_use = "it may have come too late"]
pub fn seed_salts(entropy: &[u8; 32]) -> bool {
    SECRET.set(Secret::new(Digest::from_bytes(entropy))).is_ok()
}

/// A salt that no earlier call has given.
pub fn fresh_salt() -> Digest {
    Digest::INITIAL.compress(&Secret::get().digest, &from_the_system())
}

/// The hashers of a table whose keys a sender may choose.
#[derive(Clone, Copy, Debug, Default)]
pub struct Salted;

impl BuildHasher for Salted {
    type Hasher = FoldHasher<'static>;

    #[inline]
    fn build_hasher(&self) -> Self::Hasher {
        let secret = Secret::get();
        FoldHasher::with_seed(secret.table_seed, &secret.shared_seed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// No other test of this crate uses a salt.
    #[test]
    fn the_secret_is_set_once_and_every_salt_is_new() {
        assert!(seed_salts(&[1; 32]));
        let hash = Salted.hash_one(7);
        assert!(!seed_salts(&[2; 32]));
        assert_eq!(Salted.hash_one(7), hash);
        assert_ne!(fresh_salt(), fresh_salt());
    }
}
