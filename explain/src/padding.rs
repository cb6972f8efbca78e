//! The one padding that makes a cost fit its budget.

use bitcoin::{VarInt, Weight};
use simval_consensus::{Chain, MilliWeight, Spend};
use simval_contracts::least_padding;
use simval_language::BUDGET_MAX;

use crate::advice::FINISH;

/// The padding that a spend needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Padding {
    /// There must be no padding item.
    Absent,
    /// The first witness item must be exactly this many zero bytes.
    Zeros(usize),
    /// On Liquid: the annex must have at least this many bytes, counting its first.
    Annex(usize),
    /// No budget covers the cost.
    Impossible,
}

impl Padding {
    pub(crate) fn needed(chain: Chain, spend: &Spend, cost: MilliWeight) -> Self {
        let is_annex = chain != Chain::Bitcoin;
        let present = if is_annex {
            spend.annex().map(|rest| 1 + rest.len())
        } else {
            spend.padding().map(<[u8]>::len)
        };
        let present = present.map_or(0, |len| len + VarInt::from(len).size());
        match least_padding(cost, spend.budget() - Weight::from_wu(present as u64)) {
            Ok(None) => Self::Absent,
            Ok(Some(bytes)) if is_annex => Self::Annex(bytes.max(1)),
            Ok(Some(bytes)) => Self::Zeros(bytes),
            Err(_) => Self::Impossible,
        }
    }

    pub(crate) fn advice(self) -> String {
        match self {
            Self::Absent => format!("Remove the padding item altogether. {FINISH}"),
            Self::Zeros(bytes) => {
                format!(
                    "Make the padding, the witness item before the witness data, exactly {bytes} zero bytes. {FINISH}"
                )
            }
            Self::Annex(bytes) => format!(
                "End the witness with an annex of {bytes} bytes: 0x50, then zeros. Signatures cover it, so \
                 `simval sighash --program TEXT` fixes it before signing, and `simval finish` adds it. Today's nodes \
                 do not relay an annex."
            ),
            Self::Impossible => format!(
                "No padding helps, since a budget counts only up to {BUDGET_MAX} WU: make the program cheaper."
            ),
        }
    }
}
