//! Builds the libraries, and links and runs C programs.

use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use tempfile::TempDir;

use crate::cases::{Encode, encode};

const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");

/// The folder of `libsimval.so` and `libsimval.a`: the one that `SIMVAL_LIBRARIES` names, from the workspace's root, or
/// else that of a new build, since `cargo test` makes neither.
pub static LIBRARIES: LazyLock<PathBuf> = LazyLock::new(|| {
    if let Some(folder) = std::env::var_os("SIMVAL_LIBRARIES") {
        return Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder);
    }
    let target = Path::new(SCRATCH).parent().unwrap();
    output_of(Command::new(env!("CARGO")).args(["build", "-p", "simval-capi", "--target-dir"]).arg(target));
    target.join("debug")
});

#[derive(Clone, Copy, Debug)]
pub enum Library {
    Oracle,
    Static,
    Shared,
}

pub struct Executable(TempDir);

impl Executable {
    pub fn link(source: &str, library: Library, flags: &[&str]) -> Self {
        let executable = Self(TempDir::new_in(SCRATCH).unwrap());
        let mut compiler = Command::new("cc");
        compiler.args(["-std=c11", "-g", "-Wall", "-Wextra", "-Wpedantic", "-Werror", "-Iinclude", source]);
        compiler.args(["-I", simval_oracle::INCLUDE_FOLDER, "-o"]).arg(executable.path()).args(flags);
        match library {
            Library::Oracle => compiler.arg(simval_oracle::DROP_IN_ARCHIVE),
            Library::Static => compiler.arg(LIBRARIES.join("libsimval.a")),
            // By its path, so that the search path that cargo sets cannot put another build in its place.
            Library::Shared => compiler.arg(LIBRARIES.join("libsimval.so")),
        };
        output_of(compiler.args(["-lpthread", "-ldl", "-lm"]));
        executable
    }

    pub fn path(&self) -> PathBuf {
        self.0.path().join("client")
    }

    pub fn command(&self) -> Command {
        Command::new(self.path())
    }
}

/// Makes the cases a command's standard input.
pub fn fed<'a>(command: &'a mut Command, cases: &[impl Encode]) -> &'a mut Command {
    let mut file = tempfile::tempfile_in(SCRATCH).unwrap();
    file.write_all(&encode(cases)).unwrap();
    file.rewind().unwrap();
    command.stdin(file)
}

/// What a command prints. It must succeed.
pub fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(
        output.status.success(),
        "{command:?}: {}\n{}",
        output.status,
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}
