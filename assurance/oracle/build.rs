//! Compiles libsimplicity's sources where they lie in the `simplicity-sys` package, tuned as a node would.

use std::path::PathBuf;
use std::process::Command;

const CORE: [&str; 11] = [
    "bitstream",
    "dag",
    "deserialize",
    "eval",
    "frame",
    "jets",
    "jets-secp256k1",
    "rsort",
    "sha256",
    "type",
    "typeInference",
];

fn main() {
    for file in ["bitcoin.c", "elements.c", "stages.inc", "glue.h", "drop_in.c"] {
        println!("cargo::rerun-if-changed=src/{file}");
    }
    let sources = package_folder().join("depend/simplicity");
    println!("cargo::rustc-env=SIMPLICITY_INCLUDE_FOLDER={}", sources.join("include").display());
    let chains = ["bitcoin", "elements"]
        .map(|chain| std::fs::read_dir(sources.join(chain)).expect("the package holds both chains"));
    let mut build = cc::Build::new();
    build
        .includes([&sources, &sources.join("include")])
        .define("PRODUCTION", None)
        .opt_level(2)
        .debug(false)
        .warnings(false);
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("sha") {
        build.flag("-msse4.1").flag("-msha");
    }
    let objects = build
        .clone()
        .files(CORE.map(|name| sources.join(name).with_extension("c")))
        .files(
            chains
                .into_iter()
                .flatten()
                .flatten()
                .map(|entry| entry.path())
                .filter(|path| path.extension().is_some_and(|extension| extension == "c")),
        )
        .files(["src/bitcoin.c", "src/elements.c"])
        .compile_intermediates();
    build.objects(objects).compile("oracle");
    // Its names are those of libsimval, so Rust code must not link it.
    build.file("src/drop_in.c").cargo_metadata(false).compile("drop_in");
}

fn package_folder() -> PathBuf {
    let cargo = std::env::var_os("CARGO").expect("cargo names itself to build scripts");
    let output =
        Command::new(cargo).args(["metadata", "--format-version", "1"]).output().expect("cargo runs");
    assert!(output.status.success(), "cargo metadata failed: {}", String::from_utf8_lossy(&output.stderr));
    let metadata: serde_json::Value = serde_json::from_slice(&output.stdout).expect("cargo prints JSON");
    let package = metadata["packages"]
        .as_array()
        .into_iter()
        .flatten()
        .find(|package| package["name"] == "simplicity-sys");
    PathBuf::from(
        package
            .and_then(|package| package["manifest_path"].as_str())
            .expect("simplicity-sys is a dependency"),
    )
    .with_file_name("")
}
