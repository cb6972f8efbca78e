//! `simval verify`: its verdicts, its policy, and its manners in a pipe.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::json;
use simval_testkit::{Case, vectors};

use crate::support::chain::mixed;
use crate::support::run::{lines, simval, verify};

#[test]
fn the_vectors_get_what_they_expect_in_both_forms() {
    let [(_, text), ..] = vectors::files();
    let (json, plain) = (verify(&["--json"], &text), verify(&["--threads", "1"], &text));
    assert_eq!([json.status, plain.status], [1, 1]);
    assert_eq!(json.stdout.lines().count(), text.lines().count());
    for (number, (record, answer)) in (1..).zip(lines(&text).iter().zip(lines(&json.stdout))) {
        for (key, value) in record["expect"][0].as_object().unwrap() {
            assert_eq!(&answer["inputs"][0][key], value, "{}", record["name"]);
        }
        let result = record["expect"][0]["result"].as_str().unwrap();
        let fault = format!(":{number}: {} input 0: {result}: ", answer["txid"].as_str().unwrap());
        assert_eq!(plain.stdout.contains(&fault), !matches!(result, "OK" | "NOT_SIMPLICITY"), "{fault}");
    }
}

#[test]
fn policy_refusals_are_not_invalidity() {
    let record = mixed().record().to_string();
    let refused = verify(&["--json", "--policy", "--max-cost", "1"], &record);
    assert_eq!((refused.status, &lines(&refused.stdout)[0]["policy"]["rule"]), (3, &json!("COST")));
    assert_eq!(verify(&["--policy"], &record).status, 1);
    let (first, second) = (Case::pay_to_keys(0..1).record(), Case::pay_to_keys(0..2).record());
    let summary =
        verify(&["--policy", "--max-weight", "700"], format!("{second}\n{first}")).ended(3, "").stdout;
    assert!(
        summary.contains(":1: ") && summary.contains("1 valid") && summary.ends_with("cost 52033 milli-WU\n"),
        "{summary}"
    );
    let accepted =
        lines(&verify(&["--json", "--policy"], Case::pay_to_keys(0..1).record().to_string()).stdout)
            .remove(0);
    assert_eq!(
        accepted["policy"],
        json!({"result": "ACCEPTED", "spends": 1, "cost": accepted["inputs"][0]["cost"]})
    );
}

#[test]
fn it_answers_as_it_reads_and_ends_quietly_on_a_closed_pipe() {
    let mut child = simval(&["verify", "--json", "-"])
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
