//! A bitcoind of our own: on regtest, on loopback, with peer networking off.

use std::fs;
use std::net::TcpListener;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::Result;

/// Enforce from the start, relay every transaction of a chain, and leave out regtest's slow checks of the node itself.
const SETTINGS: &str = "-regtest -networkactive=0 -listen=0 -connect=0 -dnsseed=0 -rpcbind=127.0.0.1 \
    -rpcallowip=127.0.0.1 -testactivationheight=simplicity@1 -minrelaytxfee=0 -dustrelayfee=0 -checkmempool=0 \
    -checkblockindex=0 -debug=bench -nologratelimit";

pub struct Node {
    process: Child,
    folder: TempDir,
    port: u16,
}

impl Node {
    pub fn start(bitcoind: &Path, arguments: &[&str]) -> Result<Self> {
        let (folder, port) = (TempDir::new()?, TcpListener::bind("127.0.0.1:0")?.local_addr()?.port());
        let mut command = Command::new(bitcoind);
        command.args(SETTINGS.split(' ')).args(arguments).stdout(Stdio::null());
        command.args([format!("-datadir={}", folder.path().display()), format!("-rpcport={port}")]);
        let mut node = Self { process: command.spawn()?, folder, port };
        for _ in 0..1200 {
            if node.call("getblockcount", [json!([])]).is_ok() {
                return Ok(node);
            } else if let Some(status) = node.process.try_wait()? {
                return Err(format!("{} ended with {status}", bitcoind.display()).into());
            }
            thread::sleep(Duration::from_millis(100));
        }
        Err(format!("{} did not answer in two minutes", bitcoind.display()).into())
    }

    /// Calls a method once for each list of parameters, in one request, and gives the results.
    pub fn call(&self, method: &str, calls: impl IntoIterator<Item = Value>) -> Result<Vec<Value>> {
        let cookie = BASE64_STANDARD.encode(fs::read(self.folder.path().join("regtest/.cookie"))?);
        let batch =
            calls.into_iter().map(|parameters| json!({"id": 0, "method": method, "params": parameters}));
        let mut response = ureq::Agent::from(ureq::Agent::config_builder().proxy(None).build())
            .post(format!("http://127.0.0.1:{}", self.port))
            .header("Authorization", format!("Basic {cookie}"))
            .send(Value::from_iter(batch).to_string())?;
        let answers: Vec<Value> = serde_json::from_str(&response.body_mut().read_to_string()?)?;
        let result = |mut answer: Value| match &answer["error"] {
            Value::Null => Ok(answer["result"].take()),
            error => Err(format!("{method}: {error}").into()),
        };
        answers.into_iter().map(result).collect()
    }

    /// Core's own time for `ConnectBlock`, in milliseconds, for each block that it has connected.
    pub fn connect_times(&self) -> Result<Vec<f64>> {
        let log = fs::read_to_string(self.folder.path().join("regtest/debug.log"))?;
        let times = log.lines().filter_map(|line| line.split_once("- Connect total: ")?.1.split_once("ms"));
        times.map(|(time, _)| Ok(time.parse()?)).collect()
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
