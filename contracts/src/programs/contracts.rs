//! Whole programs, of type `1 ⊢ 1`. Each lists the witnesses that a spend of it needs. To use several in one program,
//! tell their witnesses apart with [`prefix_witnesses`](crate::combinators::prefix_witnesses).
//!
//! A signature is given as its 64 bytes. Unless a [`Mode`](super::sighash::Mode) goes with it, it signs
//! [`Input::sig_all_hash`](crate::Input::sig_all_hash).

use std::collections::HashSet;

use bitcoin::absolute::LockTime;
use bitcoin::secp256k1::{Parity, PublicKey};
use bitcoin::{Amount, TxOut, XOnlyPublicKey};
use simval_platform::Digest;
use simval_reference::Width;

use super::notation::{apply, at, if_some, jet, query};
use super::{logic, sha256, sighash, signature};
use crate::combinators::{case, comp, constant, drop_, fail, pair, require, scribe, take, unit, witness};
use crate::{Error, Expr};

/// The paper's `basicSigVerify`, with BIP-340 for its `checkSig`.
///
/// Witnesses: `mode`, and `signature` of [`Input::sighash`](crate::Input::sighash) for that mode.
pub fn basic_sig_verify(key: XOnlyPublicKey) -> Expr {
    let message = comp(witness("mode"), sighash::sighash());
    comp(
        pair(witness("signature"), pair(constant(key.serialize()), message)),
        comp(pair(signature::check_schnorr(), unit()), case(fail(), unit())),
    )
}

/// `(PubKey × 2^256) × Signature`, for the whole transaction.
fn claim(key: XOnlyPublicKey, signature: Expr) -> Expr {
    pair(pair(constant(key.serialize()), query("sig_all_hash")), signature)
}

fn signed(key: XOnlyPublicKey, signature: Expr) -> Expr {
    claim(key, signature) >> jet("bip_0340_verify")
}

/// One Schnorr signature, checked with no verifying jet until [`with_jets`](crate::Program::with_jets) swaps one in.
///
/// Witness: `signature`.
pub fn schnorr(key: XOnlyPublicKey) -> Expr {
    claim(key, witness("signature")) >> signature::bip_0340_verify()
}

/// One ECDSA signature.
///
/// Witness: `signature`, in compact form.
pub fn ecdsa(key: PublicKey) -> Expr {
    let (x, parity) = key.x_only_public_key();
    let key = pair(scribe(parity == Parity::Odd), constant(x.serialize()));
    require(pair(witness("signature"), pair(key, query("sig_all_hash"))) >> signature::check_ecdsa())
}

/// Schnorr signatures by exactly `threshold` of `keys`.
///
/// Witnesses: `signature 0`, `signature 1` and so on, one for each key, each `Some` signature or `None`.
///
/// # Errors
///
/// If the threshold is 0 or exceeds the number of keys, or if a key is listed twice.
pub fn multisig(threshold: usize, keys: &[XOnlyPublicKey]) -> Result<Expr, Error> {
    let needed = u32::try_from(threshold).ok().filter(|_| (1..=keys.len()).contains(&threshold));
    let needed = needed.ok_or(Error::Threshold { threshold, keys: keys.len() })?;
    let mut seen = HashSet::new();
    if let Some(&key) = keys.iter().find(|&key| !seen.insert(key)) {
        return Err(Error::RepeatedKey { key });
    }
    let count = keys.iter().enumerate().fold(constant(0u32), |count, (index, &key)| {
        let one_more = pair(take(signed(key, at(""))), drop_(jet("increment_32"))) >> at("RR");
        pair(witness(&format!("signature {index}")), count) >> case(at("R"), one_more)
    });
    Ok(apply("eq_32", count, constant(needed)) >> jet("verify"))
}

/// A hash and time locked contract: `recipient` spends with the 32-byte SHA-256 preimage of `hash`, or `sender` does
/// from `timeout` on, in a transaction with such a lock time and an input whose sequence is not final.
///
/// Witnesses: `preimage`, which is `Some` for the recipient and `None` for the sender, and `signature`.
pub fn htlc(hash: [u8; 32], recipient: XOnlyPublicKey, sender: XOnlyPublicKey, timeout: LockTime) -> Expr {
    let digest =
        apply("sha_256_ctx_8_add_32", query("sha_256_ctx_8_init"), at("L")) >> jet("sha_256_ctx_8_finalize");
    let reveals = apply("eq_256", digest, constant(hash)) >> jet("verify");
    let check_lock = if timeout.is_block_height() { "check_lock_height" } else { "check_lock_time" };
    let has_expired = constant(timeout.to_consensus_u32()) >> jet(check_lock);
    if_some(
        witness("preimage"),
        reveals >> signed(recipient, witness("signature")),
        has_expired >> signed(sender, witness("signature")),
    )
}

/// A covenant: anyone can spend, but only to exactly `outputs`.
///
/// The spend must be its transaction's only input. Otherwise two such coins could pay the outputs once, and the
/// second would go to the miner. There are no witnesses. It is for Bitcoin alone: on Liquid no outputs have that hash.
///
/// # Errors
///
/// If no valid transaction has these outputs: there are none, or they pay more than all bitcoins.
pub fn covenant(outputs: &[TxOut]) -> Result<Expr, Error> {
    let total = outputs.iter().try_fold(Amount::ZERO, |total, output| total.checked_add(output.value));
    if outputs.is_empty() || total.is_none_or(|total| total > Amount::MAX_MONEY) {
        return Err(Error::ImpossibleOutputs);
    }
    let hash = |bytes: &[u8]| Digest::of_bytes(bytes).to_bytes();
    let values: Vec<u8> = outputs.iter().flat_map(|output| output.value.to_sat().to_be_bytes()).collect();
    let scripts: Vec<u8> = outputs.iter().flat_map(|output| hash(output.script_pubkey.as_bytes())).collect();
    let committed = constant(hash(&[hash(&values), hash(&scripts)].concat()));
    let pays_outputs = apply("eq_256", query("outputs_hash"), committed);
    Ok(apply("and_1", pays_outputs, query("num_inputs") >> jet("is_one_32")) >> jet("verify"))
}

/// A hash lock from core combinators, which anyone who has seen the preimage can spend, to any outputs.
///
/// Witness: `preimage`, 32 bytes whose SHA-256 is `hash`.
pub fn sha256_preimage(hash: [u8; 32]) -> Expr {
    require(pair(witness("preimage") >> sha256::of_32_bytes(), scribe(hash)) >> logic::eq(Width::W256))
}
