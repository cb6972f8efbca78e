//! Any bytes as a binary PSBT. Among the other forms of a file, JSON would take nearly all of the fuzzer's time.

#![no_main]

use bitcoin::OutPoint;
use simval_fuzz::records::{final_psbt, read};
use simval_fuzz::start;
use simval_testkit::Case;

const MAGIC: &[u8] = b"psbt\xff";

/// One that gives the spent output, and one that also gives its transaction.
fn seeds() -> [Vec<u8>; 2] {
    let case = Case::pay_to_keys(0..1);
    let (parent, plain) = (case.transaction.clone(), final_psbt(case));
    let mut with_parent = plain.clone();
    with_parent.unsigned_tx.input[0].previous_output = OutPoint::new(parent.compute_txid(), 0);
    with_parent.inputs[0].witness_utxo = Some(parent.output[0].clone());
    with_parent.inputs[0].non_witness_utxo = Some(parent);
    [plain, with_parent].map(|psbt| psbt.serialize().split_off(MAGIC.len()))
}

libfuzzer_sys::fuzz_target!(init: start("psbt", seeds()), |bytes: &[u8]| read("PSBTs", &[MAGIC, bytes].concat()));
