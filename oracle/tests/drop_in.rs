//! The drop-in archive, as a C program uses it.

use std::process::Command;

use simval_oracle::{DROP_IN_ARCHIVE, INCLUDE_FOLDER};

#[test]
fn a_c_client_links_the_archive_alone_and_gets_errors_in_order() {
    let client = concat!(env!("CARGO_TARGET_TMPDIR"), "/oracle-client");
    let arguments = ["tests/drop_in.c", DROP_IN_ARCHIVE, "-I", INCLUDE_FOLDER, "-o", client];
    assert!(Command::new("cc").args(arguments).status().unwrap().success());
    let output = Command::new(client).output().unwrap();
    assert!(output.status.success());
    // OK, EXEC_JET, EXEC_BUDGET, OVERWEIGHT, AMR, WITNESS_ILLEGAL_PADDING.
    assert_eq!(String::from_utf8_lossy(&output.stdout), "cmr a4fb ihr b235 -38 -34 -48 -46 -28");
}
