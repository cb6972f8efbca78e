//! Any bytes as a block of a `blk` file, of Bitcoin and of Elements. What is accepted must be a block for a second
//! reader, with the same transactions, and nothing that `bitcoin` decodes may be refused for its form.

#![no_main]

use bitcoin::BlockHash;
use bitcoin::consensus::{deserialize, serialize};
use bitcoin::hashes::Hash;
use simval_fuzz::chain::{block_after, genesis};
use simval_fuzz::counts::{count, count_variant, expect};
use simval_fuzz::{start, within_memory};
use simval_node::ChainKind;
use simval_node::wire::{Block, ParseError};
use simval_testkit::Case;
use simval_testkit::liquid::{self, Header, Input};

const GROUPS: [(ChainKind, &str); 2] =
    [(ChainKind::Bitcoin, "blocks"), (ChainKind::Elements, "Elements blocks")];
const ERRORS: [&str; 3] = ["Malformed", "MerkleRoot", "WitnessCommitment"];

fn init() {
    let blocks =
        (1..4).map(|inputs| block_after(&genesis(), 0, vec![Case::pay_to_keys(0..inputs).transaction]));
    let mut issuing = Input::ordinary(1).issuing(5);
    issuing.input.issuance_proofs[1].truncate(9);
    let cases = [liquid::Case::new([Input::pay_to_key(0).pegin(), issuing])];
    let signed = [Header::Signed, Header::Compact, Header::Full]
        .map(|header| liquid::Block::new(header, BlockHash::all_zeros(), 1, &cases).bytes);
    start("block_file", blocks.chain([genesis()]).map(|block| serialize(&block)).chain(signed));
    GROUPS.iter().for_each(|(_, group)| expect(group, ERRORS.into_iter().chain(["read"])));
}

fn check(bytes: &[u8]) {
    for (kind, group) in GROUPS {
        match within_memory(4096 + 64 * bytes.len(), || Block::parse(kind, bytes)) {
            Ok(block) => {
                let transactions =
                    Vec::from_iter(block.transactions.iter().map(|transaction| transaction.bytes()));
                if kind == ChainKind::Bitcoin {
                    let theirs: bitcoin::Block = deserialize(bytes).expect("it is a block");
                    assert!(theirs.check_merkle_root() && theirs.check_witness_commitment());
                    assert_eq!(Vec::from_iter(theirs.txdata.iter().map(serialize)), transactions);
                } else {
                    for transaction in transactions {
                        let theirs = liquid::Transaction::read(&mut &transaction[..]);
                        assert_eq!(theirs.expect("it is a transaction").to_bytes(), transaction);
                    }
                }
                count(group, "read");
            }
            Err(error) => {
                if let (ChainKind::Bitcoin, ParseError::Malformed(_), Ok(theirs)) =
                    (kind, error, deserialize::<bitcoin::Block>(bytes))
                {
                    // Only `bitcoin` lets a transaction without inputs announce witnesses.
                    assert!(theirs.txdata.iter().any(|transaction| transaction.input.is_empty()), "{error}");
                }
                count_variant(group, &ERRORS, &error);
            }
        }
    }
}

libfuzzer_sys::fuzz_target!(init: init(), |bytes: &[u8]| check(bytes));
