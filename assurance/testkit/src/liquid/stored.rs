//! What a node derives from the transactions of a block: the commitment to their witnesses, and the undo data.

use bitcoin::VarInt;
use bitcoin::consensus::{Encodable, serialize};
use bitcoin::hashes::{Hash, HashEngine, sha256, sha256d};
use simval_oracle::liquid::{Transaction, TxIn, TxOut};

use super::Case;
use crate::regtest::{amount_code, base128};

/// The script of the coinbase's output that commits to all witnesses, under a nonce of zeros.
///
/// The coinbase comes first, with that output in place, and no witness yet.
pub(super) fn commitment_script(transactions: &[&Transaction]) -> Vec<u8> {
    fn leaf(field: &impl Encodable) -> [u8; 32] {
        sha256d::Hash::hash(&serialize(field)).to_byte_array()
    }
    let of_input = |input: &TxIn| {
        let [amount, tokens] = &input.issuance_proofs;
        tree(&[leaf(amount), leaf(tokens), leaf(&input.stack), leaf(&input.pegin_witness)])
    };
    let of_output = |output: &TxOut| tree(&[leaf(&output.surjection_proof), leaf(&output.range_proof)]);
    let of_transaction = |transaction: &&Transaction| {
        let inputs = Vec::from_iter(transaction.inputs.iter().map(of_input));
        tree(&[tree(&inputs), tree(&Vec::from_iter(transaction.outputs.iter().map(of_output)))])
    };
    let root = tree(&Vec::from_iter(transactions.iter().map(of_transaction)));
    [&[0x6a, 0x24, 0xaa, 0x21, 0xa9, 0xed], &sha256d::Hash::hash(&[root, [0; 32]].concat())[..]].concat()
}

/// The left subtree is the largest full one, and a parent is the midstate after its children.
fn tree(leaves: &[[u8; 32]]) -> [u8; 32] {
    if leaves.len() < 2 {
        return leaves.first().copied().unwrap_or_default();
    }
    let (left, right) = leaves.split_at(leaves.len().next_power_of_two() / 2);
    let mut engine = sha256::Hash::engine();
    engine.input(&[tree(left), tree(right)].concat());
    engine.midstate().to_byte_array()
}

/// Every output is said to be from height 1, and no script is compressed.
pub(super) fn undo_data(cases: &[Case]) -> Vec<u8> {
    let coin = |(input, spent): (&TxIn, &TxOut)| {
        let value = match spent.value.0[..] {
            _ if input.is_pegin => return vec![0, 1, 0, 0, 6],
            [1, ref amount @ ..] => {
                let amount = u64::from_be_bytes(amount.try_into().expect("an amount has 8 bytes"));
                [vec![0], base128(amount_code(amount))].concat()
            }
            ref field => [&[1], field].concat(),
        };
        [&[2, 0], &value[..], &spent.asset.0, &base128(spent.script.len() as u64 + 6), &spent.script].concat()
    };
    let mut data = serialize(&VarInt::from(cases.len()));
    for Case { transaction, spent, .. } in cases {
        data.extend(serialize(&VarInt::from(spent.len())));
        data.extend(transaction.inputs.iter().zip(spent).flat_map(coin));
    }
    data
}
