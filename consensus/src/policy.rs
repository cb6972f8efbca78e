//! The entry point for the mempool: what a node declines to relay, although a block may hold it.

use bitcoin::{Transaction, TxOut, Weight};
use simval_bitmachine::{Claim, Scratch, Setting, Stage};
use simval_language::{Bounds, Cells, MilliWeight};

use crate::spend::{output_key, revealed_script};
use crate::{CallError, Options, Spend, SpendError, Spending, Undecided, Until, Verdict, for_each_verdict};

/// What a mempool accepts. Start from the default, and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Policy {
    /// Simplicity spends are refused for blocks below this height. The default is 0.
    ///
    /// It plays no part on Liquid, whose mempools apply the rules whether or not they are active.
    pub activation_height: u32,
    /// Whether a taproot input may have an annex. Off by default.
    pub allow_annex: bool,
    /// Whether a `0xbe` leaf may have a script of other than 32 bytes. Off by default. On Liquid that is invalid.
    pub allow_other_scripts: bool,
    /// The most weight of a transaction; 400,000 units by default.
    pub max_weight: Weight,
    /// The most cost of one spend; by default only consensus limits it.
    pub max_cost: Option<MilliWeight>,
    /// The most memory of one spend, likewise.
    pub max_cells: Option<Cells>,
    /// The most bytes of one encoded program, likewise.
    pub max_program_bytes: Option<usize>,
    /// How each spend is validated. Give it the cache that blocks will use.
    pub validation: Options,
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            activation_height: 0,
            allow_annex: false,
            allow_other_scripts: false,
            max_weight: Transaction::MAX_STANDARD_WEIGHT,
            max_cost: None,
            max_cells: None,
            max_program_bytes: None,
            validation: Options::default(),
        }
    }
}

/// Why a transaction is not relayed. It may well be valid, and its sender is not to blame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum NonStandard {
    #[error(
        "input {input} is a Simplicity spend, and Simplicity is not active before height {activation_height}"
    )]
    NotActive { input: usize, activation_height: u32 },
    #[error("the transaction weighs {weight} WU, above the limit of {limit} WU")]
    TooHeavy { weight: Weight, limit: Weight },
    #[error("input {input} has an annex")]
    Annex { input: usize },
    #[error("input {input} reveals a 0xbe leaf whose script has {len} bytes, not 32")]
    ScriptLength { input: usize, len: usize },
    #[error("the program of input {input} has {bytes} bytes, above the limit of {limit}")]
    ProgramTooLarge { input: usize, bytes: usize, limit: usize },
    #[error("input {input} costs {cost}, above the limit of {limit}")]
    TooCostly { input: usize, cost: MilliWeight, limit: MilliWeight },
    #[error("input {input} needs {cells}, above the limit of {limit}")]
    TooManyCells { input: usize, cells: Cells, limit: Cells },
    /// Only on Liquid.
    #[error("input {input} has a pegin witness or an issuance proof that it does not use")]
    StrayWitness { input: usize },
}

impl NonStandard {
    /// A stable name for the reason.
    pub fn name(&self) -> &'static str {
        match self {
            Self::NotActive { .. } => "NOT_ACTIVE",
            Self::TooHeavy { .. } => "TX_WEIGHT",
            Self::Annex { .. } => "ANNEX",
            Self::ScriptLength { .. } => "SCRIPT_LENGTH",
            Self::ProgramTooLarge { .. } => "PROGRAM_SIZE",
            Self::TooCostly { .. } => "COST",
            Self::TooManyCells { .. } => "CELLS",
            Self::StrayWitness { .. } => "STRAY_WITNESS",
        }
    }
}

/// The mempool's answer for a transaction.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant says what its fields are")]
#[must_use = "the transaction may have been refused"]
pub enum Admission {
    /// All of its Simplicity spends, which may be none, are standard and valid. Their costs add up to
    /// `cost_milliweight`.
    #[non_exhaustive]
    Accepted { spends: usize, cost_milliweight: u64 },
    /// It is refused by policy.
    NonStandard(NonStandard),
    /// `input` is the first that breaks a consensus rule.
    Invalid { input: usize, error: SpendError },
    /// None is invalid, and `input` is the first that got no verdict.
    Undecided { input: usize, reason: Undecided },
}

/// Decides whether a transaction may enter the mempool, for a next block at `height`.
///
/// # Errors
///
/// If `spent` does not hold one output for each input.
pub fn check_policy(
    transaction: &Transaction,
    spent: &[TxOut],
    height: u32,
    policy: &Policy,
) -> Result<Admission, CallError> {
    Ok(Spending::new(transaction, spent)?.check_policy(height, policy))
}

