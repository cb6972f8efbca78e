//! A spent output, as `getblock` and `gettxout` give it.

use bitcoin::{Amount, Denomination, ScriptBuf, TxOut};
use serde::{Deserialize, Deserializer, de};
use serde_json::value::RawValue;

#[derive(Deserialize)]
pub(super) struct Output {
    #[serde(deserialize_with = "exact_amount")]
    value: Amount,
    #[serde(rename = "scriptPubKey")]
    script: Script,
}

#[derive(Deserialize)]
struct Script {
    hex: ScriptBuf,
}

impl From<Output> for TxOut {
    fn from(output: Output) -> Self {
        Self { value: output.value, script_pubkey: output.script.hex }
    }
}

/// From the digits, and never through a float.
fn exact_amount<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Amount, D::Error> {
    Amount::from_str_in(<&RawValue>::deserialize(deserializer)?.get(), Denomination::Bitcoin)
        .map_err(de::Error::custom)
}
