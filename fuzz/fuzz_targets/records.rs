//! Any bytes as a file for `simval verify`.

#![no_main]

use bitcoin::consensus::encode::serialize_hex;
use bitcoin::{Psbt, Witness};
use simval_fuzz::{count, sow};
use simval_testkit::Case;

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
    let utf16 = format!("\u{feff}{record}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        format!("{record}\n{record}\n"),
        format!("{record:#}"),
        format!("[{record},{record}]"),
        format!(r#"{{"tx":[{of_core}]}}"#),
        of_core,
        psbt.to_string(),
    ];
    texts.map(String::into_bytes).into_iter().chain([psbt.serialize(), utf16]).collect()
}

fn check(bytes: &[u8]) {
    let [readable, unreadable] = simval::count_records(bytes);
    (0..readable).for_each(|_| count("readable"));
    (0..unreadable).for_each(|_| count("unreadable"));
}

libfuzzer_sys::fuzz_target!(init: sow("records", seeds()), |bytes: &[u8]| check(bytes));
