//! Keys and other bytes that a seed decides.

use std::sync::LazyLock;

use bitcoin::hashes::{Hash, sha256};
use bitcoin::secp256k1::{All, Keypair, Message, Secp256k1};

static SECP: LazyLock<Secp256k1<All>> = LazyLock::new(Secp256k1::new);

fn keypair(seed: u64) -> Keypair {
    Keypair::from_seckey_slice(&SECP, &seeded_bytes("key", seed)).expect("a hash is a valid key")
}

pub(crate) fn seeded_bytes(purpose: &str, seed: u64) -> [u8; 32] {
    sha256::Hash::hash(format!("{purpose} {seed}").as_bytes()).to_byte_array()
}

pub(crate) fn public_key(seed: u64) -> [u8; 32] {
    keypair(seed).x_only_public_key().0.serialize()
}

/// A BIP-340 signature under [`public_key`] of the same seed.
pub(crate) fn signature(message: [u8; 32], seed: u64) -> [u8; 64] {
    SECP.sign_schnorr_no_aux_rand(&Message::from_digest(message), &keypair(seed)).serialize()
}
