//! Issuances, and the ids of the assets and tokens that they make.

use simval_platform::Digest;

use super::Value;
use crate::{Flaw, Malformed, Reader, double_hash};

/// An issuance, as its input holds it.
#[derive(Clone, Copy, Debug)]
pub struct Issuance {
    /// All zero for a new issuance, and otherwise that of a reissuance.
    pub blinding_nonce: Digest,
    /// The hash of a contract for a new issuance, and the entropy itself for a reissuance.
    pub entropy_field: Digest,
    /// How much of the asset is made.
    pub asset_amount: Option<Value>,
    /// How many reissuance tokens are made.
    pub token_amount: Option<Value>,
}

impl Issuance {
    pub(super) fn read(reader: &mut Reader) -> Result<Self, Malformed> {
        let start = reader.offset();
        let (blinding_nonce, entropy_field) =
            (Digest::from_bytes(reader.array()?), Digest::from_bytes(reader.array()?));
        match (Value::read(reader)?, Value::read(reader)?) {
            (None, None) => Err(Flaw::EmptyIssuance.at(start)),
            (asset_amount, token_amount) => {
                Ok(Self { blinding_nonce, entropy_field, asset_amount, token_amount })
            }
        }
    }

    /// Whether it adds to an asset that exists.
    pub fn is_reissuance(&self) -> bool {
        self.blinding_nonce != Digest::ZERO
    }

    /// The asset amount as programs see it: null is zero.
    pub fn seen_asset_amount(&self) -> Value {
        self.asset_amount.unwrap_or(Value::Explicit(0))
    }

    /// The token amount as programs see it: null is zero, and so is that of any reissuance.
    pub fn seen_token_amount(&self) -> Value {
        self.token_amount.filter(|_| !self.is_reissuance()).unwrap_or(Value::Explicit(0))
    }
}

/// The entropy of a new issuance, from its input's outpoint and the hash of its contract.
pub fn entropy(txid: Digest, index: u32, contract: Digest) -> Digest {
    Digest::INITIAL.compress(&double_hash(&[&txid.to_bytes(), &index.to_le_bytes()]), &contract)
}

/// The id of the asset.
pub fn asset(entropy: Digest) -> Digest {
    derive(entropy, 0)
}

/// The id of the reissuance token, where the asset amount is explicit.
pub fn explicit_token(entropy: Digest) -> Digest {
    derive(entropy, 1)
}

/// The id of the reissuance token, where the asset amount is a commitment.
pub fn confidential_token(entropy: Digest) -> Digest {
    derive(entropy, 2)
}

/// One bare compression, with no padding.
fn derive(entropy: Digest, first_byte: u8) -> Digest {
    Digest::INITIAL.compress(&entropy, &Digest([u64::from(first_byte) << 56, 0, 0, 0]))
}
