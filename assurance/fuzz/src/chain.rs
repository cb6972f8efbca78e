//! Blocks that commit to their transactions and carry regtest's proof of work.

use bitcoin::{Block, Transaction, TxOut};
use simval_testkit::regtest;
pub use simval_testkit::regtest::genesis;

/// A child of `parent` with `transactions` after its coinbase. `mark` tells siblings apart, and is the height that it claims.
pub fn block_after(parent: &Block, mark: u8, transactions: Vec<Transaction>) -> Block {
    regtest::child(&parent.header, mark.into(), TxOut::NULL, transactions)
}
