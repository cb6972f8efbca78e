//! A transaction, made ready for questions about each of its inputs.

use std::cell::OnceCell;
use std::collections::HashMap;

use simval_consensus::{Chain, Options, OutOfMemory, Spend, SpendError, Spending, Verdict};
use simval_platform::{Salted, TryOnce, TryVec};
use simval_primitives::{Input, TransactionEnv};

use crate::{Explanation, Output, advice, leaf, refusal, run};

/// What to explain beyond the verdict. Start from the default, and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// List the jet calls and the branches taken.
    pub trace: bool,
    /// The inputs that have no final scriptSig and witness yet, as in a PSBT.
    pub unfinished: Vec<usize>,
}

/// Explains the inputs of one transaction. What they have in common is computed once.
pub struct Explainer<'a> {
    spending: Spending<'a>,
    options: Options,
    pub(crate) env: TransactionEnv<'a>,
    pub(crate) inputs: Vec<Entry<'a>>,
    verdicts: TryOnce<Vec<Verdict>>,
    spender_of_script: OnceCell<HashMap<&'a [u8], usize, Salted>>,
}

pub(crate) struct Entry<'a> {
    pub(crate) input: Input<'a>,
    pub(crate) spent_script: &'a [u8],
    spend: Option<Spend<'a>>,
}

impl<'a> Explainer<'a> {
    /// Verdicts will be those of [`Spending::verify`] with `options`. Nothing is validated yet.
    ///
    /// # Errors
    ///
    /// If memory runs out.
    pub fn new(spending: Spending<'a>, options: &Options) -> Result<Self, OutOfMemory> {
        let entry = |(input, spent_script)| Entry { input, spent_script, spend: None };
        let mut inputs = Vec::try_collect(spending.inputs().map(entry))?;
        spending.spends().for_each(|(index, spend)| inputs[index].spend = Some(spend));
        Ok(Self {
            spending,
            options: options.clone(),
            env: spending.environment(options.script_sigs)?,
            inputs,
            verdicts: TryOnce::new(),
            spender_of_script: OnceCell::new(),
        })
    }

    /// The output that the input at `index` spends, if there is such an input.
    pub fn spent(&self, index: usize) -> Option<Output<'a>> {
        Output::spent_by(&self.env, index as u32, self.inputs.get(index)?.spent_script)
    }

    /// The findings for the input at `index`, if there is one.
    ///
    /// # Errors
    ///
    /// If memory runs out.
    pub fn explain(&self, index: usize, request: &Request) -> Result<Option<Explanation>, OutOfMemory> {
        let Some(entry) = self.inputs.get(index) else { return Ok(None) };
        let verdict = &self.verdicts.get_or_try(|| self.spending.verify(&self.options))?[index];
        let mut found = Explanation::of(verdict.clone());
        if let Verdict::Invalid(error) = verdict {
            advice::give(&mut found, self.chain(), error);
        }
        match (verdict, &entry.spend) {
            (_, None) => leaf::missed_condition(&mut found, self, entry),
            (Verdict::Invalid(SpendError::ProgramMismatch), _) => leaf::mismatch(&mut found, self, entry),
            (Verdict::Invalid(SpendError::WrongItems { .. }), Some(spend)) => {
                leaf::hint_at_missing_cmr(&mut found, self.chain(), spend.script());
            }
            (Verdict::Invalid(SpendError::Program(error)), Some(spend)) => {
                refusal::examine(&mut found, self.chain(), spend, error)?;
            }
            (Verdict::Invalid(SpendError::Run(error)), Some(spend)) => {
                run::examine(&mut found, self, index, spend, Some(error), request)?;
            }
            (Verdict::Valid(_), Some(spend)) => run::examine(&mut found, self, index, spend, None, request)?,
            _ => {}
        }
        Ok(Some(found))
    }

    pub(crate) fn chain(&self) -> Chain {
        self.spending.chain()
    }

    /// An input that is said to spend an output with this script.
    pub(crate) fn spender_of(&self, script: &[u8]) -> Option<usize> {
        let index = || {
            let mut spenders = HashMap::default();
            // This only serves a hint.
            if spenders.try_reserve(self.inputs.len()).is_ok() {
                spenders.extend(self.inputs.iter().map(|entry| entry.spent_script).zip(0..));
            }
            spenders
        };
        self.spender_of_script.get_or_init(index).get(script).copied()
    }
}
