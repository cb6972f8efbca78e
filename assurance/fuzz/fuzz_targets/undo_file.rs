//! Any bytes as a record of a `rev` file. What is accepted must be refused once its last byte is lost.

#![no_main]

use simval_fuzz::counts::{count, count_variant, expect};
use simval_fuzz::{start, within_memory};
use simval_node::disk::parse_undo;

const GROUP: &str = "undo records";
const ERRORS: [&str; 4] = ["Truncated", "TrailingBytes", "Overflow", "PublicKey"];

fn init() {
    // One spent output for each form of script: the six templates, and a plain one.
    let scripts = [(0, 20), (1, 20), (2, 32), (3, 32), (4, 32), (5, 32), (40, 34)];
    start("undo_file", scripts.map(|(form, len)| [vec![1, 1, 2, 0, 9, form], vec![1; len]].concat()));
    expect(GROUP, ERRORS.into_iter().chain(["read"]));
}

fn check(bytes: &[u8]) {
    match within_memory(4096 + 96 * bytes.len(), || parse_undo(bytes)) {
        Ok(_) => {
            assert!(parse_undo(&bytes[..bytes.len() - 1]).is_err());
            count(GROUP, "read");
        }
        Err(error) => count_variant(GROUP, &ERRORS, &error),
    }
}

libfuzzer_sys::fuzz_target!(init: init(), |bytes: &[u8]| check(bytes));
