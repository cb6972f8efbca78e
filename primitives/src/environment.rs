//! The environment of a transaction on any chain, and that of one of its inputs.

use std::cell::OnceCell;

use simval_platform::Digest;

use crate::hashing::hash_of;
#[cfg(feature = "liquid")]
use crate::liquid;
use crate::taproot::Tags;
use crate::{Common, TapLeaf, bitcoin};

/// The part of the environment that all inputs of a transaction share.
#[derive(Debug)]
#[allow(clippy::large_enum_variant, reason = "a thread has one at a time, and a box cannot be made fallibly")]
pub enum TransactionEnv<'a> {
    /// On Bitcoin.
    Bitcoin(bitcoin::Env<'a>),
    /// On Liquid, or another Elements chain.
    #[cfg(feature = "liquid")]
    Liquid(liquid::Env<'a>),
}

impl<'a> TransactionEnv<'a> {
    /// What every chain has.
    #[inline]
    pub fn common(&self) -> &Common<'a> {
        match self {
            Self::Bitcoin(env) => &env.common,
            #[cfg(feature = "liquid")]
            Self::Liquid(env) => &env.common,
        }
    }

    /// The chain's taproot tags.
    pub fn tags(&self) -> &'static Tags {
        match self {
            Self::Bitcoin(_) => &bitcoin::TAGS,
            #[cfg(feature = "liquid")]
            Self::Liquid(_) => &liquid::TAGS,
        }
    }
}

/// All that one run of a program can see.
pub struct InputEnv<'a> {
    shared: &'a TransactionEnv<'a>,
    index: u32,
    leaf: TapLeaf<'a>,
    #[cfg(feature = "liquid")]
    genesis: Digest,
    tapleaf_hash: OnceCell<Digest>,
    tappath_hash: OnceCell<Digest>,
    tap_env_hash: OnceCell<Digest>,
    sig_all_hash: OnceCell<Digest>,
}

impl<'a> InputEnv<'a> {
    /// The environment of the input at `index`, which spends through `leaf`.
    pub fn new(shared: &'a TransactionEnv<'a>, index: u32, leaf: TapLeaf<'a>) -> Self {
        let [tapleaf_hash, tappath_hash, tap_env_hash, sig_all_hash] = Default::default();
        Self {
            shared,
            index,
            leaf,
            #[cfg(feature = "liquid")]
            genesis: if let TransactionEnv::Liquid(env) = shared { env.genesis } else { Digest::ZERO },
            tapleaf_hash,
            tappath_hash,
            tap_env_hash,
            sig_all_hash,
        }
    }

    /// The same input on another Elements chain. libsimplicity's C interface names the chain only for each run.
    #[cfg(feature = "liquid")]
    #[must_use]
    pub fn with_genesis(self, genesis: Digest) -> Self {
        Self { genesis, sig_all_hash: OnceCell::new(), ..self }
    }

    /// The hash of an Elements chain's first block.
    #[cfg(feature = "liquid")]
    pub fn genesis_block_hash(&self) -> Digest {
        self.genesis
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

    /// The taproot hash of the leaf.
    pub fn tapleaf_hash(&self) -> Digest {
        *self
            .tapleaf_hash
            .get_or_init(|| self.shared.tags().leaf_hash(self.leaf.control.version, self.leaf.script))
    }

    /// The hash of the Merkle path.
    pub fn tappath_hash(&self) -> Digest {
        *self.tappath_hash.get_or_init(|| Digest::of_bytes(self.leaf.control.path.as_flattened()))
    }

    /// The hash of the leaf, the path and the internal key.
    pub fn tap_env_hash(&self) -> Digest {
        *self.tap_env_hash.get_or_init(|| {
            hash_of(&[&self.tapleaf_hash().0, &self.tappath_hash().0, &self.leaf.control.internal_key.0])
        })
    }

    /// The message that a signature over everything signs.
    pub fn sig_all_hash(&self) -> Digest {
        *self.sig_all_hash.get_or_init(|| {
            let (tap_env, index) = (self.tap_env_hash().0, [u64::from(self.index) << 32, 0, 0, 0]);
            let hash =
                |parts: &[[u64; 4]]| Digest::of_bits(parts.as_flattened(), 256 * (parts.len() - 1) + 32);
            match self.shared {
                TransactionEnv::Bitcoin(env) => hash(&[env.tx_hash().0, tap_env, index]),
                #[cfg(feature = "liquid")]
                TransactionEnv::Liquid(env) => {
                    hash(&[self.genesis.0, self.genesis.0, env.tx_hash().0, tap_env, index])
                }
            }
        })
    }
}
