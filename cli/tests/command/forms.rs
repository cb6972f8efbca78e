//! The forms in which a transaction can be given, and what is said of those that cannot be read.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use bitcoin::consensus::encode::serialize_hex;
use bitcoin::{Address, Network, OutPoint, ScriptBuf, Witness};
use serde_json::{Value, json};
use simval_testkit::Case;

use crate::support::chain::{mixed, spend_of, valid};
use crate::support::psbt;
use crate::support::run::{Finished, lines, run, verify};

fn node_json(case: &Case) -> Value {
    let vin = case.spent.iter().map(|spent| json!({"prevout": {"value": spent.value.to_btc(), "scriptPubKey": {"hex": spent.script_pubkey.to_hex_string()}}}));
    json!({"hex": serialize_hex(&case.transaction), "vin": vin.collect::<Value>(), "blockhash": "00"})
}

#[test]
fn every_form_and_way_of_saving_gives_the_same_answer() {
    let case = mixed();
    let (record, expected) = (case.record(), verify(&["--json"], case.record().to_string()));
    assert_eq!(
        (expected.status, &lines(&expected.stdout)[0]["inputs"][1]["result"]),
        (1, &json!("EXEC_JET"))
    );
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        Vec::from_iter(format!("\u{feff}{record:#}\r\n").encode_utf16().flat_map(bytes))
    };
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(record.to_string().as_bytes()).unwrap();
    let shouted = json!({"tx": format!(" 0x{} ", serialize_hex(&case.transaction).to_uppercase()), "prevouts": record["prevouts"], "name": [1]});
    let texts = [
        format!("\u{feff}\r\n{record}\r\n\r\n"),
        format!("{record:#}"),
        format!("[{record}]"),
        format!("{:#}", json!([record])),
        shouted.to_string(),
        json!({"psbt": BASE64_STANDARD.encode(psbt::version_2(&case))}).to_string().replace('/', "\\/"),
        format!("{:#}", node_json(&case)),
        json!({"result": {"tx": [node_json(&case)]}, "error": null, "id": 1}).to_string(),
        BASE64_STANDARD.encode(psbt::version_0(&case).serialize()),
    ];
    for content in texts.map(String::into_bytes).into_iter().chain([
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        gzip.finish().unwrap(),
        psbt::version_2(&case),
        [b"{\"label\":\"caf\xe9\",", &record.to_string().as_bytes()[1..]].concat(),
        psbt::version_0(&case).serialize(),
    ]) {
        assert_eq!(
            verify(&["--json"], &content).stdout,
            expected.stdout,
            "{}",
            String::from_utf8_lossy(&content)
        );
    }
    let address = Address::from_script(&case.spent[1].script_pubkey, Network::Regtest).unwrap();
    for second in [
        serialize_hex(&case.spent[1]),
        format!("100001sat:{address}"),
        format!("0.00100001:{:x}", case.spent[1].script_pubkey),
    ] {
        let run = run(&[
            "verify",
            "--json",
            "--tx",
            &serialize_hex(&case.transaction),
            "--prevout",
            &serialize_hex(&case.spent[0]),
            "--prevout",
            &second,
        ]);
        assert_eq!(run.stdout, expected.stdout, "{second}");
    }
}

#[test]
fn an_unreadable_record_names_its_line_and_cause_and_spares_its_neighbours() {
    let case = Case::pay_to_keys(0..1);
    let (good, hex) = (case.record().to_string(), serialize_hex(&case.transaction));
    let with_tx = |tx: &str| good.replace(&hex, tx);
    let mut unfinished = psbt::version_0(&case);
    unfinished.inputs[0].final_script_witness = None;
    let faults = [
        (with_tx(&hex[1..]), "odd number of hex digits"),
        (with_tx("02\\u001b0"), "'\\u{1b}' as character 3"),
        (with_tx(&hex[..100]), "truncated"),
        (with_tx(&format!("{hex}00")), "1 more bytes follow its end"),
        (json!({"tx": hex, "prevouts": []}).to_string(), "1 inputs, but 0 spent outputs"),
        (good[..50].to_owned(), "bad JSON"),
        ("{\"tx\":".to_owned(), "bad JSON"),
        (format!("{{\"a\":{}{}}}", "[".repeat(99), "]".repeat(99)), "nested more than 64"),
        ("hello".to_owned(), "neither a JSON object nor a PSBT"),
        (hex.clone(), "--prevout"),
        (BASE64_STANDARD.encode(unfinished.serialize()), "is not final"),
        (json!({"hex": hex, "vin": [{}], "blockhash": "00"}).to_string(), "getrawtransaction TXID 2"),
        (json!({"hex": hex, "vin": [{}]}).to_string(), "unconfirmed"),
        (json!({"tx": vec![0; 20_001]}).to_string(), "more transactions than a block can hold"),
        (json!({"tx": ["00"]}).to_string(), "getblock HASH 3"),
    ];
    for (bad, cause) in faults {
        let run = verify(&["--json"], format!("{good}\n{bad}\n{good}\n"));
        assert!(
            run.status == 2
                && run.stderr.contains(":2: ")
                && run.stderr.contains(cause)
                && !run.stderr.contains('\x1b'),
            "{cause}: {}",
            run.stderr
        );
        assert_eq!(
            Vec::from_iter(lines(&run.stdout).iter().map(|line| line["inputs"][0]["result"] == "OK")),
            [true, false, true],
            "{cause}"
        );
    }
    assert!(matches!(verify(&[], "\n"), Finished { status: 2, stderr, .. } if stderr.contains("is empty")));
    assert!(
        matches!(run(&["verify", "no-such-file"]), Finished { status: 2, stderr, .. } if stderr.contains("no-such-file: cannot be read"))
    );
}

