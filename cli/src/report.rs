//! How the commands give a verdict, and a spent output.

use std::fmt::Display;

use bitcoin::Script;
use serde::{Serialize, Serializer};
use simval_consensus::{Amr, Chain, Cmr, Ihr, Verdict};
use simval_explain::{Amount, Asset, Output};

use crate::options::Network;
use crate::tree;

/// A value that JSON holds as its text.
pub(crate) struct Text<T>(pub(crate) T);

impl<T: Display> Serialize for Text<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

#[derive(Serialize)]
pub(crate) struct VerdictJson {
    result: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(flatten)]
    valid: Option<ValidJson>,
}

#[derive(Serialize)]
struct ValidJson {
    cost: u32,
    budget: u64,
    cells: u32,
    cmr: Text<Cmr>,
    ihr: Option<Text<Ihr>>,
    amr: Option<Text<Amr>>,
}

impl VerdictJson {
    pub(crate) fn named(result: &'static str) -> Self {
        Self { result, reason: None, valid: None }
    }

    pub(crate) fn of(verdict: &Verdict) -> Self {
        let valid = match verdict {
            Verdict::Valid(report) => Some(ValidJson {
                cost: report.cost.0,
                budget: report.budget.to_wu(),
                cells: report.cells.0,
                cmr: Text(report.cmr),
                ihr: report.ihr.map(Text),
                amr: report.amr.map(Text),
            }),
            _ => None,
        };
        Self { result: verdict.name(), reason: reason(verdict), valid }
    }
}

/// Why an input is invalid or undecided.
pub(crate) fn reason(verdict: &Verdict) -> Option<String> {
    match verdict {
        Verdict::Invalid(error) => Some(error.to_string()),
        Verdict::Undecided(reason) => Some(reason.to_string()),
        _ => None,
    }
}

/// The output that an input spends.
#[derive(Serialize)]
pub(crate) struct SpentJson {
    pub(crate) address: Option<String>,
    script: String,
    value: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value_commitment: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    asset: Option<Text<Asset>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    asset_commitment: Option<Text<Asset>>,
    /// Its amount and asset, for people.
    #[serde(skip)]
    pub(crate) holding: String,
}

impl SpentJson {
    pub(crate) fn of(output: &Output, network: Network, chain: Chain) -> Self {
        let (value, value_commitment) = match output.amount {
            Amount::Explicit(value) => (Some(value), None),
            Amount::Commitment(bytes) => (None, Some(const_hex::encode(bytes))),
        };
        let asset = |is_explicit| {
            output.asset.filter(|asset| matches!(asset, Asset::Explicit(_)) == is_explicit).map(Text)
        };
        Self {
            address: tree::address(network, chain, Script::from_bytes(output.script)),
            script: const_hex::encode(output.script),
            value,
            value_commitment,
            asset: asset(true),
            asset_commitment: asset(false),
            holding: output.to_string(),
        }
    }
}

pub(crate) const NO_SPEND: &str = "no input is a Simplicity spend, so nothing was validated";
