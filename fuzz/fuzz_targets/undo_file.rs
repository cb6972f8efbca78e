//! Any bytes as a record of a `rev` file. What is accepted must be refused once its last byte is lost.

#![no_main]

use simval_fuzz::{count, sow};
use simval_node::disk::parse_undo;

/// One spent output for each form of script: the six templates, and a plain one.
fn seeds() -> impl Iterator<Item = Vec<u8>> {
    let scripts = [(0, 20), (1, 20), (2, 32), (3, 32), (4, 32), (5, 32), (40, 34)];
    scripts.into_iter().map(|(form, len)| [vec![1, 1, 2, 0, 9, form], vec![1; len]].concat())
}

fn check(bytes: &[u8]) {
    if parse_undo(bytes).is_err() {
        return count("unreadable");
    }
    assert!(parse_undo(&bytes[..bytes.len() - 1]).is_err());
    count("readable");
}

libfuzzer_sys::fuzz_target!(init: sow("undo_file", seeds()), |bytes: &[u8]| check(bytes));
