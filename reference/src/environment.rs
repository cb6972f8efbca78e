//! The paper's Trans: what an expression can see of the transaction.

use bitcoin::{Transaction, TxOut};
use simval_consensus::Spending;
use simval_platform::OutOfMemory;
use simval_primitives::{InputEnv, ScriptSigs, TapLeaf};

/// One input of a transaction, as the transaction jets see it.
#[derive(Clone, Copy, Debug)]
pub struct Environment<'a> {
    spending: Spending<'a>,
    index: u32,
    leaf: TapLeaf<'a>,
}

impl<'a> Environment<'a> {
    /// Input `index` of a Bitcoin `transaction`, whose inputs spend `spent`.
    ///
    /// `None` unless there is one output for each input, and this input's witness ends in a 32-byte script and a
    /// control block, with or without an annex.
    pub fn new(transaction: &'a Transaction, spent: &'a [TxOut], index: usize) -> Option<Self> {
        Self::of(Spending::new(transaction, spent).ok()?, index)
    }

    /// The same, for a transaction of any chain.
    pub fn of(spending: Spending<'a>, index: usize) -> Option<Self> {
        let top = spending.inputs().nth(index)?.0.witness.top();
        let leaf = TapLeaf::new(top.item(0)?, top.item(1)?.try_into().ok()?)?;
        Some(Self { spending, index: index.try_into().ok()?, leaf })
    }

    /// Calls `f` with the form that native code takes, in which each digest is computed once.
    #[doc(hidden)]
    pub fn enter<T>(self, f: impl FnOnce(&InputEnv) -> T) -> Result<T, OutOfMemory> {
        Ok(f(&InputEnv::new(&self.spending.environment(ScriptSigs::Real)?, self.index, self.leaf)))
    }
}

/// [`Environment::enter`], if there is one.
pub(crate) fn enter<T>(
    env: Option<Environment>,
    f: impl FnOnce(Option<&InputEnv>) -> T,
) -> Result<T, OutOfMemory> {
    match env {
        Some(env) => env.enter(|env| f(Some(env))),
        None => Ok(f(None)),
    }
}
