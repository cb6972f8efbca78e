//! What the two opaque pointers of the drop-in point to. Neither borrows from the caller.

use std::ptr::NonNull;

use bitcoin::{Transaction, TxOut};
use simval_primitives::{ScriptSigs, TapLeaf, TransactionEnv};

use super::raw::{RawTapEnv, RawTransaction};
use crate::memory::boxed;

/// A copy of a transaction, with the digests that all threads share.
pub(super) struct TransactionHandle {
    /// Borrows from `_copy`, so it is declared, and dropped, first.
    env: TransactionEnv<'static>,
    _copy: Anchored,
}

/// A box that may move while its content is borrowed, which `Box` itself may not.
struct Anchored(NonNull<(Transaction, Vec<TxOut>)>);

impl Drop for Anchored {
    fn drop(&mut self) {
        // SAFETY: the block came from a box, and what borrowed from it has been dropped.
        drop(unsafe { Box::from_raw(self.0.as_ptr()) });
    }
}

impl TransactionHandle {
    pub(super) fn new(raw: &RawTransaction) -> Option<Self> {
        let copy = Anchored(Box::leak(boxed(raw.copy()?)?).into());
        // SAFETY: the block is never changed, and outlives the environment, which is lent only for shorter times.
        let (transaction, spent) = unsafe { copy.0.as_ref() };
        let env = TransactionEnv::new(transaction, spent, ScriptSigs::Real).with_txid(*raw.txid?);
        // An environment remembers a digest that it had no memory for, and would then fail every retry.
        env.tx_hash().and(env.script_sig_digests()).ok()?;
        Some(Self { env, _copy: copy })
    }

    pub(super) fn env(&self) -> &TransactionEnv<'_> {
        &self.env
    }
}

/// A copy of a leaf.
pub(super) struct TapHandle {
    control_block: Vec<u8>,
    script: [u8; 32],
}

impl TapHandle {
    pub(super) fn new(raw: &RawTapEnv) -> Option<Self> {
        Some(Self { control_block: raw.copy_control_block()?, script: *raw.script? })
    }

    pub(super) fn leaf(&self) -> Option<TapLeaf<'_>> {
        TapLeaf::new(&self.control_block, &self.script)
    }
}
