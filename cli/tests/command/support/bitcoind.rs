//! A real Bitcoin Core: on regtest, on loopback, with peer networking off.

use std::error::Error;
use std::net::TcpListener;
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use bitcoin::consensus::encode::{deserialize_hex, serialize_hex};
use bitcoin::{Block, Script, Transaction};
use serde_json::{Value, json};
use simval_testkit::Case;
use tempfile::TempDir;

use crate::support::run::{simval, wait_until};

pub struct Bitcoind {
    process: Option<Child>,
    pub folder: TempDir,
    pub port: u16,
}

impl Bitcoind {
    pub fn new() -> Self {
        Self::with(&[])
    }

    pub fn with(arguments: &[&str]) -> Self {
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let mut node = Self { process: None, folder: TempDir::new().unwrap(), port };
        node.start(arguments);
        node
    }

    pub fn start(&mut self, arguments: &[&str]) {
        let mut command =
            Command::new(std::env::var_os("SIMVAL_BITCOIND").expect("assurance/live-test sets it"));
        command.args(["-regtest", "-networkactive=0", "-listen=0", "-connect=0", "-dnsseed=0"]);
        command.args(["-rpcbind=127.0.0.1", "-rpcallowip=127.0.0.1", &format!("-rpcport={}", self.port)]);
        // Small block files, pruned only on request.
        command.args(["-fastprune", "-prune=1", "-checkblockindex=0"]).args(arguments);
        command.arg(format!("-datadir={}", self.folder.path().display()));
        self.process = Some(command.stdout(Stdio::null()).spawn().unwrap());
        wait_until(|| {
            assert!(self.process.as_mut().unwrap().try_wait().unwrap().is_none());
            thread::sleep(Duration::from_millis(100));
            self.post("getblockcount", json!([])).is_ok()
        });
    }

    pub fn stop(&mut self) {
        self.call("stop", json!([]));
        assert!(self.wait().success());
    }

    /// Waits for the node to end by itself.
    pub fn wait(&mut self) -> ExitStatus {
        wait_until(|| self.process.as_mut().unwrap().try_wait().unwrap().is_some());
        self.process.take().unwrap().wait().unwrap()
    }

    pub fn process_id(&self) -> u32 {
        self.process.as_ref().unwrap().id()
    }

    /// The answer, byte for byte as the node sent it.
    pub fn post(&self, method: &str, parameters: Value) -> Result<String, Box<dyn Error>> {
        let cookie = std::fs::read(self.folder.path().join("regtest/.cookie"))?;
        let agent =
            ureq::Agent::from(ureq::Agent::config_builder().proxy(None).http_status_as_error(false).build());
        let request = agent.post(format!("http://127.0.0.1:{}", self.port));
        let request = request.header("Authorization", format!("Basic {}", BASE64_STANDARD.encode(cookie)));
        let mut response =
            request.send(json!({"id": 1, "method": method, "params": parameters}).to_string())?;
        let text = response.body_mut().read_to_string()?;
        if response.status().is_success() { Ok(text) } else { Err(text.into()) }
    }

    #[track_caller]
    pub fn call(&self, method: &str, parameters: Value) -> Value {
        serde_json::from_str::<Value>(&self.post(method, parameters).unwrap()).unwrap()["result"].take()
    }

    pub fn tip(&self) -> Value {
        self.call("getbestblockhash", json!([]))
    }

    /// Mines blocks that pay to `script`, and gives their coinbases.
    pub fn mine(&self, count: u32, script: &Script) -> Vec<Transaction> {
        let hashes = self.call("generatetodescriptor", json!([count, format!("raw({script:x})")]));
        let block = |hash| {
            deserialize_hex::<Block>(self.call("getblock", json!([hash, 0])).as_str().unwrap()).unwrap()
        };
        hashes.as_array().unwrap().iter().map(|hash| block(hash).txdata.remove(0)).collect()
    }

    /// Makes a block of these transactions on the tip, and gives its hash and, unless it is submitted, its hex.
    pub fn block(&self, cases: &[Case], submit: bool) -> Value {
        let transactions: Vec<_> = cases.iter().map(|case| serialize_hex(&case.transaction)).collect();
        self.call("generateblock", json!(["raw(51)", transactions, submit]))
    }

    pub fn blocks_folder(&self) -> PathBuf {
        self.folder.path().join("regtest/blocks")
    }

    pub fn follower(&self, arguments: &[&str]) -> Command {
        let mut command = simval(&["follow", "--json", "--network", "regtest", "--interval", "0.05"]);
        command.args(["--url", &format!("http://127.0.0.1:{}", self.port)]).args(arguments);
        command.arg("--datadir").arg(self.folder.path()).env("XDG_STATE_HOME", self.folder.path());
        command
    }
}

impl Drop for Bitcoind {
    fn drop(&mut self) {
        if let Some(mut process) = self.process.take() {
            let _ = process.kill();
            let _ = process.wait();
        }
    }
}
