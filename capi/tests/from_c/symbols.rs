//! The names that the libraries give to a linker.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use crate::toolchain::{LIBRARIES, output_of};

const EXPORTED: &[&str] = &[
    "simplicity_bitcoin_computeCmr",
    "simplicity_bitcoin_execSimplicity",
    "simplicity_bitcoin_freeTapEnv",
    "simplicity_bitcoin_freeTransaction",
    "simplicity_bitcoin_mallocTapEnv",
    "simplicity_bitcoin_mallocTransaction",
    "simplicity_elements_computeCmr",
    "simplicity_elements_execSimplicity",
    "simplicity_elements_freeTapEnv",
    "simplicity_elements_freeTransaction",
    "simplicity_elements_mallocTapEnv",
    "simplicity_elements_mallocTransaction",
    "simval_check_policy",
    "simval_check_policy_total",
    "simval_last_cause",
    "simval_last_message",
    "simval_validator_free",
    "simval_validator_new",
    "simval_validator_new_liquid",
    "simval_verify_batch",
    "simval_verify_block",
    "simval_verify_input",
    "simval_verify_serialised_block",
    "simval_verify_transaction",
    "simval_version",
];

/// What a library defines for others to use. `nm` would skip the members of an archive that hold newer LLVM bitcode.
pub fn defined(library: &Path, table: &str) -> BTreeSet<String> {
    let listing = output_of(Command::new("readelf").args(["--wide", table]).arg(library));
    let name = |line: &str| match Vec::from_iter(line.split_whitespace())[..] {
        [.., "GLOBAL" | "WEAK", "DEFAULT" | "PROTECTED", section, name] if section != "UND" => {
            Some(name.to_owned())
        }
        _ => None,
    };
    listing.lines().filter_map(name).collect()
}

#[test]
fn the_shared_library_exports_exactly_the_two_interfaces() {
    assert_eq!(Vec::from_iter(defined(&LIBRARIES.join("libsimval.so"), "--dyn-syms")), EXPORTED);
}

/// An archive cannot hide what its members call one another by, but those names cannot clash with a node's.
#[test]
fn the_archive_adds_only_the_names_of_rust_and_of_its_own_libsecp256k1() {
    const INTERNAL: [&str; 5] = ["_ZN", "_R", "__rust", "rust_eh_personality", "rustsecp256k1_v0_10_0_"];
    let mut names = defined(&LIBRARIES.join("libsimval.a"), "--syms");
    assert!(!names.iter().any(|name| name.contains("oracle")));
    names.retain(|name| !INTERNAL.iter().any(|prefix| name.starts_with(prefix)));
    assert_eq!(Vec::from_iter(names), EXPORTED);
}
