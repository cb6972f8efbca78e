//! Any bytes as a record of a `rev` file, of Bitcoin and of Elements. What is accepted must expand to outputs that a
//! second reader takes, and must be refused once its last byte is lost.

#![no_main]

use bitcoin::consensus::deserialize;
use simval_fuzz::counts::{count, count_variant, expect};
use simval_fuzz::{start, within_memory};
use simval_node::ChainKind;
use simval_node::wire::{Coins, parse_undo};
use simval_testkit::liquid;

const GROUPS: [(ChainKind, &str); 2] =
    [(ChainKind::Bitcoin, "undo records"), (ChainKind::Elements, "Elements undo records")];
const ERRORS: [&str; 3] = ["Malformed", "Overflow", "PublicKey"];

fn init() {
    // One spent output for each form of script: the six templates, and a plain one.
    let scripts = [(0, 20), (1, 20), (2, 32), (3, 32), (4, 32), (5, 32), (40, 34)];
    // An amount of Bitcoin. Then the value and asset of Elements: explicit, blinded, and those that stand for a pegin.
    let field = |first: u8| [vec![first], vec![7; 32]].concat();
    let worths =
        [vec![9], [vec![0, 9], field(1)].concat(), [vec![1], field(8), field(11)].concat(), vec![1, 0, 0]];
    let records = |worth: &Vec<u8>| {
        scripts.map(|(form, len)| [&[1, 1, 2, 0], &worth[..], &[form], &vec![1; len]].concat())
    };
    start("undo_file", worths.iter().flat_map(records));
    GROUPS.iter().for_each(|(_, group)| expect(group, ERRORS.into_iter().chain(["read"])));
}

fn check(bytes: &[u8]) {
    for (kind, group) in GROUPS {
        let expand = || {
            let expanded = |coins: &Coins| coins.outputs().expect("there is memory");
            parse_undo(kind, bytes).map(|record| Vec::from_iter(record.iter().flat_map(expanded)))
        };
        match within_memory(4096 + 96 * bytes.len(), expand) {
            Ok(outputs) => {
                for output in outputs {
                    let script = match kind {
                        ChainKind::Bitcoin => deserialize::<bitcoin::TxOut>(output.bytes())
                            .ok()
                            .map(|read| read.script_pubkey.into_bytes()),
                        _ => liquid::TxOut::read(&mut output.bytes()).map(|read| read.script),
                    };
                    assert_eq!(script.as_deref(), Some(output.script()));
                }
                assert!(parse_undo(kind, &bytes[..bytes.len() - 1]).is_err());
                count(group, "read");
            }
            Err(error) => count_variant(group, &ERRORS, &error),
        }
    }
}

libfuzzer_sys::fuzz_target!(init: init(), |bytes: &[u8]| check(bytes));
