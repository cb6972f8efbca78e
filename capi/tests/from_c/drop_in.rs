//! One client, linked in turn to libsimplicity and to simval, prints the same.

use std::collections::BTreeSet;

use crate::cases::{Encode, TestCase, own_vectors, records};
use crate::generated;
use crate::toolchain::{Executable, Library, fed, output_of};

pub const CLIENT: &str = "tests/clients/drop_in.c";

fn assert_same_output(cases: &[TestCase], library: Library, threads: &str) -> BTreeSet<&'static str> {
    assert_same_output_with(&[], cases, library, threads)
}

/// Compiles the client with `flags`. Returns the names of the results that were met.
pub fn assert_same_output_with(
    flags: &[&str],
    cases: &[impl Encode],
    library: Library,
    threads: &str,
) -> BTreeSet<&'static str> {
    let [theirs, ours] = [(Library::Oracle, "1"), (library, threads)].map(|(library, threads)| {
        output_of(fed(Executable::link(CLIENT, library, flags).command().arg(threads), cases))
    });
    let calls = Vec::from_iter(
        cases.iter().flat_map(|case| case.calls().iter().enumerate().map(move |call| (case.name(), call))),
    );
    assert_eq!([theirs.lines().count(), ours.lines().count()], [calls.len(); 2]);
    let mut results = BTreeSet::new();
    for ((name, (position, call)), (theirs, ours)) in calls.iter().zip(theirs.lines().zip(ours.lines())) {
        assert_eq!(ours, theirs, "call {position} of {name}");
        let result = simval_oracle::name(ours.split(' ').next().unwrap().parse().unwrap());
        assert_eq!(result, call.expected.as_deref().unwrap_or(result), "call {position} of {name}");
        results.insert(result);
    }
    println!("{} calls, {} different results", calls.len(), results.len());
    results
}

#[test]
fn vectors_and_edges_reach_every_error_number_through_both_libraries() {
    let cases = [own_vectors(), generated::contract_edges()].concat();
    let every_result = BTreeSet::from_iter((-48..=0).step_by(2).map(simval_oracle::name));
    assert_eq!(assert_same_output(&cases, Library::Static, "1"), every_result);
    assert_eq!(assert_same_output(&cases, Library::Shared, "2"), every_result);
}

#[test]
fn random_programs_get_the_same_errors_and_roots() {
    assert!(assert_same_output(&generated::random_programs(0..150), Library::Shared, "2").len() > 10);
}

#[test]
fn sixteen_threads_see_the_whole_transaction_through_one_handle() {
    assert_same_output(&generated::environments(0..90), Library::Shared, "16");
}

#[test]
fn jets_treat_an_index_out_of_range_alike() {
    let results = assert_same_output(&generated::jets_at_any_index(), Library::Shared, "1");
    assert!(results.contains("OK") && results.contains("EXEC_JET"));
}

#[test]
#[ignore = "needs the shared vectors"]
fn shared_vectors_get_their_answers() {
    let folder = std::env::var("SIMVAL_SHARED").expect("SIMVAL_SHARED names the shared folder");
    for name in ["rules", "limits", "jet-spends", "programs", "damaged", "outside"] {
        let file = std::fs::File::open(format!("{folder}/vectors/{name}.jsonl.gz")).unwrap();
        let cases = records(&std::io::read_to_string(flate2::read::GzDecoder::new(file)).unwrap());
        assert!(assert_same_output(&cases, Library::Shared, "1").contains("OK"), "{name}");
    }
}
