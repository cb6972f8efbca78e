//! The one padding that makes a cost fit its budget.

use bitcoin::VarInt;
use serde::Serialize;
use simval_consensus::Spend;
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
        let item = |len: usize| len + VarInt::from(len).size();
        let unpadded =
            spend.budget().to_wu() as usize - spend.padding().map_or(0, |padding| item(padding.len()));
        let weight = cost.0.div_ceil(1000);
        match (weight as usize).saturating_sub(unpadded) {
            _ if weight > BUDGET_MAX => Self::Impossible,
            0 => Self::Absent,
            // A length prefix takes at most five bytes.
            lacking => Self::Zeros(
                (lacking.saturating_sub(5)..lacking).find(|&len| item(len) >= lacking).unwrap_or(lacking),
            ),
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
