//! How `verify` and `explain` give a verdict.

use std::fmt::Display;

use serde::{Serialize, Serializer};
use simval_consensus::{Amr, Cmr, Ihr, Verdict};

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

pub(crate) const NO_SPEND: &str = "no input is a Simplicity spend, so nothing was validated";
