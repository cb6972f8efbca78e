//! How a caller wants spends validated.

use std::sync::Arc;

use crate::{Cache, ScriptSigs};

/// How to validate. Start from the default, and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Settle signatures and taproot commitments in batches. On by default; it changes no result.
    pub batching: bool,
    /// Also compute the IHR and AMR of each valid spend, which no rule needs. Off by default.
    pub roots: bool,
    /// What the scriptSig jets see on Bitcoin. This is a choice of consensus rules; Liquid's are always empty.
    pub script_sigs: ScriptSigs,
    /// Where to remember valid spends, and to look for them first.
    pub cache: Option<Arc<Cache>>,
    /// Whether the spends of valid transactions enter the cache. On by default.
    ///
    /// Turn it off for blocks that are being connected: their spends will not come again, and would push out those of
    /// the mempool.
    pub fill_cache: bool,
    /// The caller has checked, or will check, that each output key commits to the leaf revealed. Off by default.
    ///
    /// simval then leaves that check out. **Anyone can spend any taproot output if nobody makes it.** What enters the
    /// cache under this option answers only calls that set it too.
    pub commitments_hold: bool,
    /// Whether the call may use the current `rayon` pool. On by default; without it, no thread is started.
    pub parallel: bool,
    /// Whose arithmetic decides signatures and taproot commitments. It changes no result.
    pub curve: Curve,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            batching: true,
            roots: false,
            script_sigs: ScriptSigs::default(),
            cache: None,
            fill_cache: true,
            commitments_hold: false,
            parallel: true,
            curve: Curve::default(),
        }
    }
}

/// An implementation of secp256k1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Curve {
    /// simval's own, which is faster and has had no outside audit.
    #[default]
    Simval,
    /// libsecp256k1 decides every BIP-340 signature and every taproot commitment, one by one.
    ///
    /// The jets that compute with points stay simval's, since that library's interface does not offer their results.
    Libsecp256k1,
}
