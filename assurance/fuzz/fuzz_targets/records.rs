//! Any bytes as a file for `simval verify`.

#![no_main]

use std::io::Write;

use bitcoin::consensus::encode::serialize_hex;
use flate2::write::GzEncoder;
use simval_fuzz::records::{final_psbt, read};
use simval_fuzz::start;
use simval_testkit::Case;

fn seeds() -> Vec<Vec<u8>> {
    let case = Case::pay_to_keys(0..1);
    let (record, hex) = (case.record(), serialize_hex(&case.transaction));
    let script = case.spent[0].script_pubkey.to_hex_string();
    let of_core = format!(
        r#"{{"hex":"{hex}","vin":[{{"prevout":{{"value":0.001,"scriptPubKey":{{"hex":"{script}"}}}}}}]}}"#
    );
    let psbt = final_psbt(case);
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
    texts.map(String::into_bytes).into_iter().chain([psbt.serialize(), utf16, gzip]).collect()
}

libfuzzer_sys::fuzz_target!(init: start("records", seeds()), |bytes: &[u8]| read("records", bytes));
