//! Blocks that commit to their transactions and carry regtest's proof of work.

use bitcoin::constants::genesis_block;
use bitcoin::{Block, Network, Transaction, Witness};

/// The first block.
pub fn genesis() -> Block {
    genesis_block(Network::Regtest)
}

/// A child of `parent` with `transactions` after its coinbase. `mark` tells siblings apart.
pub fn block_after(parent: &Block, mark: u8, transactions: Vec<Transaction>) -> Block {
    let mut block = genesis();
    block.header.prev_blockhash = parent.block_hash();
    block.txdata.extend(transactions);
    let commitment =
        Block::compute_witness_commitment(&block.witness_root().expect("it has a coinbase"), &[0; 32]);
    let coinbase = &mut block.txdata[0];
    coinbase.input[0].script_sig = vec![1, mark].into();
    coinbase.input[0].witness = Witness::from_slice(&[[0; 32]]);
    coinbase.output[0].script_pubkey =
        [&[0x6a, 0x24, 0xaa, 0x21, 0xa9, 0xed][..], &commitment[..]].concat().into();
    block.header.merkle_root = block.compute_merkle_root().expect("it has a coinbase");
    while !block.header.target().is_met_by(block.block_hash()) {
        block.header.nonce += 1;
    }
    block
}
