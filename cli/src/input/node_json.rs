//! Transactions and outputs as Bitcoin Core's RPC prints them.

use std::borrow::Cow;

use bitcoin::{Amount, Transaction, TxOut};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

use super::hex;

/// A transaction of `getrawtransaction` or `getblock`.
#[derive(Deserialize)]
pub(super) struct TransactionJson<'a> {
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

/// A spent output.
#[derive(Deserialize)]
struct OutputJson<'a> {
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
    pub(super) fn is_confirmed(&self) -> bool {
        self.blockhash.is_some()
    }

    /// The transaction, and each output that it spends where the node gave it. A coinbase spends a null output.
    pub(super) fn decode(&self) -> Result<(Transaction, Vec<Option<TxOut>>), String> {
        let transaction: Transaction =
            hex::value(&self.hex).map_err(|error| format!("the transaction {error}"))?;
        if self.vin.len() != transaction.input.len() {
            let (listed, inputs) = (self.vin.len(), transaction.input.len());
            return Err(format!("\"vin\" has {listed} entries, but the transaction has {inputs} inputs"));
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
    fn decode(&self) -> Result<TxOut, String> {
        let digits = self.value.get().trim_matches('"');
        let value = bitcoin_amount(digits).ok_or_else(|| {
            format!("the value \"{digits:.40}\" is not an amount of bitcoin in whole satoshis")
        })?;
        let script =
            hex::bytes(&self.script.hex).map_err(|error| format!("a spent output's script {error}"))?;
        Ok(TxOut { value, script_pubkey: script.into() })
    }
}

/// Reads a decimal number of bitcoin exactly. The node writes no exponent, but `jq` and Python turn 0.00001 into 1e-05.
pub(super) fn bitcoin_amount(text: &str) -> Option<Amount> {
    let (number, exponent) = text.trim().split_once(['e', 'E']).unwrap_or((text.trim(), "0"));
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let fraction = Some(fraction.trim_end_matches('0')).filter(|digits| !digits.starts_with('+'))?;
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
        for text in ["", "-1", "0.000000001", "1e-9", "1e30", "1e999999", "1.2.3", "null", "1,5", ".+5"] {
            assert_eq!(bitcoin_amount(text), None, "{text}");
        }
    }
}
