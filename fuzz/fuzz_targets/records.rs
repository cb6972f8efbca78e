//! Any bytes as a file for `simval verify`.

#![no_main]

use std::io::Write;

use bitcoin::consensus::encode::serialize_hex;
use bitcoin::{OutPoint, Psbt, Witness};
use flate2::write::GzEncoder;
use simval_fuzz::counts::{count, expect};
use simval_fuzz::{start, within_memory};
use simval_testkit::Case;

const GROUP: &str = "records";

/// `bitcoin`'s decoder reserves memory for the counts that it reads, up to a limit of its own.
const MEMORY_MAX: usize = 48 << 20;

fn seeds() -> Vec<Vec<u8>> {
    let mut case = Case::pay_to_keys(0..1);
    let (record, hex) = (case.record(), serialize_hex(&case.transaction));
    let script = case.spent[0].script_pubkey.to_hex_string();
    let of_core = format!(
        r#"{{"hex":"{hex}","vin":[{{"prevout":{{"value":0.001,"scriptPubKey":{{"hex":"{script}"}}}}}}]}}"#
    );
    let witness = std::mem::replace(&mut case.transaction.input[0].witness, Witness::new());
    let mut psbt = Psbt::from_unsigned_tx(case.transaction).expect("the witness is gone");
    (psbt.inputs[0].final_script_witness, psbt.inputs[0].witness_utxo) = (Some(witness), case.spent.pop());
    let mut with_parent = psbt.clone();
    let parent = Case::pay_to_keys(0..1).transaction;
    with_parent.unsigned_tx.input[0].previous_output = OutPoint::new(parent.compute_txid(), 0);
    with_parent.inputs[0].witness_utxo = Some(parent.output[0].clone());
    with_parent.inputs[0].non_witness_utxo = Some(parent);
    let utf16 = format!("\u{feff}{record}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let mut gzip = GzEncoder::new(Vec::new(), flate2::Compression::default());
    let gzip = write!(gzip, "{record}").and_then(|()| gzip.finish()).expect("it writes to memory");
    let texts = [
        format!("{record}\n{record}\n"),
        format!("{record:#}"),
        format!("[{record},{record}]"),
        format!(r#"{{"tx":[{of_core}]}}"#),
        of_core,
        psbt.to_string(),
    ];
    texts
        .map(String::into_bytes)
        .into_iter()
        .chain([psbt.serialize(), with_parent.serialize(), utf16, gzip])
        .collect()
}

fn init() {
    start("records", seeds());
    expect(GROUP, ["read", "refused"]);
}

fn check(bytes: &[u8]) {
    let [read, refused] = within_memory(MEMORY_MAX, || simval_fuzzing::count_records(bytes));
    (0..read).for_each(|_| count(GROUP, "read"));
    (0..refused).for_each(|_| count(GROUP, "refused"));
}

libfuzzer_sys::fuzz_target!(init: init(), |bytes: &[u8]| check(bytes));
