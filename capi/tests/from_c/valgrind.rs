//! The clients and the example under memcheck. An error, or a block that is lost in any way, fails the test.

use std::process::Command;

use simval_testkit::Case;

use crate::cases::{Encode, TestCase, own_vectors};
use crate::toolchain::{Executable, Library, fed};
use crate::{drop_in, generated, native};

fn assert_clean(source: &str, arguments: &[String], cases: &[TestCase]) {
    assert_client_clean(&Executable::link(source, Library::Shared, &[]), arguments, cases);
}

fn assert_client_clean(client: &Executable, arguments: &[String], cases: &[impl Encode]) {
    let mut valgrind = Command::new("valgrind");
    valgrind.args([
        "--error-exitcode=9",
        "--leak-check=full",
        "--errors-for-leak-kinds=definite,indirect,possible",
        "--suppressions=valgrind.supp",
    ]);
    let output =
        fed(valgrind.arg(client.path()).args(arguments), cases).output().expect("valgrind is installed");
    let report = String::from_utf8_lossy(&output.stderr);
    println!("{} lines of output\n{report}", output.stdout.iter().filter(|&&byte| byte == b'\n').count());
    assert!(output.status.success() && report.contains("ERROR SUMMARY: 0 errors"), "{}", output.status);
}

#[test]
#[ignore = "needs valgrind"]
fn the_drop_in_is_clean() {
    let cases = [
        own_vectors(),
        generated::contract_edges(),
        generated::environments(0..15),
        generated::random_programs(0..30),
        generated::jets_at_any_index(),
    ];
    assert_clean(drop_in::CLIENT, &["2".into()], &cases.concat());
}

#[test]
#[cfg(feature = "liquid")]
#[ignore = "needs valgrind"]
fn the_drop_in_for_elements_is_clean() {
    use crate::elements::{FLAGS, odd_transactions, vectors};
    let client = Executable::link(drop_in::CLIENT, Library::Shared, FLAGS);
    assert_client_clean(&client, &["2".into()], &[vectors(), odd_transactions(0..4)].concat());
}

#[test]
#[ignore = "needs valgrind"]
fn our_own_interface_is_clean() {
    assert_clean(native::CLIENT, &["own-threads".into()], &native::cases());
}

#[test]
#[ignore = "needs valgrind"]
fn the_example_is_clean() {
    assert_clean(native::EXAMPLE, &native::example_arguments(&Case::pay_to_keys(0..120)), &[]);
}
