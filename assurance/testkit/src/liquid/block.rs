//! Blocks with each kind of header. Nobody has signed them.

use bitcoin::consensus::serialize;
use bitcoin::hashes::Hash;
use bitcoin::{BlockHash, VarInt, merkle_tree};
use simval_oracle::liquid::{Transaction, TxIn, TxOut};

use super::case::{Case, explicit_output};
use super::stored::{commitment_script, undo_data};

/// The kinds of header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Header {
    /// With a challenge and a solution.
    Signed,
    /// Of a dynamic federation, with compact parameters and no proposal.
    Compact,
    /// Of a dynamic federation, with full parameters, current and proposed.
    Full,
}

/// A block, serialised.
#[derive(Clone, Debug)]
pub struct Block {
    /// Its hash.
    pub hash: BlockHash,
    /// The header and the transactions.
    pub bytes: Vec<u8>,
    /// The outputs that all but the coinbase spend, back to back.
    pub spent: Vec<u8>,
    /// The same, as a node keeps them in its `rev` files.
    pub undo: Vec<u8>,
}

impl Block {
    /// A block of a coinbase and then these cases.
    pub fn new(header: Header, previous: BlockHash, height: u32, cases: &[Case]) -> Self {
        let input =
            TxIn { vout: u32::MAX, script_sig: serialize(&height), sequence: u32::MAX, ..TxIn::default() };
        let mut coinbase = Transaction {
            version: 2,
            inputs: vec![input],
            outputs: vec![explicit_output(0, &[0x6a])],
            lock_time: 0,
        };
        let spenders = Vec::from_iter(cases.iter().map(|case| &case.transaction));
        coinbase.outputs[0].script = commitment_script(&[&[&coinbase], &spenders[..]].concat());
        coinbase.inputs[0].stack = vec![vec![0; 32]];
        let transactions = [&[&coinbase], &spenders[..]].concat();
        let root = merkle_tree::calculate_root(transactions.iter().map(|transaction| transaction.txid()));

        let (script, limit, stack) = (vec![0x51u8], 1416u32, vec![vec![], vec![0x51u8]]);
        let (version, hashed, unhashed) = match header {
            Header::Signed => (0x2000_0000u32, serialize(&script), serialize(&script)),
            Header::Compact => {
                (0xa000_0000, serialize(&(1u8, &script, limit, [7u8; 32], 0u8)), serialize(&stack))
            }
            Header::Full => (
                0xa000_0000,
                serialize(&(2u8, &script, limit, &script, &script, &stack)).repeat(2),
                serialize(&stack),
            ),
        };
        let common = (version, previous, root.expect("there is a coinbase"), 1_700_000_000 + height, height);
        let mut bytes = [serialize(&common), hashed].concat();
        let hash = BlockHash::hash(&bytes);
        bytes.extend([unhashed, serialize(&VarInt::from(transactions.len()))].concat());
        bytes.extend(transactions.into_iter().flat_map(Transaction::to_bytes));
        Self {
            hash,
            bytes,
            spent: cases.iter().flat_map(|case| &case.spent).flat_map(TxOut::to_bytes).collect(),
            undo: undo_data(cases),
        }
    }
}
