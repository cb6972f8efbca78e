//! Outputs of either chain, from the fields in which people, nodes and explorers give them.

use serde::Deserialize;
use serde_json::value::RawValue;
use simval_consensus::Chain;
use simval_explain::{Amount, Asset};

use super::json::Text;
use super::record::IS_ELEMENTS;
use super::{hex, memory};

const EXPLICIT: u8 = 1;

/// An output in the JSON of a node or of an explorer.
#[derive(Deserialize)]
pub(super) struct OutputJson<'a> {
    #[serde(borrow)]
    value: Option<&'a RawValue>,
    /// A node's, beside a value in bitcoin.
    #[serde(borrow, rename = "scriptPubKey")]
    script: Option<ScriptJson<'a>>,
    /// An explorer's, beside a value in satoshis.
    #[serde(borrow)]
    scriptpubkey: Option<Text<'a>>,
    #[serde(borrow, alias = "assetcommitment")]
    asset: Option<Text<'a>>,
    #[serde(borrow)]
    valuecommitment: Option<Text<'a>>,
    #[serde(borrow)]
    commitmentnonce: Option<Text<'a>>,
}

#[derive(Deserialize)]
pub(super) struct ScriptJson<'a> {
    #[serde(borrow)]
    pub(super) hex: Text<'a>,
}

impl OutputJson<'_> {
    pub(super) fn has_asset(&self) -> bool {
        self.asset.is_some()
    }

    pub(super) fn is_confidential(&self) -> bool {
        self.valuecommitment.is_some() || self.asset.as_deref().and_then(commitment).is_some()
    }

    /// Whether it has all that programs see of a spent output.
    pub(super) fn is_whole(&self, chain: Chain) -> bool {
        (self.value.is_some() || self.valuecommitment.is_some())
            && (chain == Chain::Bitcoin || self.has_asset())
    }

    /// `None` unless it [is whole](Self::is_whole). Its amount is read from the digits, and never through a float.
    pub(super) fn serialise(&self, chain: Chain) -> Result<Option<Vec<u8>>, String> {
        if chain == Chain::Bitcoin && (self.has_asset() || self.is_confidential()) {
            return Err(IS_ELEMENTS.into());
        }
        let digits = self.value.map_or("", |value| value.get().trim_matches('"'));
        let amount = match (&self.valuecommitment, &self.script) {
            _ if !self.is_whole(chain) => return Ok(None),
            (Some(digits), _) => {
                Amount::Commitment(commitment(digits).ok_or("a value's commitment is not 33 bytes in hex")?)
            }
            (_, Some(_)) => Amount::Explicit(bitcoin_amount(digits).ok_or_else(|| {
                format!("the value \"{digits:.40}\" is not an amount of bitcoin in whole satoshis")
            })?),
            _ => Amount::Explicit(
                digits.parse().map_err(|_| format!("the value \"{digits:.40}\" is not in whole satoshis"))?,
            ),
        };
        let asset = self
            .asset
            .as_deref()
            .map(|text| asset(text).ok_or("an asset is neither an id nor a commitment, in hex"));
        let script = self.script.as_ref().map(|script| &script.hex).or(self.scriptpubkey.as_ref());
        let script = hex::bytes(script.ok_or("an output has no script")?)
            .map_err(|error| format!("an output's script {error}"))?;
        Ok(Some(serialise(
            asset.transpose()?,
            amount,
            self.commitmentnonce.as_deref().and_then(commitment),
            &script,
        )?))
    }
}

pub(super) fn commitment(text: &str) -> Option<[u8; 33]> {
    hex::bytes(text).ok()?.try_into().ok()
}

/// An id as it is displayed, or a commitment.
pub(super) fn asset(text: &str) -> Option<Asset> {
    hex::displayed(text).map(Asset::Explicit).or_else(|| commitment(text).map(Asset::Commitment))
}

/// With an asset it is an output of Elements, and without one of Bitcoin.
pub(super) fn serialise(
    asset: Option<Asset>,
    amount: Amount,
    nonce: Option<[u8; 33]>,
    script: &[u8],
) -> Result<Vec<u8>, &'static str> {
    let mut bytes = match (asset, amount) {
        (None, Amount::Explicit(satoshis)) => satoshis.to_le_bytes().to_vec(),
        (Some(Asset::Explicit(id)), _) => [&[EXPLICIT][..], &id, &amount_field(amount)].concat(),
        (Some(Asset::Commitment(bytes)), _) => [&bytes[..], &amount_field(amount)].concat(),
        (None, Amount::Commitment(_)) => return Err("a confidential amount has no asset"),
    };
    if asset.is_some() {
        bytes.extend(nonce.as_ref().map_or(&[0][..], |nonce| nonce));
    }
    memory::append_item(&mut bytes, script).map(|()| bytes)
}

/// An amount as Elements serialises it.
pub(super) fn amount_field(amount: Amount) -> Vec<u8> {
    match amount {
        Amount::Explicit(units) => [&[EXPLICIT][..], &units.to_be_bytes()].concat(),
        Amount::Commitment(bytes) => bytes.into(),
    }
}

/// An output of no value, to stand where none is known or none is spent.
pub(super) fn placeholder(chain: Chain, script: &[u8]) -> Result<Vec<u8>, &'static str> {
    serialise(
        (chain != Chain::Bitcoin).then_some(Asset::Explicit([0; 32])),
        Amount::Explicit(0),
        None,
        script,
    )
}

/// Reads a decimal number of bitcoin exactly. The node writes no exponent, but `jq` and Python turn 0.00001 into 1e-05.
pub(super) fn bitcoin_amount(text: &str) -> Option<u64> {
    let (number, exponent) = text.trim().split_once(['e', 'E']).unwrap_or((text.trim(), "0"));
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let fraction = fraction.trim_end_matches('0');
    let whole = whole.strip_prefix('+').unwrap_or(whole);
    let mut digits = whole.chars().chain(fraction.chars()).peekable();
    digits.peek()?;
    let digits = digits
        .try_fold(0u128, |number, digit| number.checked_mul(10)?.checked_add(digit.to_digit(10)?.into()))?;
    let scale = i64::from(exponent.parse::<i16>().ok()?) + 8 - fraction.len() as i64;
    let power = 10u128.checked_pow(scale.unsigned_abs().try_into().ok()?)?;
    let satoshis = if scale >= 0 {
        digits.checked_mul(power)?
    } else {
        digits.is_multiple_of(power).then(|| digits / power)?
    };
    satoshis.try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_are_exact_or_refused() {
        let exact = [
            ("0.00000001", 1),
            ("0.29", 29_000_000),
            ("20999999.97690000", 2_099_999_997_690_000),
            ("1e-05", 1000),
            ("5.46E-6", 546),
            ("50", 5_000_000_000),
            ("0.00000000", 0),
        ];
        for (text, satoshis) in exact {
            assert_eq!(bitcoin_amount(text), Some(satoshis), "{text}");
        }
        for text in ["", "-1", "0.000000001", "1e-9", "1e30", "1e999999", "1.2.3", "null", "1,5", ".+5"] {
            assert_eq!(bitcoin_amount(text), None, "{text}");
        }
    }
}
