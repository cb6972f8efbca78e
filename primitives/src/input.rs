//! The environment of one input.

use std::cell::OnceCell;

use simval_platform::{Digest, OutOfMemory};

use crate::digests::hash_of;
use crate::timelock::{Lock, parse_lock, parse_sequence};
use crate::{TapLeaf, TransactionEnv};

/// All that one run of a program can see.
pub struct InputEnv<'a> {
    shared: &'a TransactionEnv<'a>,
    index: u32,
    leaf: TapLeaf<'a>,
    tapleaf_hash: OnceCell<Digest>,
    tappath_hash: OnceCell<Digest>,
    tap_env_hash: OnceCell<Digest>,
    sig_all_hash: OnceCell<Digest>,
}

impl<'a> InputEnv<'a> {
    /// The environment of the input at `index`, which spends through `leaf`.
    pub fn new(shared: &'a TransactionEnv<'a>, index: u32, leaf: TapLeaf<'a>) -> Self {
        let [tapleaf_hash, tappath_hash, tap_env_hash, sig_all_hash] = Default::default();
        Self { shared, index, leaf, tapleaf_hash, tappath_hash, tap_env_hash, sig_all_hash }
    }

    /// The part that the other inputs share.
    #[inline]
    pub fn shared(&self) -> &'a TransactionEnv<'a> {
        self.shared
    }

    /// The input's index.
    #[inline]
    pub fn index(&self) -> u32 {
        self.index
    }

    /// The input's leaf.
    #[inline]
    pub fn leaf(&self) -> &TapLeaf<'a> {
        &self.leaf
    }

    /// The BIP-341 hash of the leaf.
    pub fn tapleaf_hash(&self) -> Digest {
        *self.tapleaf_hash.get_or_init(|| self.leaf.hash())
    }

    /// The hash of the Merkle path.
    pub fn tappath_hash(&self) -> Digest {
        *self.tappath_hash.get_or_init(|| Digest::of_bytes(self.leaf.path.as_flattened()))
    }

    /// The hash of the leaf, the path and the internal key.
    pub fn tap_env_hash(&self) -> Digest {
        *self.tap_env_hash.get_or_init(|| {
            hash_of(&[&self.tapleaf_hash().0, &self.tappath_hash().0, &self.leaf.internal_key.0])
        })
    }

    /// The message that a signature over everything signs.
    pub fn sig_all_hash(&self) -> Result<Digest, OutOfMemory> {
        let tx_hash = self.shared.tx_hash()?;
        Ok(*self.sig_all_hash.get_or_init(|| {
            let message = [tx_hash.0, self.tap_env_hash().0, [u64::from(self.index) << 32, 0, 0, 0]];
            Digest::of_bits(message.as_flattened(), 256 + 256 + 32)
        }))
    }

    /// The transaction's lock time, unless it is final.
    pub fn absolute_lock(&self) -> Option<Lock<u32>> {
        (!self.shared.is_final()).then(|| parse_lock(self.shared.lock_time()))
    }

    /// The relative lock that `sequence` sets in this transaction.
    pub fn relative_lock(&self, sequence: u32) -> Option<Lock<u16>> {
        parse_sequence(sequence).filter(|_| self.shared.version() >= 2)
    }
}
