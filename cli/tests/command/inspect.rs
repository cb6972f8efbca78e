use bitcoin::{Address, Network};
use simval_testkit::{Case, Op, programs};

use crate::support::run::{lines, on_file, run};

#[test]
fn hex_base64_and_a_spend_give_the_same_program() {
    let inspect = |args: &[&str]| lines(&run(&[&["inspect", "--json"], args].concat()).stdout).remove(0);
    let bare = inspect(&["--program", "af8040", "--witness", "80"]);
    assert_eq!(bare["cmr"], "a405416bcc7ae2c62534b27485020b29929a73a7e16ee63b512ed7b4655075fb");
    assert_eq!(bare["ihr"], "b2a68215786d4fd350d9a1954f965914ed8e36d6e092036438f0cafe6e9ad635");
    assert_eq!((&bare["cost"], &bare["cells"], &bare["jets"][0]), (&346.into(), &1.into(), &"verify".into()));
    assert_eq!(inspect(&["--program", "r4BA", "--witness", "gA=="]), bare);
    assert!(inspect(&["--program", "r4BA"])["ihr"].is_null());

    let case = Case::pay_to_keys(0..1);
    let key = const_hex::encode(&case.transaction.input[0].witness[3][1..33]);
    let of_spend = lines(
        &on_file(
            "inspect",
            &["--json", "--network", "regtest", "--internal-key", &key],
            case.record().to_string(),
        )
        .stdout,
    )
    .remove(0);
    assert_eq!(
        of_spend["address"],
        Address::from_script(&case.spent[0].script_pubkey, Network::Regtest).unwrap().to_string()
    );
}

#[test]
fn shared_nodes_are_named_and_long_programs_are_cut() {
    let shared = run(&["inspect", "--program", "8910"]);
    assert!(
        shared.stdout.contains("$0 = unit") && shared.stdout.trim_end().ends_with("$0"),
        "{}",
        shared.stdout
    );
    let record = Case::of(&programs::deep(20_000)).record().to_string();
    for flags in [&[][..], &["--dot"]] {
        let run = on_file("inspect", flags, &record);
        assert!(
            run.status == 0
                && run.stdout.len() < 200_000
                && run.stdout.contains("19703 of 20003 nodes are left out")
        );
    }
}

#[test]
fn a_long_type_is_written_out_once() {
    // Each step pairs its input with a byte, so the types grow with the depth.
    let program = programs::assemble(|a| {
        let (iden, byte, unit) = (a.add(Op::Iden), a.add(Op::Witness(vec![true; 8])), a.add(Op::Unit));
        let complement = a.jet("complement_8");
        let mut steps = vec![a.chain(&[byte, complement])];
        for _ in 0..40 {
            let (same, nothing) = (a.add(Op::Iden), a.add(Op::Unit));
            steps.push(a.add(Op::Pair(same, nothing)));
        }
        a.chain(&[&steps[..], &[iden, unit]].concat())
    });
    let shown = run(&["inspect", "--json", "--program", &const_hex::encode(program.code)])
        .ended(0, "")
        .lines()
        .remove(0);
    let listing =
        Vec::from_iter(shown["listing"].as_array().unwrap().iter().map(|line| line.as_str().unwrap()));
    assert!(listing.iter().all(|line| line.chars().count() < 120), "{listing:#?}");
    let definitions = listing.split(|&line| line == "where").nth(1).unwrap();
    assert_eq!(definitions.len(), 38);
    assert_eq!(definitions.iter().filter(|line| line.ends_with("= ((2^8 × 1) × 1) × 1")).count(), 1);
}

#[test]
fn an_unknown_jet_gets_the_liquid_hint() {
    // One node: the chain's family, and a first number of 15.
    let hint = run(&["inspect", "--program", "7de0"]);
    assert!(hint.status == 1 && hint.stdout.contains("only Bitcoin's jets are supported"), "{}", hint.stdout);
    assert_eq!(run(&["inspect", "--program", "x!"]).status, 2);
    run(&["inspect", "--program", ""]).ended(2, "--program is empty");
}

#[test]
fn an_input_that_does_not_exist_takes_its_line() {
    for command in ["explain", "inspect"] {
        let refused =
            on_file(command, &["--json", "--input", "1"], Case::pay_to_keys(0..1).record().to_string());
        assert_eq!(refused.ended(2, "").lines()[0]["error"], "there is no input 1: the transaction has 1");
    }
}

#[test]
fn networks_have_the_names_that_the_node_gives_them() {
    for (network, prefix) in [("main", "bc1p"), ("bitcoin", "bc1p"), ("test", "tb1p"), ("regtest", "bcrt1p")]
    {
        let line = run(&["inspect", "--json", "--program", "8910", "--network", network]).lines().remove(0);
        assert!(line["address"].as_str().unwrap().starts_with(prefix), "{line}");
    }
}
