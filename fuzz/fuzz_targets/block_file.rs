//! Any bytes as a block of a `blk` file. What is accepted must serialise to the same bytes.

#![no_main]

use bitcoin::consensus::serialize;
use bitcoin::constants::genesis_block;
use bitcoin::{Network, Witness};
use simval_fuzz::{count, sow};
use simval_node::disk::parse_block;
use simval_testkit::Case;

/// A block without witnesses, one that commits to them, and one that does not.
fn seeds() -> [Vec<u8>; 3] {
    let plain = genesis_block(Network::Regtest);
    let mut uncommitted = plain.clone();
    uncommitted.txdata.push(Case::pay_to_keys(0..2).transaction);
    let mut committed = uncommitted.clone();
    let root = committed.witness_root().expect("there are transactions");
    let commitment = bitcoin::Block::compute_witness_commitment(&root, &[0; 32]);
    let coinbase = &mut committed.txdata[0];
    coinbase.input[0].witness = Witness::from_slice(&[[0; 32]]);
    coinbase.output[0].script_pubkey =
        [&[0x6a, 0x24, 0xaa, 0x21, 0xa9, 0xed][..], &commitment[..]].concat().into();
    [plain, committed, uncommitted].map(|mut block| {
        block.header.merkle_root = block.compute_merkle_root().expect("there are transactions");
        serialize(&block)
    })
}

fn check(bytes: &[u8]) {
    let Ok(block) = parse_block(bytes) else { return count("unreadable") };
    assert_eq!(serialize(&block), bytes);
    count("readable");
}

libfuzzer_sys::fuzz_target!(init: sow("block_file", seeds()), |bytes: &[u8]| check(bytes));
