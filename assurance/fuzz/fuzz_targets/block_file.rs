//! Any bytes as a block of a `blk` file. What is accepted must serialise to the same bytes, and nothing that `bitcoin`
//! decodes may be refused for its form.

#![no_main]

use bitcoin::Block;
use bitcoin::consensus::{deserialize, serialize};
use simval_fuzz::chain::{block_after, genesis};
use simval_fuzz::counts::{count, count_variant, expect};
use simval_fuzz::{start, within_memory};
use simval_node::disk::{ParseError, parse_block};
use simval_testkit::Case;

const GROUP: &str = "blocks";
const ERRORS: [&str; 5] = ["Truncated", "TrailingBytes", "NotCanonical", "MerkleRoot", "WitnessCommitment"];

fn init() {
    let blocks =
        (1..4).map(|inputs| block_after(&genesis(), 0, vec![Case::pay_to_keys(0..inputs).transaction]));
    start("block_file", blocks.chain([genesis()]).map(|block| serialize(&block)));
    expect(GROUP, ERRORS.into_iter().chain(["read"]));
}

fn check(bytes: &[u8]) {
    match within_memory(4096 + 64 * bytes.len(), || parse_block(bytes)) {
        Ok(block) => {
            assert_eq!(serialize(&block), bytes);
            count(GROUP, "read");
        }
        Err(error) => {
            if matches!(error, ParseError::Truncated { .. } | ParseError::TrailingBytes { .. }) {
                assert!(deserialize::<Block>(bytes).is_err(), "{error}");
            }
            count_variant(GROUP, &ERRORS, &error);
        }
    }
}

libfuzzer_sys::fuzz_target!(init: init(), |bytes: &[u8]| check(bytes));