#[test]
fn a_psbt_is_read_whole_or_refused() {
    let case = valid(0);
    for whole in [psbt::version_0(&case).serialize(), psbt::version_2(&case)] {
        let cuts = (6..whole.len()).map(|len| BASE64_STANDARD.encode(&whole[..len]) + "\n");
        let refused = verify(&[], cuts.collect::<String>());
        assert_eq!(refused.stderr.matches("the PSBT is truncated").count(), whole.len() - 6);
        verify(&[], whole.repeat(2)).ended(2, &format!("{} more bytes follow its end", whole.len()));
    }
    let with_version = |version: u8| {
        let version_field = |version| const_hex::encode(psbt::field(0xfb, vec![version, 0, 0, 0]));
        const_hex::encode(psbt::version_2(&case)).replace(&version_field(2), &version_field(version))
    };
    verify(&[], with_version(3)).ended(2, "has version 3");
    verify(&[], with_version(0)).ended(2, "has no unsigned transaction");
    let twice = [&b"psbt\xff"[..], &psbt::field(0x03, vec![1; 4]), &psbt::version_2(&case)[5..]].concat();
    verify(&[], twice).ended(2, "a key of type 0x03 twice");
}

#[test]
fn a_psbt_input_is_final_by_its_content_and_spends_what_its_outpoint_names() {
    let parent = valid(0).transaction;
    let mut psbt = psbt::version_0(&spend_of(&parent, 0));
    psbt.inputs[0].non_witness_utxo = Some(parent);
    let stated = psbt.inputs[0].witness_utxo.take();
    assert!(verify(&[], psbt.serialize()).ended(0, "").stdout.contains("1 valid"));
    psbt.inputs[0].witness_utxo = Some(valid(1).spent.remove(0));
    verify(&[], psbt.serialize()).ended(2, "two different spent outputs");
    psbt.unsigned_tx.input[0].previous_output = OutPoint { vout: 0, ..OutPoint::null() };
    verify(&[], psbt.serialize()).ended(2, "does not match its outpoint");

    (psbt.inputs[0].non_witness_utxo, psbt.inputs[0].witness_utxo) = (None, stated);
    psbt.inputs[0].final_script_witness = Some(Witness::new());
    verify(&[], psbt.serialize()).ended(2, "input 0 of the PSBT is not final");
    psbt.inputs[0].witness_utxo.as_mut().unwrap().script_pubkey = ScriptBuf::from_hex("51024e73").unwrap();
    assert!(verify(&[], psbt.serialize()).ended(0, "").stdout.contains("1 not Simplicity"));
}

#[test]
fn a_record_may_have_128_mib_and_no_more() {
    let line = format!("{}\n", valid(0).record());
    let of_size = |size: usize| [&line, "{", &" ".repeat(size - line.len()), &line[1..], &line].concat();
    assert_eq!(verify(&["--json"], of_size(128 << 20)).ended(0, "").lines().len(), 3);
    let complaint = ":2: a record is larger than 128 MiB; the rest of the file was not read";
    let lines = verify(&["--json"], of_size((128 << 20) + 1)).ended(2, complaint).lines();
    assert_eq!(
        (lines.len(), &lines[0]["inputs"][0]["result"], &lines[1]["line"]),
        (2, &json!("OK"), &json!(2))
    );
}
