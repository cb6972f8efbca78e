//! A compiler's output, and programs that are meant for the other chain.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use simval_contracts::combinators::{fail, if_else, pair, unit, witness, word};
use simval_contracts::{Chain, Expr, Program, liquid};

use crate::support::run::{Finished, on_file, run, verify};

fn jet(name: &str) -> Expr {
    liquid::jet(name).unwrap()
}

fn on_liquid(expr: Expr) -> Program {
    Program::on(liquid::mainnet(), expr).unwrap()
}

/// Demands that a digest of the transaction equals its witness.
fn covenant(digest: &str) -> Program {
    on_liquid(pair(jet(digest), witness("digest")) >> jet("eq_256") >> jet("verify"))
}

fn as_json(program: &Program, witness: &[u8]) -> Value {
    let [code, witness] = [&program.to_bytes()[..], witness].map(|bytes| BASE64_STANDARD.encode(bytes));
    json!({"program": code, "witness": witness, "abi_meta": null, "cmr": program.cmr().to_string()})
}

fn inspect(flags: &[&str], content: impl ToString) -> Finished {
    on_file("inspect", &[&["--json"], flags].concat(), content.to_string())
}

fn inspect_bare(program: &Program, flags: &[&str]) -> Finished {
    run(&[&["inspect", "--json", "--program", &const_hex::encode(program.to_bytes())], flags].concat())
}

#[test]
fn both_forms_stand_on_liquid_and_are_moved_onto_bitcoin() {
    let program = covenant("output_scripts_hash");
    let moved = Program::on(Chain::Bitcoin, program.expr().clone()).unwrap().cmr().to_string();
    let fields = as_json(&program, &[7; 32]);
    let [code, cmr, data] = ["program", "cmr", "witness"].map(|key| fields[key].as_str().unwrap());
    let text = format!("Program:\n{code}\nCMR:\n{cmr}\nCompiler version:\n0.8.0\nWitness:\n{data}\n");
    let without_cmr = format!("Program:\n{code}\nWitness:\n{data}");
    for content in [fields.to_string(), format!("{fields:#}"), text.replace('\n', "\r\n"), text, without_cmr]
    {
        let there = inspect(&["--network", "liquid"], &content).ended(0, "");
        assert_eq!((&there.lines()[0]["cmr"], &*there.stderr), (&json!(cmr), ""));
        let here = inspect(&[], &content).ended(0, &format!("onto Bitcoin's; its new cmr is {moved}"));
        assert!(
            here.lines()[0]["cmr"] == moved
                && here.lines()[0]["ihr"].is_string()
                && !here.stderr.contains("warning")
        );

        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, &content).unwrap();
        assert_eq!(
            run(&["inspect", "--json", "--program", &format!("@{}", file.path().display())]).stdout,
            here.stdout
        );
        assert_eq!(verify(&[], &content).ended(2, "a compiler's output").stderr.lines().count(), 1);
    }
}

#[test]
fn the_stated_cmr_tells_the_table_and_must_fit_one() {
    let program = covenant("output_scripts_hash");
    let for_bitcoin = as_json(&Program::on(Chain::Bitcoin, program.expr().clone()).unwrap(), &[7; 32]);
    let unmoved = inspect(&[], &for_bitcoin).ended(0, "");
    assert_eq!((&unmoved.lines()[0]["cmr"], &*unmoved.stderr), (&for_bitcoin["cmr"], ""));
    inspect(&["--network", "liquid"], &for_bitcoin).ended(0, &format!("its new cmr is {}", program.cmr()));
    inspect(&["--compiled-for", "liquid"], &for_bitcoin).ended(2, "--compiled-for says Liquid");
    let mut altered = for_bitcoin;
    altered["cmr"] = "07".repeat(32).into();
    inspect(&[], altered).ended(2, "has on neither chain");
}

#[test]
fn a_jet_that_bitcoin_lacks_is_refused_and_one_that_differs_is_named() {
    let relative_lock = on_liquid(word(5u16) >> jet("broken_do_not_use_check_lock_distance"));
    for (program, name) in
        [(covenant("output_amounts_hash"), "output_amounts_hash"), (relative_lock, "check_lock_distance")]
    {
        assert_eq!(inspect_bare(&program, &["--compiled-for", "liquid"]).ended(2, name).stdout, "");
    }
    inspect(&[], as_json(&covenant("outputs_hash"), &[7; 32]))
        .ended(0, "another value on Bitcoin: outputs_hash;");
}

#[test]
fn witness_data_with_parts_that_are_never_read_gets_a_hint() {
    let shown =
        inspect(&["--network=liquid"], as_json(&covenant("outputs_hash"), &[7; 36])).ended(1, "").lines();
    assert_eq!(shown[0]["fault"]["result"], "WITNESS_TRAILING_BYTES");
    assert!(shown[0]["fault"]["hint"].as_str().unwrap().contains("never reads"));
}

#[test]
fn options_for_a_transaction_are_refused_with_a_compilers_file() {
    for option in ["--input=0", "--prevout=5:00"] {
        let refused = inspect(&[option], as_json(&covenant("outputs_hash"), &[7; 32]));
        refused.ended(2, "leave --prevout and --input out");
    }
}

#[test]
fn a_bare_program_that_also_decodes_for_the_other_chain_gets_a_warning() {
    let program = covenant("output_amounts_hash");
    let read = inspect_bare(&program, &[]).ended(0, "where output_scripts_hash is output_amounts_hash");
    assert_eq!(read.lines()[0]["jets"], json!(["eq_256", "output_scripts_hash", "verify"]));
    assert_eq!(inspect_bare(&program, &["--compiled-for", "bitcoin"]).stderr, "");
    assert_eq!(inspect_bare(&on_liquid(unit()), &[]).stderr, "");
}

#[test]
fn a_witness_that_looks_like_hex_is_base64_in_a_file_and_gets_a_hint_outside() {
    let verify = jet("verify");
    let is_zero = |name, jet_name| witness(name) >> jet(jet_name) >> verify.clone();
    let program = on_liquid(is_zero("a", "is_zero_8") >> is_zero("b", "is_zero_16"));
    let fields = as_json(&program, &[0; 3]);
    assert_eq!(fields["witness"], "AAAA");
    let ihr = inspect(&[], &fields).ended(0, "").lines()[0]["ihr"].take();
    inspect(&["--witness", "AAAA"], &fields).ended(1, "put base64: in front");
    assert_eq!(inspect(&["--witness", "base64:AAAA"], &fields).ended(0, "").lines()[0]["ihr"], ihr);
    assert_ne!(inspect(&["--witness", "000001"], &fields).ended(0, "").lines()[0]["ihr"], ihr);
}

#[test]
fn a_program_with_fail_nodes_has_an_address_and_a_listing() {
    let check = |name| if_else(witness(name) >> jet("is_zero_8"), unit(), fail());
    let program = on_liquid(check("a") >> pair(word(1u8) >> fail() >> jet("verify"), check("b")) >> unit());
    let shown = inspect(&["--network", "liquid"], as_json(&program, &[0; 2])).ended(0, "").lines().remove(0);
    assert!(
        shown["cmr"] == program.cmr().to_string() && shown["address"].is_string() && shown["fault"].is_null()
    );
    assert!(shown["listing"].to_string().contains("fail  : 2^8 → 2"), "{shown}");
    assert_eq!(shown["jets"], json!(["is_zero_8", "verify"]));
    assert_eq!(
        inspect_bare(&program, &["--network", "liquid"]).ended(1, "").lines()[0]["fault"]["result"],
        "FAIL_CODE"
    );
}
