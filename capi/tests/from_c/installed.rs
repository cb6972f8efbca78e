//! `make install`, and programs that are built from what it installs, outside the checkout.

use std::fs;
use std::path::Path;
use std::process::Command;

use simval_testkit::Case;
use tempfile::TempDir;

use crate::native::{EXAMPLE, example_arguments};
use crate::symbols::defined;
use crate::toolchain::{LIBRARIES, output_of};

const VERSION: &str = env!("CARGO_PKG_VERSION");

fn make(goal: &str, prefix: &Path) {
    let variables = [format!("PREFIX={}", prefix.display()), format!("LIBRARIES={}", LIBRARIES.display())];
    output_of(Command::new("make").arg(goal).args(variables));
}

#[test]
fn c_and_cpp_clients_build_from_the_installed_files() {
    let folder = TempDir::new().unwrap();
    let at = |name: &str| folder.path().join(name);
    let command = |program: &Path| {
        let mut command = Command::new(program);
        command.current_dir(&folder).env("PKG_CONFIG_PATH", at("usr/lib/pkgconfig"));
        command.env("LD_LIBRARY_PATH", at("usr/lib"));
        command
    };
    let shell = |script: &str| output_of(command("sh".as_ref()).args(["-ec", script]));
    make("install", &at("usr"));
    for source in [EXAMPLE, "tests/clients/installed/CMakeLists.txt", "tests/clients/installed/client.cpp"] {
        fs::copy(source, folder.path().join(Path::new(source).file_name().unwrap())).unwrap();
    }
    let needs_soname = |program: &str| shell(&format!("readelf -d {program}")).contains("[libsimval.so.0]");

    assert_eq!(shell("pkg-config --modversion simval").trim(), VERSION);
    shell("cc verify.c $(pkg-config --cflags --libs simval) -o verify");
    let answer = output_of(command(&at("verify")).args(example_arguments(&Case::pay_to_keys(0..1))));
    assert!(answer.starts_with("mempool: OK\ninput 0: OK") && needs_soname("verify"), "{answer}");

    shell("cmake -S . -B built -DCMAKE_PREFIX_PATH=\"$PWD/usr\"; cmake --build built");
    for (program, is_shared) in [("built/simval", true), ("built/static", false)] {
        assert_eq!(output_of(&mut command(&at(program))), format!("{VERSION} {VERSION} UNDECIDED\n"));
        assert_eq!(needs_soname(program), is_shared);
    }

    let exported = |folder: &Path| defined(&folder.join("libsimval.so"), "--dyn-syms");
    assert_eq!(exported(&at("usr/lib")), exported(&LIBRARIES));
    make("uninstall", &at("usr"));
    assert_eq!(shell("find usr ! -type d"), "");
}
