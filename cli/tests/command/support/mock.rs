//! A stand-in for a node's RPC server on loopback, with Simplicity spends in its mempool.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Command;
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use bitcoin::consensus::encode::serialize_hex;
use bitcoin::{BlockHash, OutPoint, Transaction, TxIn, TxOut};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::chain::{Mined, stripped, without_witnesses};
use crate::support::elements::Elements;
use crate::support::run::{Finished, Running, simval};

pub const ENFORCE: [&str; 3] = ["--enforce", "--activation-height", "1"];

/// An error's number and message.
pub type Refusal = (i64, String);

#[derive(Default)]
pub struct Node {
    /// It answers in place of Bitcoin Core.
    pub elements: Option<Elements>,
    pub name: Option<&'static str>,
    pub signet_challenge: Option<String>,
    pub chain: Vec<Mined>,
    pub stale: Vec<Mined>,
    pub without_undo: HashSet<BlockHash>,
    /// Blocks that `getblock` refuses, with its words.
    pub withheld: HashMap<BlockHash, &'static str>,
    pub strips_witnesses: bool,
    pub mempool: Vec<Transaction>,
    pub unspent: HashMap<OutPoint, TxOut>,
    pub invalidated: Vec<BlockHash>,
    pub is_catching_up: bool,
    /// A node that is down hangs up on every caller.
    pub is_down: bool,
    /// It says so as older nodes do.
    pub is_busy: bool,
    /// `getblock` answers with this many hex digits.
    pub block_digits: Option<usize>,
    pub login: String,
    /// A method, and the error that it gives.
    pub failing: Option<(&'static str, i64, String)>,
    pub calls: usize,
    /// Of the calls that were carried out.
    pub methods: Vec<String>,
    /// As while it shuts down, `invalidateblock` succeeds and does nothing.
    pub is_interrupted: bool,
    /// The call that is never answered, and whether it is still carried out.
    pub hangs_at: Option<(usize, bool)>,
}

pub struct Mock {
    pub url: String,
    pub folder: TempDir,
    node: Arc<Mutex<Node>>,
}

impl Mock {
    pub fn start(chain: &[Mined]) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let node = Arc::new(Mutex::new(Node { chain: chain.to_vec(), ..Node::default() }));
        let mock = Self { url, folder: TempDir::new().unwrap(), node: node.clone() };
        mock.new_cookie("first");
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let node = node.clone();
                thread::spawn(move || serve(&stream, &node));
            }
        });
        mock
    }

    pub fn elements(elements: Elements) -> Self {
        let mock = Self::start(&[]);
        mock.node().elements = Some(elements);
        mock
    }

    pub fn node(&self) -> MutexGuard<'_, Node> {
        self.node.lock().unwrap()
    }

    pub fn new_cookie(&self, secret: &str) {
        let (mut node, draft) = (self.node(), self.folder.path().join("draft"));
        node.login = format!("__cookie__:{secret}");
        fs::write(&draft, &node.login).unwrap();
        fs::rename(draft, self.folder.path().join(".cookie")).unwrap();
    }

    /// `simval follow` at this node, with no credentials yet.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command =
            simval(&["follow", "--interval", "0.01", "--state", "state.json", "--url", &self.url]);
        command.args(arguments).current_dir(self.folder.path());
        command
    }

    pub fn once(&self, arguments: &[&str]) -> Finished {
        Finished::of(self.command(&["--json", "--once", "--datadir", "."]).args(arguments))
    }

    pub fn follow(&self, arguments: &[&str]) -> Running {
        Running::start(self.command(&["--json", "--cookie", ".cookie"]).args(arguments))
    }
}

