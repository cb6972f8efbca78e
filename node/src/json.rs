//! Transactions and outputs as Bitcoin Core's RPC prints them.

use std::borrow::Cow;

use bitcoin::{Amount, Transaction, TxOut};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

use crate::hex::{self, HexError};

/// A value in the node's JSON is not what the node writes.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum JsonError {
    #[error("{what} {error}")]
    Hex { what: &'static str, error: HexError },
    #[error("the value {0:?} is not an amount of bitcoin in whole satoshis")]
    Amount(String),
    #[error("\"vin\" has {listed} entries, but the transaction has {inputs} inputs")]
    InputCount { listed: usize, inputs: usize },
}

/// A transaction of `getrawtransaction` or `getblock`.
#[derive(Deserialize)]
pub struct TransactionJson<'a> {
    #[serde(borrow)]
    hex: Cow<'a, str>,
    #[serde(borrow)]
    vin: Vec<InputJson<'a>>,
    blockhash: Option<IgnoredAny>,
}

#[derive(Deserialize)]
struct InputJson<'a> {
    #[serde(borrow)]
    prevout: Option<OutputJson<'a>>,
}

/// A spent output, or the answer of `gettxout`.
#[derive(Deserialize)]
pub struct OutputJson<'a> {
    #[serde(borrow)]
    value: &'a RawValue,
    #[serde(borrow, rename = "scriptPubKey")]
    script: ScriptJson<'a>,
}

#[derive(Deserialize)]
struct ScriptJson<'a> {
    #[serde(borrow)]
    hex: Cow<'a, str>,
}

impl TransactionJson<'_> {
    /// Whether `getrawtransaction` named a block for it.
    pub fn is_confirmed(&self) -> bool {
        self.blockhash.is_some()
    }

    /// The transaction, and each output that it spends where the node gave it. A coinbase spends a null output.
    pub fn decode(&self) -> Result<(Transaction, Vec<Option<TxOut>>), JsonError> {
        let transaction: Transaction =
            hex::value(&self.hex).map_err(|error| JsonError::Hex { what: "the transaction", error })?;
        if self.vin.len() != transaction.input.len() {
            return Err(JsonError::InputCount { listed: self.vin.len(), inputs: transaction.input.len() });
        }
        if transaction.is_coinbase() {
            return Ok((transaction, vec![Some(TxOut::NULL)]));
        }
        let spent = self.vin.iter().map(|input| input.prevout.as_ref().map(OutputJson::decode).transpose());
        Ok((transaction, spent.collect::<Result<_, _>>()?))
    }
}

impl OutputJson<'_> {
    /// The output, with its amount read from the digits and never through a float.
    pub fn decode(&self) -> Result<TxOut, JsonError> {
        let digits = self.value.get().trim_matches('"');
        let value =
            bitcoin_amount(digits).ok_or_else(|| JsonError::Amount(digits.chars().take(40).collect()))?;
        let script = hex::bytes(&self.script.hex)
            .map_err(|error| JsonError::Hex { what: "a spent output's script", error })?;
        Ok(TxOut { value, script_pubkey: script.into() })
    }
}

/// Reads a decimal number of bitcoin exactly. The node writes no exponent, but `jq` and Python turn 0.00001 into 1e-05.
pub fn bitcoin_amount(text: &str) -> Option<Amount> {
    let (number, exponent) = text.trim().split_once(['e', 'E']).unwrap_or((text.trim(), "0"));
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let fraction = fraction.trim_end_matches('0');
    let digits: u128 = format!("{whole}{fraction}").parse().ok()?;
    let scale = i64::from(exponent.parse::<i16>().ok()?) + 8 - fraction.len() as i64;
    let power = 10u128.checked_pow(scale.unsigned_abs().try_into().ok()?)?;
    let satoshis = if scale >= 0 {
        digits.checked_mul(power)?
    } else {
        digits.is_multiple_of(power).then(|| digits / power)?
    };
    satoshis.try_into().ok().map(Amount::from_sat)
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
            assert_eq!(bitcoin_amount(text), Some(Amount::from_sat(satoshis)), "{text}");
        }
        for text in ["", "-1", "0.000000001", "1e-9", "1e30", "1e999999", "1.2.3", "null", "1,5"] {
            assert_eq!(bitcoin_amount(text), None, "{text}");
        }
    }
}
