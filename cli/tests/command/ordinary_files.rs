//! Files that were not made for simval: explorers' answers, raw transactions, and things that hold no record.

use base64::prelude::{BASE64_STANDARD, Engine};
use bitcoin::consensus::encode::{serialize, serialize_hex};
use serde_json::{Value, json};
use simval_testkit::{Case, programs};

use crate::support::chain::{Mined, mixed, valid};
use crate::support::psbt;
use crate::support::run::{Finished, on_file, run, simval, verify};

fn explorers(case: &Case) -> Value {
    let output =
        |output: &bitcoin::TxOut| json!({"scriptpubkey": output.script_pubkey, "value": output.value});
    let inputs = case.transaction.input.iter().zip(&case.spent).map(|(input, spent)| {
        let (txid, vout) = (input.previous_output.txid, input.previous_output.vout);
        json!({"txid": txid, "vout": vout, "prevout": output(spent), "scriptsig": input.script_sig,
               "witness": input.witness, "sequence": input.sequence})
    });
    json!({"txid": case.transaction.compute_txid(), "version": 2, "locktime": case.transaction.lock_time,
           "vin": Value::from_iter(inputs), "vout": Value::from_iter(case.transaction.output.iter().map(output))})
}

fn answer(case: &Case) -> String {
    verify(&["--json"], case.record().to_string()).stdout
}

#[test]
fn an_explorers_answer_is_read_and_held_against_its_txid() {
    let case = mixed();
    let mut fields = explorers(&case);
    assert_eq!(verify(&["--json"], format!("{fields:#}")).stdout, answer(&case));
    assert_eq!(verify(&["--json"], json!([fields, fields]).to_string()).stdout, answer(&case).repeat(2));
    fields["vout"][0]["value"] = 1.into();
    verify(&[], fields.to_string()).ended(2, "not the stated \"txid\"");
    verify(&["--network", "liquid"], fields.to_string()).ended(2, "a transaction of Bitcoin");
}

#[test]
fn prevout_supplies_what_a_file_lacks_and_is_refused_otherwise() {
    let case = valid(0);
    let (raw, spent) = (serialize_hex(&case.transaction), &case.spent[0]);
    let of_gettxout =
        json!({"value": spent.value.to_btc(), "scriptPubKey": {"hex": spent.script_pubkey}}).to_string();
    let texts = [
        json!({"hex": raw, "vin": [{}]}),
        json!({"hex": raw, "complete": true}),
        json!({"tx": raw}),
        json!(raw),
    ];
    for content in
        texts.map(|text| text.to_string().into_bytes()).into_iter().chain([serialize(&case.transaction)])
    {
        for prevout in [&serialize_hex(spent), &of_gettxout] {
            assert_eq!(verify(&["--json", "--prevout", prevout], &content).stdout, answer(&case));
        }
        verify(&[], &content).ended(2, "prevout");
        let shown = on_file("inspect", &["--json"], &content).ended(0, "").lines().remove(0);
        assert!(shown["ihr"].is_string() && shown["spent"].is_null());
    }
    for content in [case.record().to_string().into_bytes(), psbt::version_2(&case)] {
        verify(&["--prevout", "5:00"], content).ended(2, "leave --prevout out");
    }
    verify(&["--prevout", "5:00"], format!("{raw}\n{raw}")).ended(2, ":2: --prevout serves one transaction");
}

#[test]
fn a_nodes_answer_serves_as_a_prevout_or_says_why_not() {
    let case = valid(0);
    let (raw, spent) = (serialize_hex(&case.transaction), &case.spent[0]);
    let with = |prevout: &str| verify(&["--json", "--prevout", prevout], &raw);
    let envelope =
        |result: Value, error: Value| format!("{:#}", json!({"result": result, "error": error, "id": 1}));
    let output = json!({"value": spent.value.to_btc(), "scriptPubKey": {"hex": spent.script_pubkey}});
    assert_eq!(with(&envelope(output, Value::Null)).stdout, answer(&case));
    for of_spent_output in ["", "null", &envelope(Value::Null, Value::Null)] {
        with(of_spent_output).ended(2, "`gettxout` answers for an output that is spent");
    }
    let failure = envelope(Value::Null, json!({"code": -5, "message": "No such thing"}));
    for refused in [with(&failure), verify(&[], &failure)] {
        refused.ended(2, "the node answered with an error: No such thing\n");
    }
    verify(&[], envelope(json!([]), Value::Null)).ended(2, "it is no record");
}