fn serve(mut stream: &TcpStream, node: &Mutex<Node>) -> io::Result<()> {
    let mut reader = BufReader::new(stream);
    loop {
        let lines = reader.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty());
        let headers: HashMap<_, _> = lines
            .filter_map(|line| {
                line.split_once(": ").map(|(key, value)| (key.to_lowercase(), value.to_owned()))
            })
            .collect();
        let Some(len) = headers.get("content-length") else { return Ok(()) };
        let mut body = vec![0; len.parse().unwrap()];
        reader.read_exact(&mut body)?;
        let request: Value = serde_json::from_slice(&body)?;
        let mut node = node.lock().unwrap();
        node.calls += 1;
        let method = request["method"].as_str().unwrap();
        if let Some((_, is_carried_out)) = node.hangs_at.filter(|&(call, _)| call == node.calls) {
            if is_carried_out {
                let _ = node.answer(method, &request["params"]);
            }
            continue;
        }
        let (status, answer) = if node.is_down {
            return Ok(());
        } else if node.is_busy {
            (500, "Work queue depth exceeded".into())
        } else if headers["authorization"] != format!("Basic {}", BASE64_STANDARD.encode(&node.login)) {
            (401, String::new())
        } else if let Some(digits) = node.block_digits.filter(|_| method == "getblock") {
            (200, format!(r#"{{"result":"{}"}}"#, "0".repeat(digits)))
        } else {
            match node.answer(method, &request["params"]) {
                Ok(result) => {
                    let text = json!({"result": result, "error": null}).to_string();
                    (200, text.replace("\"#(", "").replace(")#\"", ""))
                }
                Err((code, message)) => {
                    (500, json!({"result": null, "error": {"code": code, "message": message}}).to_string())
                }
            }
        };
        drop(node);
        stream.write_all(
            format!("HTTP/1.1 {status} X\r\nContent-Length: {}\r\n\r\n{answer}", answer.len()).as_bytes(),
        )?;
    }
}

/// An amount is a marked string until it is sent, since a JSON number here would be a float.
pub fn amount_json(satoshis: u64) -> Value {
    json!(format!("#({}.{:08})#", satoshis / 100_000_000, satoshis % 100_000_000))
}

fn output_json(output: &TxOut) -> Value {
    json!({"value": amount_json(output.value.to_sat()), "scriptPubKey": {"hex": output.script_pubkey.to_hex_string()}})
}

impl Node {
    /// Replaces the chain from the height of the first of `branch`.
    pub fn reorganise(&mut self, branch: &[Mined]) {
        self.stale.extend(self.chain.drain(branch[0].height as usize..));
        self.chain.extend_from_slice(branch);
    }

    pub fn count(&self, method: &str) -> usize {
        self.methods.iter().filter(|called| *called == method).count()
    }

    fn answer(&mut self, method: &str, parameters: &Value) -> Result<Value, Refusal> {
        self.methods.push(method.into());
        if let Some((_, code, message)) = self.failing.as_ref().filter(|failing| failing.0 == method) {
            return Err((*code, message.clone()));
        }
        if let Some(elements) = &mut self.elements {
            return elements.answer(method, parameters);
        }
        let not_found = || (-5, "not found".to_owned());
        let mined = || {
            let hash: BlockHash = parameters[0].as_str().unwrap().parse().unwrap();
            self.chain.iter().chain(&self.stale).find(|mined| mined.hash() == hash).ok_or_else(not_found)
        };
        let pooled =
            || self.mempool.iter().find(|tx| json!(tx.compute_txid()) == parameters[0]).ok_or_else(not_found);
        let hash_at = |height: u32| self.chain.get(height as usize).map(Mined::hash);
        Ok(match method {
            "getblockchaininfo" => {
                json!({
                    "chain": self.name.unwrap_or("regtest"),
                    "signet_challenge": self.signet_challenge,
                    "blocks": self.chain.len() - 1,
                    "initialblockdownload": self.is_catching_up,
                })
            }
            "getblockhash" => {
                json!(hash_at(parameters[0].as_u64().unwrap() as u32).ok_or((-8, "out of range".into()))?)
            }
            "getblockheader" => {
                let mined = mined()?;
                let is_active = hash_at(mined.height) == Some(mined.hash());
                json!({
                    "confirmations": if is_active { 1 } else { -1 },
                    "previousblockhash": mined.block.header.prev_blockhash,
                    "nextblockhash": hash_at(mined.height + 1).filter(|_| is_active),
                })
            }
            "getblock" if let Some(&reason) = self.withheld.get(&mined()?.hash()) => {
                return Err((-1, reason.into()));
            }
            "getblock" if parameters[1] == 0 && self.strips_witnesses => {
                json!(serialize_hex(&stripped(&mined()?.block)))
            }
            "getblock" if parameters[1] == 0 => json!(serialize_hex(&mined()?.block)),
            "getblock" => {
                let mined = mined()?;
                let has_undo = !self.without_undo.contains(&mined.hash());
                let input = |(input, spent): (&TxIn, &TxOut)| {
                    let OutPoint { txid, vout } = input.previous_output;
                    json!({"txid": txid, "vout": vout, "prevout": has_undo.then(|| output_json(spent))})
                };
                let spenders = mined.block.txdata[1..].iter().zip(&mined.spent);
                let spenders = spenders.map(
                    |(tx, spent)| json!({"vin": Value::from_iter(tx.input.iter().zip(spent).map(input))}),
                );
                json!({"tx": Value::from_iter([json!({"vin": [{"coinbase": "00"}]})].into_iter().chain(spenders))})
            }
            "invalidateblock" if self.is_interrupted => Value::Null,
            "invalidateblock" => {
                let (hash, height) = mined().map(|mined| (mined.hash(), mined.height))?;
                self.invalidated.push(hash);
                self.stale.extend(self.chain.drain(height as usize..));
                Value::Null
            }
            "getrawmempool" => self.mempool.iter().map(|tx| json!(tx.compute_txid())).collect(),
            "getmempoolentry" => json!({"wtxid": pooled()?.compute_wtxid()}),
            "getrawtransaction" if self.strips_witnesses => {
                json!(serialize_hex(&without_witnesses(pooled()?)))
            }
            "getrawtransaction" => json!(serialize_hex(pooled()?)),
            "gettxout" if parameters[2] != false => Value::Null,
            "gettxout" => {
                let point = format!("{}:{}", parameters[0].as_str().unwrap(), parameters[1]).parse().unwrap();
                self.unspent.get(&point).map_or(Value::Null, output_json)
            }
            _ => return Err((-32601, "no such method".into())),
        })
    }
}
