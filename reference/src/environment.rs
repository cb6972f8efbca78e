//! The paper's Trans: what an expression can see of the transaction.

use bitcoin::{Transaction, TxOut};
use simval_primitives::bitcoin::Env;
use simval_primitives::{InputEnv, ScriptSigs, Stack, TapLeaf, TransactionEnv};

/// One input of a transaction, as the transaction jets see it.
#[derive(Clone, Copy, Debug)]
pub struct Environment<'a> {
    transaction: &'a Transaction,
    spent: &'a [TxOut],
    index: u32,
    leaf: TapLeaf<'a>,
}

impl<'a> Environment<'a> {
    /// Input `index` of `transaction`, whose inputs spend `spent`.
    ///
    /// `None` unless there is one output for each input, and this input's witness ends in a 32-byte script and a
    /// control block, with or without an annex.
    pub fn new(transaction: &'a Transaction, spent: &'a [TxOut], index: usize) -> Option<Self> {
        let witness =
            &transaction.input.get(index).filter(|_| spent.len() == transaction.input.len())?.witness;
        let top = Stack::Parsed(witness).top();
        let leaf = TapLeaf::new(top.item(0)?, top.item(1)?.try_into().ok()?)?;
        Some(Self { transaction, spent, index: index.try_into().ok()?, leaf })
    }

    /// Calls `f` with the form that native code takes, in which each digest is computed once.
    #[doc(hidden)]
    pub fn enter<T>(self, f: impl FnOnce(&InputEnv) -> T) -> T {
        let shared = Env::of_parsed(self.transaction, self.spent, ScriptSigs::Real).expect("there is memory");
        f(&InputEnv::new(&TransactionEnv::Bitcoin(shared), self.index, self.leaf))
    }
}

/// [`Environment::enter`], if there is one.
pub(crate) fn enter<T>(env: Option<Environment>, f: impl FnOnce(Option<&InputEnv>) -> T) -> T {
    match env {
        Some(env) => env.enter(|env| f(Some(env))),
        None => f(None),
    }
}
