//! The command as a user runs it.

mod explain;
mod inspect;
mod verify;

use std::io::Write;
use std::process::Command;

use serde_json::Value;

struct Run {
    status: i32,
    out: String,
    err: String,
}

fn simval(args: &[&str]) -> Run {
    let output = Command::new(env!("CARGO_BIN_EXE_simval")).args(args).output().unwrap();
    Run {
        status: output.status.code().unwrap(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    }
}

fn on_file(command: &str, flags: &[&str], content: impl AsRef<[u8]>) -> Run {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(content.as_ref()).unwrap();
    simval(&[&[command, file.path().to_str().unwrap()], flags].concat())
}

fn lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}
