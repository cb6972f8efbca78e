//! The drop-in's handle, which an Elements node makes for every transaction that spends a taproot output.
//!
//! One C program is linked to each library, and each turn is a whole process.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::contest::Contest;

fn run(command: &mut Command) {
    assert!(command.status().is_ok_and(|status| status.success()), "{command:?} failed");
}

/// The client on libsimval, and on libsimplicity.
fn clients() -> [PathBuf; 2] {
    let (package, profile) =
        (Path::new(env!("CARGO_MANIFEST_DIR")), if cfg!(debug_assertions) { "debug" } else { "release" });
    let target = package.join("../target");
    // With this package named too, the crates that both use are not built again with other features.
    let mut cargo = Command::new(env!("CARGO"));
    cargo
        .args(["build", "--quiet", "--lib", "-p", "simval-capi", "-p", "simval-benches", "--target-dir"])
        .arg(&target);
    run(cargo.args((profile == "release").then_some("--release")).current_dir(package));
    let libraries = [
        ("simval", target.join(profile).join("libsimval.a")),
        ("oracle", simval_oracle::DROP_IN_ARCHIVE.into()),
    ];
    libraries.map(|(name, library)| {
        let (client, mut compiler) =
            (target.join(profile).join(format!("handles-{name}")), Command::new("cc"));
        compiler
            .args(["-O2", "-I", simval_oracle::INCLUDE_FOLDER])
            .arg(package.join("src/handles.c"))
            .arg(library);
        run(compiler.args(["-lpthread", "-ldl", "-lm", "-o"]).arg(&client));
        client
    })
}

pub(crate) fn all() -> Vec<Contest> {
    let clients = clients();
    let contest = |(name, arguments): (&str, [u32; 4])| {
        let [ours, theirs] = clients
            .clone()
            .map(|client| move || run(Command::new(&client).args(arguments.map(|n| n.to_string()))));
        Contest { name: name.into(), ours: Box::new(ours), theirs: Box::new(theirs) }
    };
    [
        ("1 input, 1 output, 20,000 times", [1, 1, 0, 20_000]),
        ("2 inputs, 2 blinded outputs, 5,000 times", [2, 2, 1, 5000]),
        ("1,000 inputs, 50 times", [1000, 1, 0, 50]),
        ("1,000 outputs, 50 times", [1, 1000, 0, 50]),
    ]
    .map(contest)
    .into()
}
