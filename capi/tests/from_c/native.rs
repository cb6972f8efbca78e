//! Our own interface, its example, and both interfaces under faults.

use bitcoin::consensus::encode::serialize_hex;
use simval_testkit::{Case, Input, Op, Program, programs};

use crate::cases::{TestCase, own_vectors};
use crate::generated::sees_a_script_sig;
use crate::toolchain::{Executable, Library, fed, output_of};

pub const CLIENT: &str = "tests/clients/native.c";
pub const EXAMPLE: &str = "examples/verify.c";

fn last_of_three_forged() -> Case {
    let mut case = Case::pay_to_keys(0..3);
    case.forge(2);
    case
}

fn with_annex(inputs: u64, index: usize, len: usize) -> Case {
    let mut case =
        Case::new((0..inputs).map(|seed| Input::new(&Program { code: vec![0x24], witness: vec![] }, seed)));
    case.edit_stack(index, |stack| stack.push(vec![0x50; len]));
    case
}

/// Our vectors, and the cases that the client finds by name.
pub fn cases() -> Vec<TestCase> {
    let named = [
        ("three-keys", Case::pay_to_keys(0..3)),
        ("last-of-three-forged", last_of_three_forged()),
        ("second-has-an-annex", with_annex(2, 1, 1)),
        ("sees-a-script-sig", sees_a_script_sig()),
    ];
    own_vectors().into_iter().chain(named.map(|(name, case)| TestCase::new(name, case))).collect()
}

pub fn example_arguments(case: &Case) -> Vec<String> {
    [serialize_hex(&case.transaction)].into_iter().chain(case.spent.iter().map(serialize_hex)).collect()
}

#[test]
fn every_call_gives_the_oracles_verdicts_and_refuses_bad_arguments() {
    let cases = cases();
    let answers = cases
        .iter()
        .flat_map(|TestCase { case, .. }| simval_oracle::verify(&case.transaction, &case.spent, true));
    let line = |answer: simval_oracle::Answer| {
        format!("{} {}\n", answer.name, if answer.name == "OK" { answer.findings.cost } else { 0 })
    };
    let client = Executable::link(CLIENT, Library::Shared, &[]);
    assert_eq!(output_of(fed(&mut client.command(), &cases)), String::from_iter(answers.map(line)));
}

#[test]
fn a_lack_of_memory_or_threads_and_a_panic_are_transient() {
    let cases = [
        ("a signature", Case::pay_to_keys(0..2)),
        ("an annex", with_annex(2, 0, 5000)),
        ("a loop", Case::of(&programs::branching_loop(300, 0))),
        ("many nodes", Case::of(&programs::wide_tree(200))),
        ("many inputs", with_annex(60, 0, 40_000)),
    ];
    let wrapped = "-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free,--wrap=pthread_create";
    let client = Executable::link("tests/clients/faults.c", Library::Static, &[wrapped]);
    let report = output_of(fed(&mut client.command(), &cases.map(|(name, case)| TestCase::new(name, case))));
    println!("{report}");
    assert_eq!(report.lines().count(), 5 * 7);
}

#[test]
fn a_transaction_that_spends_229_mib_is_valid_with_a_gib_to_spare() {
    // The program asks for the transaction's digest, which covers every spent script.
    let program = programs::assemble(|a| {
        let steps = [a.jet("sig_all_hash"), a.add(Op::Unit)];
        a.chain(&steps)
    });
    let client = Executable::link("tests/clients/large.c", Library::Shared, &[]);
    let report = output_of(fed(&mut client.command(), &[TestCase::new("seed", Case::of(&program))]));
    assert_eq!(report, "OK, NOT_SIMPLICITY, 1 spend\n");
}

#[test]
fn the_example_tells_valid_from_invalid_from_no_verdict() {
    let example = Executable::link(EXAMPLE, Library::Static, &[]);
    let run = |arguments: &[String]| {
        let output = example.command().args(arguments).output().unwrap();
        (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    };
    let valid = example_arguments(&with_annex(1, 0, 1));
    assert_eq!(run(&valid), (0, "mempool: ANNEX\ninput 0: OK, cost 100\n".into()));
    let forged = example_arguments(&last_of_three_forged());
    let (status, text) = run(&forged);
    assert!(
        status == 1 && text.starts_with("mempool: EXEC_JET\n") && text.ends_with("input 2: EXEC_JET\n"),
        "{text}"
    );
    assert_eq!(run(&forged[..3]), (2, "no verdict: status 4 of simval.h\n".into()));
    assert_eq!(run(&["0x".into(), "00".into()]), (2, "an argument is not hex, or memory ran out\n".into()));
}