#[test]
fn tx_names_the_way_to_give_what_is_no_raw_transaction() {
    let (case, psbt) = (valid(0), psbt::version_2(&valid(0)));
    for text in [case.record().to_string(), BASE64_STANDARD.encode(&psbt), const_hex::encode(&psbt)] {
        run(&["verify", "--tx", &text]).ended(2, "as a FILE, without --tx");
    }
}

#[test]
fn a_long_transaction_comes_from_a_file_or_standard_input() {
    let case = Case::of(&programs::wide_copies(17, 2000));
    let (raw, spent) = (serialize_hex(&case.transaction), serialize_hex(&case.spent[0]));
    assert!(raw.len() > 1 << 19, "{}", raw.len());
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, format!("{raw}\n")).unwrap();
    let with_tx = |tx: &str| simval(&["verify", "--json", "--prevout", &spent, "--tx", tx]);
    let expected = Finished::of(&mut with_tx(&format!("@{}", file.path().display()))).ended(0, "").stdout;
    assert!(expected.contains("\"OK\""));
    assert_eq!(Finished::of(with_tx("-").stdin(file.reopen().unwrap())).stdout, expected);

    // Such a record is decoded while it is read, whatever follows its digits.
    let record = |before: &str, tx: &str| format!("{{{before}\"tx\":\"{tx}\",\"prevouts\":[\"{spent}\"]}}\n");
    let nested = format!("\"note\":{{\"tx\":\"{}\"}},", "ab".repeat(1 << 18));
    let records = [
        record("", &raw),
        record("", &format!("{raw} ")),
        record("\"a\\u0062\":1,", &raw),
        record(&nested, &raw),
    ];
    assert_eq!(verify(&["--json"], records.concat()).stdout, expected.repeat(4));
    let damaged = record("", &format!("{}x{}", &raw[..400_000], &raw[400_001..]));
    verify(&[], damaged).ended(2, "'x' as character 400001");
}

#[test]
fn hex_that_is_wrapped_into_lines_is_joined() {
    let case = valid(0);
    let wrapped = |bytes: Vec<u8>, width| {
        String::from_iter(bytes.chunks(width).map(|line| const_hex::encode(line) + "\r\n"))
    };
    for width in [30, 100] {
        assert_eq!(
            verify(&["--json"], wrapped(psbt::version_2(&case), width).repeat(2)).stdout,
            answer(&case).repeat(2)
        );
    }
    let lines = wrapped(psbt::version_2(&case), 16);
    let spaced = psbt::version_2(&case).into_iter().enumerate();
    let spaced = spaced.map(|(at, byte)| format!(" {byte:02x}{}", if at % 16 == 15 { "\n" } else { "" }));
    for text in [format!("0x{lines}"), format!("  {}", lines.replace('\n', "\n  ")), spaced.collect()] {
        assert_eq!(verify(&["--json"], format!("{text}\n{text}")).stdout, answer(&case).repeat(2), "{text}");
    }
    let flags = ["--json", "--prevout", &serialize_hex(&case.spent[0])];
    assert_eq!(verify(&flags, wrapped(serialize(&case.transaction), 30)).stdout, answer(&case));
}

#[test]
fn what_holds_no_record_gets_one_message_with_its_form_and_the_right_call() {
    let block = serialize(&Mined::genesis().child(0, &[valid(0), valid(1)]).block);
    let block_file =
        [&[0xfa, 0xbf, 0xb5, 0xda][..], &(block.len() as u32).to_le_bytes(), &block].concat().repeat(9);
    let decoded = json!({"tx": {"vin": []}, "inputs": [{}], "outputs": []});
    let forms = [
        (format!("{decoded:#}").into_bytes(), ["decodepsbt", "the PSBT itself"]),
        (const_hex::encode(&block).into_bytes(), ["a raw block", "getblock HASH 3"]),
        (block, ["a raw block", "getblock HASH 3"]),
        (block_file.iter().map(|byte| byte ^ 0x1d).collect(), ["block file", "simval replay"]),
        (block_file, ["block file", "simval replay"]),
    ];
    for (content, [form, call]) in forms {
        for command in ["verify", "explain", "inspect"] {
            let refused = on_file(command, &[], &content).ended(2, form).ended(2, call);
            assert_eq!(refused.stderr.lines().count(), 1, "{}", refused.stderr);
        }
    }
    let ids = json!({"tx": ["00".repeat(32)]}).to_string();
    on_file("inspect", &["--network=liquid"], ids).ended(2, "only the ids of its transactions");
    run(&["verify", "--tx", "00", "--genesis", &"00".repeat(32)])
        .ended(2, "--genesis needs --network elements");
}
