//! Signature checks over the field, scalar and point jets, with none of the four verifying jets.

use simval_platform::Digest;

use super::notation::{apply, at, element, if_some, jet};
use super::{logic, point, sha256};
use crate::Expr;
use crate::combinators::{constant, drop_, iden, pair, require, scribe};

/// Whether all `conditions` hold. Evaluating all of them leaves no branch to hide, which would take 32 bytes.
fn all_of<const N: usize>(conditions: [Expr; N]) -> Expr {
    conditions.into_iter().reduce(|all, next| apply("and_1", all, next)).unwrap_or_else(|| scribe(true))
}

/// Whether `x` is below the modulus of the jet `normalize`, which would otherwise reduce it silently.
fn is_reduced(normalize: &str, x: Expr) -> Expr {
    x >> apply("eq_256", iden(), jet(normalize))
}

/// `check` on the pair of a·P + g·G and the input; 0 if the compressed `key` is no point P or the sum is infinite.
fn on_combination(a: Expr, key: Expr, g: Expr, check: Expr) -> Expr {
    let sum = pair(pair(drop_(a), at("L") >> point::from_affine()), drop_(g)) >> jet("linear_combination_1");
    let check = pair(at("L"), at("RR")) >> check;
    if_some(
        key >> jet("decompress"),
        if_some(sum >> jet("gej_normalize"), check, scribe(false)),
        scribe(false),
    )
}

/// The paper's `checkSig : Signature × (PubKey × 2^256) ⊢ 2`, for BIP-340: a 64-byte signature and a 32-byte key.
pub fn check_schnorr() -> Expr {
    let (r, s, key, message) = (|| at("LL"), || at("LR"), || at("RL"), || at("RR"));
    let tagged = constant(Digest::tag(b"BIP0340/challenge").to_bytes());
    let first_block = apply("sha_256_block", tagged, pair(r(), key()));
    let challenge =
        apply("sha_256_block", first_block, pair(message(), constant(sha256::padding(512 + 3 * 256))));
    // The x of a point is reduced, so r must be too.
    let is_nonce =
        all_of([apply("eq_256", at("LL"), drop_(r())), at("LR") >> jet("fe_is_odd") >> logic::not()]);
    all_of([
        is_reduced("fe_normalize", key()),
        is_reduced("scalar_normalize", s()),
        on_combination(challenge >> jet("scalar_negate"), pair(scribe(false), key()), s(), is_nonce),
    ])
}

/// `(PubKey × 2^256) × Signature ⊢ 1`: fails unless [`check_schnorr`] gives 1. It specifies the jet of this name.
pub fn bip_0340_verify() -> Expr {
    require(pair(at("R"), at("L")) >> check_schnorr())
}

/// `Signature × ((2 × 2^256) × 2^256) ⊢ 2`, for ECDSA: `(r, s)`, a key as whether y is odd and x, and a digest.
///
/// Like libsecp256k1 it accepts only the lower of s and −s, so that no third party can change a signature.
pub fn check_ecdsa() -> Expr {
    let (r, s, key, digest) = (|| at("LL"), || at("LR"), || at("RL"), || at("RR"));
    // For s = 0 both quotients are 0, and the sum is infinite.
    let over_s = |x| apply("scalar_multiply", x, s() >> jet("scalar_invert"));
    // The order is odd, so 2·s reduces to an odd number exactly when it wraps around.
    let s_is_low = apply("scalar_add", s(), s()) >> element(255, 256) >> logic::not();
    let is_nonce = apply("eq_256", at("LL") >> jet("scalar_normalize"), drop_(r()));
    all_of([
        is_reduced("fe_normalize", key() >> at("R")),
        is_reduced("scalar_normalize", s()),
        s_is_low,
        r() >> jet("scalar_is_zero") >> logic::not(),
        on_combination(over_s(r()), key(), over_s(digest()), is_nonce),
    ])
}
