//! Signatures and taproot commitments, decided by libsecp256k1.

use std::sync::LazyLock;

use bitcoin::secp256k1::schnorr::Signature;
use bitcoin::secp256k1::{Message, Parity, Scalar, Secp256k1, VerifyOnly, XOnlyPublicKey};
use simval_curve::{Check, Word256};
use simval_platform::Digest;

pub(crate) static CONTEXT: LazyLock<Secp256k1<VerifyOnly>> = LazyLock::new(Secp256k1::verification_only);

pub(crate) fn holds(check: &Check) -> bool {
    match *check {
        Check::Signature { key, message, r, s } => verify(key, message, [r, s]).is_some(),
        Check::Commitment { internal_key, tweak, output_key, odd } => {
            add_tweak(internal_key, tweak) == Some((bytes(output_key), odd))
        }
        Check::Linear { .. } | Check::Compressed { .. } => check.holds(),
    }
}

fn verify(key: Word256, message: Word256, signature: [Word256; 2]) -> Option<()> {
    let signature = Signature::from_slice(signature.map(bytes).as_flattened()).ok()?;
    CONTEXT.verify_schnorr(&signature, &Message::from_digest(bytes(message)), &public_key(key)?).ok()
}

/// The output key, and whether its y is odd.
fn add_tweak(internal_key: Word256, tweak: Word256) -> Option<([u8; 32], bool)> {
    let tweak = Scalar::from_be_bytes(bytes(tweak)).ok()?;
    let (key, parity) = public_key(internal_key)?.add_tweak(&CONTEXT, &tweak).ok()?;
    Some((key.serialize(), parity == Parity::Odd))
}

fn public_key(x: Word256) -> Option<XOnlyPublicKey> {
    XOnlyPublicKey::from_slice(&bytes(x)).ok()
}

fn bytes(number: Word256) -> [u8; 32] {
    Digest(number).to_bytes()
}
