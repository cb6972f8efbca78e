//! Liquid, and any other Elements chain, with the node's verdict and error.
//!
//! Each function here names a [`Chain`]. Give it, with serialised transactions or blocks, to the calls that the
//! [crate's table](crate) lists for bytes. Batches, policy, options and the cache are those of Bitcoin, and one cache
//! may serve several chains.
//!
//! ```
//! use simval_consensus::{Options, ReadError, Spending, Verdict, liquid};
//!
//! /// `spent` holds the outputs that the inputs spend, each serialised as in a transaction, back to back.
//! fn has_invalid_spend(transaction: &[u8], spent: &[u8]) -> Result<bool, Box<dyn std::error::Error>> {
//!     let spending = Spending::from_bytes(liquid::mainnet(), transaction, spent)?;
//!     let verdicts = spending.verify(&Options::default())?;
//!     Ok(verdicts.iter().any(|verdict| matches!(verdict, Verdict::Invalid(_))))
//! }
//!
//! let error = has_invalid_spend(&[2, 0, 0, 0, 7], &[]).unwrap_err();
//! assert!(matches!(error.downcast_ref(), Some(ReadError::Transaction(_))));
//! assert_eq!(error.to_string(), "the transaction is malformed: the flag 0x07 is unknown, at byte 4");
//! ```
//!
//! A pegin spends no output of the chain: its pegin witness describes one. Give any output in its place, such as the
//! four zero bytes of a null one.

use bitcoin::BlockHash;
use bitcoin::hashes::Hash;
use simval_platform::Digest;

use crate::Chain;

/// Liquid's main network, `liquidv1`.
pub fn mainnet() -> Chain {
    displayed([0x14662758_36220db2, 0x944ca059_a3a10ef6, 0xfd2ea684_b0688d2c, 0x37929688_8a206003])
}

/// Liquid's test network, `liquidtestnet`.
pub fn testnet() -> Chain {
    displayed([0xa771da8e_52ee6ad5, 0x81ed1e9a_99825e5b, 0x3b799222_5534eaa2, 0xae23244f_e26ab1c1])
}

/// The chain whose first block has this hash, as `getblockhash 0` gives it.
pub fn with_genesis(genesis: BlockHash) -> Chain {
    Chain::Liquid { genesis }
}

fn displayed(hash: [u64; 4]) -> Chain {
    let mut bytes = Digest(hash).to_bytes();
    bytes.reverse();
    with_genesis(BlockHash::from_byte_array(bytes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_public_networks_have_the_hashes_that_nodes_display() {
        let of = |hash: &str| with_genesis(hash.parse().unwrap());
        assert_eq!(mainnet(), of("1466275836220db2944ca059a3a10ef6fd2ea684b0688d2c379296888a206003"));
        assert_eq!(testnet(), of("a771da8e52ee6ad581ed1e9a99825e5b3b7992225534eaa2ae23244fe26ab1c1"));
    }
}
