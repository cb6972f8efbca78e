use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use base64::prelude::{BASE64_STANDARD, Engine};
use bitcoin::consensus::encode::serialize_hex;
use bitcoin::{Address, Network, Psbt, Witness};
use serde_json::{Value, json};
use simval_testkit::{Case, vectors};

use crate::{Run, lines, on_file, simval};

fn verify(flags: &[&str], content: impl AsRef<[u8]>) -> Run {
    on_file("verify", flags, content)
}

/// A valid input and a forged one.
fn mixed() -> Case {
    let mut case = Case::pay_to_keys(0..2);
    case.forge(1);
    case
}

fn psbt(case: &Case) -> Psbt {
    let mut unsigned = case.transaction.clone();
    unsigned.input.iter_mut().for_each(|input| input.witness = Witness::new());
    let mut psbt = Psbt::from_unsigned_tx(unsigned).unwrap();
    for (index, input) in psbt.inputs.iter_mut().enumerate() {
        input.witness_utxo = Some(case.spent[index].clone());
        input.final_script_witness = Some(case.transaction.input[index].witness.clone());
    }
    psbt
}

fn node_json(case: &Case) -> Value {
    let vin = case.spent.iter().map(|spent| json!({"prevout": {"value": spent.value.to_btc(), "scriptPubKey": {"hex": spent.script_pubkey.to_hex_string()}}}));
    json!({"hex": serialize_hex(&case.transaction), "vin": vin.collect::<Value>(), "blockhash": "00"})
}

#[test]
fn the_vectors_get_what_they_expect_in_both_forms() {
    let [(_, text), _] = vectors::files();
    let (json, plain) = (verify(&["--json"], &text), verify(&["--threads", "1"], &text));
    assert_eq!([json.status, plain.status], [1, 1]);
    assert_eq!(json.out.lines().count(), text.lines().count());
    for (number, (record, answer)) in (1..).zip(lines(&text).iter().zip(lines(&json.out))) {
        for (key, value) in record["expect"][0].as_object().unwrap() {
            assert_eq!(&answer["inputs"][0][key], value, "{}", record["name"]);
        }
        let result = record["expect"][0]["result"].as_str().unwrap();
        let fault = format!(":{number}: {} input 0: {result}: ", answer["txid"].as_str().unwrap());
        assert_eq!(plain.out.contains(&fault), !matches!(result, "OK" | "NOT_SIMPLICITY"), "{fault}");
    }
}

#[test]
fn every_form_and_way_of_saving_gives_the_same_answer() {
    let case = mixed();
    let (record, expected) = (case.record(), verify(&["--json"], case.record().to_string()));
    assert_eq!((expected.status, &lines(&expected.out)[0]["inputs"][1]["result"]), (1, &json!("EXEC_JET")));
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
        format!("{:#}", node_json(&case)),
        json!({"result": {"tx": [node_json(&case)]}, "error": null, "id": 1}).to_string(),
        BASE64_STANDARD.encode(psbt(&case).serialize()),
    ];
    for content in texts.map(String::into_bytes).into_iter().chain([
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        gzip.finish().unwrap(),
        psbt(&case).serialize(),
    ]) {
        assert_eq!(verify(&["--json"], &content).out, expected.out, "{}", String::from_utf8_lossy(&content));
    }
    let address = Address::from_script(&case.spent[1].script_pubkey, Network::Regtest).unwrap();
    for second in [
        serialize_hex(&case.spent[1]),
        format!("100001sat:{address}"),
        format!("0.00100001:{:x}", case.spent[1].script_pubkey),
    ] {
        let run = simval(&[
            "verify",
            "--json",
            "--tx",
            &serialize_hex(&case.transaction),
            "--prevout",
            &serialize_hex(&case.spent[0]),
            "--prevout",
            &second,
        ]);
        assert_eq!(run.out, expected.out, "{second}");
    }
}

#[test]
fn an_unreadable_record_names_its_line_and_cause_and_spares_its_neighbours() {
    let case = Case::pay_to_keys(0..1);
    let (good, hex) = (case.record().to_string(), serialize_hex(&case.transaction));
    let with_tx = |tx: &str| good.replace(&hex, tx);
    let mut unfinished = psbt(&case);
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
        (json!({"tx": ["00"]}).to_string(), "getblock HASH 3"),
    ];
    for (bad, cause) in faults {
        let run = verify(&["--json"], format!("{good}\n{bad}\n{good}\n"));
        assert!(
            run.status == 2
                && run.err.contains(":2: ")
                && run.err.contains(cause)
                && !run.err.contains('\x1b'),
            "{cause}: {}",
            run.err
        );
        assert_eq!(
            Vec::from_iter(lines(&run.out).iter().map(|line| line["inputs"][0]["result"] == "OK")),
            [true, false, true],
            "{cause}"
        );
    }
    assert!(matches!(verify(&[], "\n"), Run { status: 2, err, .. } if err.contains("is empty")));
    assert!(
        matches!(simval(&["verify", "no-such-file"]), Run { status: 2, err, .. } if err.contains("no-such-file: cannot be read"))
    );
}

#[test]
fn policy_refusals_are_not_invalidity() {
    let record = mixed().record().to_string();
    let refused = verify(&["--json", "--policy", "--max-cost", "1"], &record);
    assert_eq!((refused.status, &lines(&refused.out)[0]["policy"]["rule"]), (3, &json!("COST")));
    assert_eq!(verify(&["--policy"], &record).status, 1);
    let accepted =
        lines(&verify(&["--json", "--policy"], Case::pay_to_keys(0..1).record().to_string()).out).remove(0);
    assert_eq!(
        accepted["policy"],
        json!({"result": "ACCEPTED", "spends": 1, "cost": accepted["inputs"][0]["cost"]})
    );
}

#[test]
fn it_answers_as_it_reads_and_ends_quietly_on_a_closed_pipe() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_simval"));
    let mut child = command
        .args(["verify", "--json", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, line) = (child.stdin.take().unwrap(), format!("{}\n", Case::pay_to_keys(0..1).record()));
    input.write_all(line.as_bytes()).unwrap();
    assert!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap().contains("\"OK\""));
    input.write_all(line.as_bytes()).unwrap();
    drop(input);
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}
