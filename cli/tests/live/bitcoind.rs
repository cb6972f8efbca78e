//! Both commands against a real Bitcoin Core: on regtest, on loopback, with peer networking off.

use std::net::TcpListener;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use bitcoin::consensus::encode::{deserialize_hex, serialize_hex};
use bitcoin::{Amount, Block, OutPoint, Script, ScriptBuf, Transaction};
use serde_json::{Value, json};
use simval_node::rpc::{Client, Credentials};
use simval_testkit::{Case, Input};
use tempfile::TempDir;

use crate::chain::{forged, forgery_in, lock, spend_of};
use crate::command::{Finished, PATIENCE, Running, replay, simval};

const SEED: u64 = 1;
/// A witness script that anyone can satisfy.
const OP_TRUE: [u8; 1] = [0x51];

struct Bitcoind {
    process: Option<Child>,
    folder: TempDir,
    port: u16,
    client: Client,
}

impl Bitcoind {
    fn new() -> Self {
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let folder = TempDir::new().unwrap();
        let cookie = Credentials::Cookie(folder.path().join("regtest/.cookie"));
        let client = Client::new(&format!("http://127.0.0.1:{port}"), cookie).unwrap();
        let mut node = Self { process: None, folder, port, client };
        node.start();
        node
    }

    fn start(&mut self) {
        let mut command =
            Command::new(std::env::var_os("SIMVAL_BITCOIND").expect("scripts/live-test sets it"));
        command.args(["-regtest", "-networkactive=0", "-listen=0", "-connect=0", "-dnsseed=0"]);
        command.args(["-rpcbind=127.0.0.1", "-rpcallowip=127.0.0.1", &format!("-rpcport={}", self.port)]);
        // Small block files, pruned only on request.
        command.args(["-fastprune", "-prune=1", "-checkblockindex=0"]);
        command.arg(format!("-datadir={}", self.folder.path().display()));
        let process = self.process.insert(command.stdout(Stdio::null()).spawn().unwrap());
        let started = Instant::now();
        while let Err(error) = self.client.call::<Value>("getblockcount", json!([])) {
            assert!(process.try_wait().unwrap().is_none() && started.elapsed() < PATIENCE, "{error}");
            thread::sleep(Duration::from_millis(100));
        }
    }

    fn stop(&mut self) {
        self.call("stop", json!([]));
        assert!(self.process.take().unwrap().wait().unwrap().success());
    }

    #[track_caller]
    fn call(&self, method: &'static str, parameters: Value) -> Value {
        self.client.call(method, parameters).unwrap()
    }

    fn tip(&self) -> Value {
        self.call("getbestblockhash", json!([]))
    }

    /// Mines blocks that pay to `script`, and gives their coinbases.
    fn mine(&self, count: u32, script: &Script) -> Vec<Transaction> {
        let hashes = self.call("generatetodescriptor", json!([count, format!("raw({script:x})")]));
        let block = |hash| {
            deserialize_hex::<Block>(self.call("getblock", json!([hash, 0])).as_str().unwrap()).unwrap()
        };
        hashes.as_array().unwrap().iter().map(|hash| block(hash).txdata.remove(0)).collect()
    }

    /// Makes a block of these transactions on the tip, and gives its hash and, unless it is submitted, its hex.
    fn block(&self, cases: &[Case], submit: bool) -> Value {
        let transactions: Vec<_> = cases.iter().map(|case| serialize_hex(&case.transaction)).collect();
        self.call("generateblock", json!(["raw(51)", transactions, submit]))
    }

    fn blocks_folder(&self) -> PathBuf {
        self.folder.path().join("regtest/blocks")
    }

