//! A case of either chain, in bytes.

use simval_consensus::{Chain, ScriptSigs, Spending};
use simval_primitives::{InputEnv, TapLeaf};

/// The arguments of [`Spending::from_bytes`].
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Serialised {
    pub chain: Chain,
    pub transaction: Vec<u8>,
    pub spent: Vec<u8>,
}

impl Serialised {
    /// The case as the library takes it.
    pub fn spending(&self) -> Spending<'_> {
        Spending::from_bytes(self.chain, &self.transaction, &self.spent).expect("the case is well formed")
    }

    /// How many bytes `docs/threats.md` lets one call allocate for it, on one thread.
    pub fn memory_allowed(&self) -> u64 {
        let budgets: u64 = self.spending().spends().map(|(_, spend)| spend.budget().to_wu()).sum();
        512 * ((self.transaction.len() + self.spent.len()) as u64 + budgets) + (1 << 20)
    }

    /// Lends out what the Simplicity spend at `index` sees.
    pub fn with_env<T>(&self, index: usize, script_sigs: ScriptSigs, work: impl FnOnce(&InputEnv) -> T) -> T {
        let spending = self.spending();
        let shared = spending.environment(script_sigs).expect("there is memory");
        let (_, spend) =
            spending.spends().find(|spend| spend.0 == index).expect("the input is a Simplicity spend");
        let leaf = TapLeaf::new(spend.control_block(), &spend.committed_cmr().to_bytes())
            .expect("the control block is well formed");
        work(&InputEnv::new(&shared, index as u32, leaf))
    }
}
