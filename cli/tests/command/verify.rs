//! `simval verify`: its verdicts, its policy, and its manners in a pipe.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::json;
use simval_testkit::{Case, vectors};

use crate::support::chain::{forged, mixed, valid};
use crate::support::run::{Finished, lines, simval, verify, with_closed_pipe};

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
fn the_total_cost_is_limited_for_each_transaction_alone() {
    let records = [2, 3, 1].map(|inputs| Case::pay_to_keys(0..inputs).record().to_string()).join("\n");
    let answers =
        lines(&verify(&["--json", "--policy", "--max-total-cost", "104066"], &records).ended(3, "").stdout);
    let results = Vec::from_iter(answers.iter().map(|answer| answer["inputs"][0]["result"].clone()));
    assert_eq!(results, ["OK", "NON_STANDARD", "OK"]);
    let reason = "the spends cost 156.099 WU together, above the limit of 104.066 WU";
    assert_eq!(
        answers[1]["policy"],
        json!({"result": "NON_STANDARD", "rule": "TOTAL_COST", "reason": reason})
    );
    verify(&["--max-total-cost", "104066"], &records).ended(2, "--policy");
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

#[test]
fn a_closed_pipe_does_not_pass_for_a_clean_end() {
    let files = [valid(0), forged(valid(0))].map(|case| {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, format!("{}\n", case.record()).repeat(2)).unwrap();
        file
    });
    let [good, bad] = [0, 1].map(|index| files[index].path());
    for command in ["verify", "explain", "inspect"] {
        let cut_short = with_closed_pipe(simval(&[command, "--json"]).args([good, bad]));
        assert_eq!((cut_short.status, &*cut_short.stderr), (2, ""), "{command}");
    }
    assert_eq!(with_closed_pipe(simval(&["verify", "--json"]).arg(bad)).status, 1);
}

#[test]
fn libsecp256k1_gives_the_same_answers() {
    let record = mixed().record().to_string();
    assert_eq!(
        verify(&["--json", "--libsecp256k1"], &record).ended(1, "").stdout,
        verify(&["--json"], &record).stdout
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_lack_of_memory_is_a_message_and_no_abort() {
    let limited = |script: &str| {
        let mut shell = std::process::Command::new("sh");
        Finished::of(shell.args(["-c", &format!("ulimit -v 100000; {script}"), env!("CARGO_BIN_EXE_simval")]))
    };
    limited("$0 verify --threads 1 /dev/zero").ended(2, "binary data");
    for start in ["x", r#"{"tx":""#] {
        limited(&format!("(printf '{start}'; tr '\\0' 0 </dev/zero) | $0 verify --threads 1 -"))
            .ended(2, "the rest of the file was not read");
    }
    limited("$0 verify --threads 1 --tx @/dev/zero").ended(2, "cannot be read");
    limited("(printf '{\"a\":'; head -c 40000000 /dev/zero | tr '\\0' '[') | $0 inspect --program @-")
        .ended(2, "memory");
    // Strings that the JSON parser would copy: a value of the wrong type, and a key with an escape.
    for (start, end) in
        [(r#"{"prevouts":""#, r#""}"#), (r#"{"vin":[],"version":""#, r#""}"#), (r#"{"\\n"#, r#"":1}"#)]
    {
        let text = format!("printf '{start}'; head -c 30000000 /dev/zero | tr '\\0' a; printf '{end}'");
        limited(&format!("({text}) | $0 verify --threads 1 -")).ended(2, "not enough memory");
    }
}

#[test]
fn help_wraps_at_words() {
    for command in ["verify", "explain", "inspect", "sighash", "finish"] {
        let help = Finished::of(simval(&[command, "--help"]).env("COLUMNS", "70")).stdout;
        assert!(help.lines().all(|line| line.chars().count() <= 70), "{help}");
        assert!(help.split_whitespace().any(|word| word == "AMOUNT:ASSET:ADDRESS,"), "{help}");
        assert!(help.contains("--network <NETWORK>"), "{help}");
    }
}
