//! The one padding that makes a cost fit its budget.

use bitcoin::{VarInt, Weight};
use serde::Serialize;
use simval_consensus::Spend;
use simval_contracts::least_padding;
use simval_language::{BUDGET_MAX, MilliWeight};

/// What the first witness item must be.
#[derive(Clone, Copy, Serialize)]
#[serde(tag = "kind", content = "bytes", rename_all = "lowercase")]
pub(super) enum Padding {
    Absent,
    Zeros(usize),
    Impossible,
}

impl Padding {
    pub(super) fn needed(spend: &Spend, cost: MilliWeight) -> Self {
        let present = spend.padding().map_or(0, |padding| padding.len() + VarInt::from(padding.len()).size());
        match least_padding(cost, spend.budget() - Weight::from_wu(present as u64)) {
            Ok(None) => Self::Absent,
            Ok(Some(bytes)) => Self::Zeros(bytes),
            Err(_) => Self::Impossible,
        }
    }

    pub(super) fn advice(self) -> String {
        match self {
            Self::Absent => "Remove the padding item altogether.".into(),
            Self::Zeros(bytes) => format!(
                "Make the padding, the witness item before the witness data, exactly {bytes} zero bytes."
            ),
            Self::Impossible => format!(
                "No padding helps, since a budget counts only up to {BUDGET_MAX} WU: make the program cheaper."
            ),
        }
    }
}
