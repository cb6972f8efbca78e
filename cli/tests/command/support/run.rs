//! Runs the command.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::Value;

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub fn simval(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_simval"));
    command.args(arguments).env_remove("SIMVAL_RPC_PASSWORD").env_remove("CLICOLOR_FORCE");
    command
}

pub struct Finished {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code().unwrap(), stdout, stderr }
    }

    pub fn lines(&self) -> Vec<Value> {
        lines(&self.stdout)
    }

    /// Each event's name and height.
    pub fn events(&self) -> Vec<String> {
        self.lines().iter().map(brief).collect()
    }

    #[track_caller]
    pub fn ended(self, status: i32, complaint: &str) -> Self {
        assert!(self.status == status && self.stderr.contains(complaint), "{}: {}", self.status, self.stderr);
        self
    }
}

pub fn brief(event: &Value) -> String {
    format!("{} {}", event["event"].as_str().unwrap(), event["height"])
}

pub fn lines(text: &str) -> Vec<Value> {
    text.lines().filter_map(|line| steady(serde_json::from_str(line).unwrap())).collect()
}

/// A line of `follow` without its time and the sentences of its errors, and nothing for a heartbeat.
fn steady(mut line: Value) -> Option<Value> {
    if line.get("event").is_some() {
        line.as_object_mut()?.remove("time");
        for invalid in line.get_mut("invalid").and_then(Value::as_array_mut).into_iter().flatten() {
            invalid.as_object_mut()?.remove("reason");
        }
    }
    Some(line).filter(|line| line["event"] != "heartbeat")
}

pub fn run(arguments: &[&str]) -> Finished {
    Finished::of(&mut simval(arguments))
}

pub fn on_file(command: &str, flags: &[&str], content: impl AsRef<[u8]>) -> Finished {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(content.as_ref()).unwrap();
    Finished::of(simval(&[command]).arg(file.path()).args(flags))
}

pub fn verify(flags: &[&str], content: impl AsRef<[u8]>) -> Finished {
    on_file("verify", flags, content)
}

/// Waits until `condition` holds.
#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < PATIENCE);
        thread::sleep(Duration::from_millis(1));
    }
}

pub fn replay(folder: &Path, arguments: &[&str]) -> Finished {
    Finished::of(simval(&["replay", "--json"]).args(arguments).arg(folder))
}

/// A command that runs until it is dropped, and is then killed without warning.
pub struct Running {
    child: Child,
    stdout: Receiver<String>,
    stderr: Receiver<String>,
}

impl Running {
    pub fn start(command: &mut Command) -> Self {
        fn lines(pipe: impl Read + Send + 'static) -> Receiver<String> {
            let (sender, receiver) = channel();
            thread::spawn(move || {
                BufReader::new(pipe).lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
            });
            receiver
        }
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        Self {
            stdout: lines(child.stdout.take().unwrap()),
            stderr: lines(child.stderr.take().unwrap()),
            child,
        }
    }

    #[track_caller]
    pub fn line(&self) -> Value {
        let started = Instant::now();
        loop {
            if let Some(line) = steady(self.whole_line()) {
                return line;
            }
            assert!(started.elapsed() < PATIENCE, "only heartbeats came");
        }
    }

    #[track_caller]
    pub fn whole_line(&self) -> Value {
        let Ok(line) = self.stdout.recv_timeout(PATIENCE) else {
            panic!("no line came: {:?}", self.stderr.try_iter().collect::<Vec<_>>())
        };
        serde_json::from_str(&line).unwrap()
    }

    #[track_caller]
    pub fn expect(&self, event: &str) -> Value {
        let line = self.line();
        assert_eq!(brief(&line), event, "{line}");
        line
    }

    #[track_caller]
    pub fn await_complaint(&self, part: &str) {
        while !self.stderr.recv_timeout(PATIENCE).unwrap().contains(part) {}
    }

    /// Kills it, and gives the whole lines that it had still printed.
    pub fn kill(mut self) -> Vec<Value> {
        self.child.kill().unwrap();
        self.stdout.iter().filter_map(|line| steady(serde_json::from_str(&line).ok()?)).collect()
    }

    /// Sends it SIGTERM, and gives its exit status.
    #[cfg(unix)]
    pub fn terminate(mut self) -> Option<i32> {
        let kill = format!("kill -TERM {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        wait_until(|| self.child.try_wait().unwrap().is_some());
        self.child.wait().unwrap().code()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Runs a command whose standard output nobody reads.
pub fn with_closed_pipe(command: &mut Command) -> Finished {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    Finished::of(command.stdout(writer))
}

/// The same command, with this much address space.
#[cfg(target_os = "linux")]
pub fn within_memory(kilobytes: u32, command: &Command) -> Command {
    let mut limited = Command::new("sh");
    limited.args(["-c", &format!(r#"ulimit -v {kilobytes}; exec "$0" "$@""#)]);
    limited.arg(command.get_program()).args(command.get_args());
    limited.current_dir(command.get_current_dir().unwrap_or(Path::new(".")));
    limited
}