    fn follower(&self, arguments: &[&str]) -> Command {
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

fn anyone() -> ScriptBuf {
    Script::from_bytes(&OP_TRUE).to_p2wsh()
}

fn ordinary_input(parent: &Transaction) -> Input {
    let outpoint = OutPoint::new(parent.compute_txid(), 0);
    Input { stack: vec![OP_TRUE.to_vec()], spent: parent.output[0].clone(), outpoint }
}

fn ordinary_spend(parent: &Transaction) -> Transaction {
    let mut transaction = Case::new([ordinary_input(parent)]).transaction;
    transaction.output[0].value = parent.output[0].value - Amount::from_sat(1001);
    transaction
}

#[test]
#[ignore = "needs bitcoind: run scripts/live-test"]
fn live_node_is_followed_and_replayed() {
    let mut node = Bitcoind::new();
    let coins = node.mine(10, &lock(SEED));
    let ordinary = node.mine(100, &anyone());
    let spend = |coin: usize| spend_of(&coins[coin], SEED);
    let enforcing = ["--enforce", "--activation-height", "111"];
    let follower = Running::start(&mut node.follower(&enforcing));

    // A block of valid spends is kept. One spends an output of the same block, and one has an ordinary input too.
    let simplicity = Input { stack: Input::pay_to_key(SEED).stack, ..ordinary_input(&coins[1]) };
    let mut mixed = Case::new([ordinary_input(&ordinary[0]), simplicity]);
    mixed.sign([(1, SEED)]);
    let kept = node.block(&[spend(0), spend_of(&spend(0).transaction, SEED), mixed], true)["hash"].clone();
    assert_eq!(
        follower.line(),
        json!({"event": "block", "height": 111, "hash": kept, "spends": 3, "invalid": []})
    );

    // The node accepts a forgery, and drops it at the follower's word.
    let forgery = forged(spend(2));
    let dropped = node.block(&[spend(3), forgery.clone()], true)["hash"].clone();
    assert_eq!(follower.expect("block 112")["invalid"], forgery_in(&forgery));
    assert_eq!(follower.expect("invalidated 112")["hash"], dropped);
    assert_eq!(node.tip(), kept);

    // A longer branch takes over from a block that was already checked.
    let rival = node.block(&[spend(2), spend(3), spend(4)], false);
    let overtaken = node.block(&[spend(5)], true)["hash"].clone();
    assert_eq!(follower.expect("block 112")["hash"], overtaken);
    node.call("submitblock", json!([rival["hex"]]));
    node.call("preciousblock", json!([rival["hash"]]));
    node.block(&[spend(5)], true);
    assert_eq!(follower.expect("disconnected 112")["hash"], overtaken);
    assert_eq!(follower.expect("block 112")["hash"], rival["hash"]);
    assert_eq!(follower.expect("block 113")["spends"], 1);

    // The node restarts, with a new cookie.
    node.stop();
    follower.await_complaint("waiting");
    node.start();
    node.block(&[spend(6)], true);
    assert_eq!(follower.expect("block 114")["spends"], 1);
    follower.await_complaint("the node is back");

    // The follower is killed once it has recorded that block, and a forgery is buried while it is away.
    let (state, started) = (node.folder.path().join("simval/follow-regtest.json"), Instant::now());
    while !std::fs::read_to_string(&state).unwrap().contains(node.tip().as_str().unwrap()) {
        assert!(started.elapsed() < PATIENCE);
        thread::sleep(Duration::from_millis(10));
    }
    drop(follower);
    let last_good = node.block(&[spend(7)], true)["hash"].clone();
    let forgery = forged(spend(8));
    node.block(std::slice::from_ref(&forgery), true);
    node.block(&[], true);
    let caught_up = Finished::of(node.follower(&enforcing).arg("--once")).ended(1, "resuming at height 115");
    assert_eq!(caught_up.events(), ["block 115", "block 116", "invalidated 116"]);
    assert_eq!(node.tip(), last_good);

    // The files do not record `invalidateblock`, so replay finds the forgery until the node's chain has more work.
    let replayed = replay(&node.blocks_folder(), &[]).ended(1, "117 blocks").lines();
    assert_eq!(replayed[115]["invalid"], forgery_in(&forgery));
    node.mine(3, &anyone());

    // Ordinary transactions in the mempool: one on a confirmed output, and one on that unconfirmed parent.
    let follower = Running::start(&mut node.follower(&["--mempool"]));
    for height in 116..=118 {
        follower.expect(&format!("block {height}"));
    }
    let parent = ordinary_spend(&ordinary[1]);
    for transaction in [parent.clone(), ordinary_spend(&parent)] {
        let txid = node.call("sendrawtransaction", json!([serialize_hex(&transaction)]));
        assert_eq!(
            follower.line(),
            json!({"event": "transaction", "txid": txid, "spends": 0, "invalid": []})
        );
    }
    drop(follower);

    // Replay gives the node's chain, over several files, whether the node runs or not.
    node.mine(600, &anyone());
    let replayed =
        replay(&node.blocks_folder(), &[]).ended(0, "9 Simplicity spends, 0 invalid, 0 undecided").lines();
    assert_eq!(replayed.len(), 718);
    for line in &replayed {
        assert_eq!(line["hash"], node.call("getblockhash", json!([line["height"]])));
    }
    assert!(node.blocks_folder().join("blk00001.dat").exists());
    node.stop();
    assert_eq!(replay(&node.blocks_folder(), &[]).ended(0, "").lines(), replayed);

    // What the node has pruned is undecided.
    node.start();
    node.call("pruneblockchain", json!([400]));
    replay(&node.blocks_folder(), &[]).ended(2, "blk00000.dat is missing");
    let pruned = Finished::of(node.follower(&enforcing).arg("--once")).ended(2, "starting at height 111");
    assert_eq!(pruned.events()[0], "unavailable 111");
    assert_eq!(node.tip(), replayed[717]["hash"]);
}
