//! `--policy`: its options, and its answer in JSON.

use bitcoin::Weight;
use serde::Serialize;
use simval_consensus::{Admission, Cells, MilliWeight, Options, Policy};

#[derive(clap::Args)]
#[command(next_help_heading = "Mempool policy")]
pub(super) struct PolicyArgs {
    /// First refuse what a mempool would, as non-standard
    #[arg(long)]
    policy: bool,
    /// Refuse a spend that costs more than this
    #[arg(long, value_name = "MILLI_WU", requires = "policy")]
    max_cost: Option<u32>,
    /// Refuse a transaction whose spends cost more than this together
    #[arg(long, value_name = "MILLI_WU", requires = "policy")]
    max_total_cost: Option<u32>,
    /// Refuse a spend that needs more memory than this
    #[arg(long, value_name = "CELLS", requires = "policy")]
    max_cells: Option<u32>,
    /// Refuse a program that is longer than this
    #[arg(long, value_name = "BYTES", requires = "policy")]
    max_program_bytes: Option<usize>,
    /// Refuse a transaction that is heavier than this [default: 400000]
    #[arg(long, value_name = "WU", requires = "policy")]
    max_weight: Option<u64>,
    /// Accept an annex
    #[arg(long, requires = "policy")]
    allow_annex: bool,
    /// Refuse Simplicity spends while --height is below this
    #[arg(long, value_name = "HEIGHT", requires = "height")]
    activation_height: Option<u32>,
    /// The height of the next block
    #[arg(long, requires = "policy")]
    pub(super) height: Option<u32>,
}

impl PolicyArgs {
    pub(super) fn policy(&self, validation: &Options) -> Option<Policy> {
        let mut policy = self.policy.then(Policy::default)?;
        policy.max_cost = self.max_cost.map(MilliWeight);
        policy.max_total_cost = self.max_total_cost.map(MilliWeight);
        policy.max_cells = self.max_cells.map(Cells);
        policy.max_program_bytes = self.max_program_bytes;
        policy.max_weight = self.max_weight.map_or(policy.max_weight, Weight::from_wu);
        policy.allow_annex = self.allow_annex;
        policy.activation_height = self.activation_height.unwrap_or(0);
        policy.validation = validation.clone();
        Some(policy)
    }
}

#[derive(Serialize)]
#[serde(tag = "result", rename_all = "SCREAMING_SNAKE_CASE")]
pub(super) enum PolicyJson {
    Accepted { spends: usize, cost: u64 },
    NonStandard { rule: &'static str, reason: String },
    Invalid,
    Undecided,
}

impl PolicyJson {
    pub(super) fn of(admission: &Admission) -> Self {
        match *admission {
            Admission::Accepted { spends, cost_milliweight, .. } => {
                Self::Accepted { spends, cost: cost_milliweight }
            }
            Admission::NonStandard(refusal) => {
                Self::NonStandard { rule: refusal.name(), reason: refusal.to_string() }
            }
            Admission::Invalid { .. } => Self::Invalid,
            _ => Self::Undecided,
        }
    }
}