impl Spending<'_> {
    /// Decides whether the transaction may enter the mempool, for a next block at `height`.
    pub fn check_policy(&self, height: u32, policy: &Policy) -> Admission {
        if let Err(reason) = policy.screen(self, height) {
            return Admission::NonStandard(reason);
        }
        let mut admission = Admission::NO_SPENDS;
        for_each_verdict(&[*self], &policy.validation, Until::FirstInvalid, |at, verdict| {
            policy.account(&mut admission, at.input, &verdict);
        });
        admission
    }
}

impl Admission {
    const NO_SPENDS: Self = Self::Accepted { spends: 0, cost_milliweight: 0 };
}

impl Policy {
    /// The first half of [`check_policy`]: its refusals, cheapest first. It runs no program and does no curve arithmetic.
    ///
    /// # Errors
    ///
    /// The first reason for which the transaction is non-standard.
    pub fn screen(&self, spending: &Spending, height: u32) -> Result<(), NonStandard> {
        let rules = spending.chain().rules();
        if height < self.activation_height
            && !rules.relays_before_activation
            && let Some((input, _)) = spending.spends().next()
        {
            return Err(NonStandard::NotActive { input, activation_height: self.activation_height });
        }
        let weight = spending.weight();
        if weight > self.max_weight {
            return Err(NonStandard::TooHeavy { weight, limit: self.max_weight });
        }
        let inputs = spending.inputs().enumerate();
        for (input, (txin, _)) in inputs.filter(|(_, (_, spent_script))| output_key(spent_script).is_some()) {
            let top = txin.witness.top();
            if !self.allow_annex && top.annex.is_some() {
                return Err(NonStandard::Annex { input });
            }
            if let Some(script) = revealed_script(&top)
                .filter(|script| !self.allow_other_scripts && !(rules.is_leaf_script)(script))
            {
                return Err(NonStandard::ScriptLength { input, len: script.len() });
            }
        }
        if let Some(input) = spending.stray_witness() {
            return Err(NonStandard::StrayWitness { input });
        }
        for (input, spend) in spending.spends() {
            let bytes = spend.program().map_or(0, <[u8]>::len);
            if let Some(limit) = self.max_program_bytes.filter(|&limit| bytes > limit) {
                return Err(NonStandard::ProgramTooLarge { input, bytes, limit });
            }
        }
        if self.max_cost.is_none() && self.max_cells.is_none() {
            return Ok(());
        }
        spending.spends().try_for_each(|(input, spend)| {
            static_bounds(&spend).map_or(Ok(()), |bounds| self.limit(input, bounds.cost, bounds.cells))
        })
    }

    /// The second half of [`check_policy`], for a caller who validates many screened transactions in one batch: the
    /// answer that follows from the verdicts of one transaction's inputs.
    pub fn admit(&self, verdicts: &[Verdict]) -> Admission {
        let mut admission = Admission::NO_SPENDS;
        verdicts.iter().enumerate().for_each(|(input, verdict)| self.account(&mut admission, input, verdict));
        admission
    }

    /// Takes the verdict of the next input into the answer. The first refusal stands, and outranks "undecided".
    fn account(&self, admission: &mut Admission, input: usize, verdict: &Verdict) {
        match (&mut *admission, verdict) {
            (Admission::NonStandard(_) | Admission::Invalid { .. }, _) => {}
            (_, Verdict::Invalid(error)) => *admission = Admission::Invalid { input, error: error.clone() },
            // The screen lets a program pass that it lacked the memory to measure.
            (_, Verdict::Valid(report)) if let Err(reason) = self.limit(input, report.cost, report.cells) => {
                *admission = Admission::NonStandard(reason);
            }
            (Admission::Accepted { spends, cost_milliweight }, Verdict::Valid(report)) => {
                *spends += 1;
                *cost_milliweight += u64::from(report.cost.0);
            }
            (Admission::Accepted { .. }, &Verdict::Undecided(reason)) => {
                *admission = Admission::Undecided { input, reason };
            }
            _ => {}
        }
    }

    fn limit(&self, input: usize, cost: MilliWeight, cells: Cells) -> Result<(), NonStandard> {
        match (self.max_cost, self.max_cells) {
            (Some(limit), _) if cost > limit => Err(NonStandard::TooCostly { input, cost, limit }),
            (_, Some(limit)) if cells > limit => Err(NonStandard::TooManyCells { input, cells, limit }),
            _ => Ok(()),
        }
    }
}

/// A program that has none is left for validation to find fault with.
fn static_bounds(spend: &Spend) -> Option<Bounds> {
    let (claim, jets) = (Claim::unchecked(spend.program()?, &[]), spend.jets().ok()?);
    let at_stage = |stage: Stage| match stage {
        Stage::Typed(program) => program.compute_bounds().map(Some),
        _ => Ok(None),
    };
    Scratch::with(|scratch| scratch.process(&claim, Setting::Table(jets), at_stage)).ok()?
}
