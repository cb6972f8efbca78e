//! A patched node with coins to spend, and blocks that it would not make itself.

use std::fs;
use std::ops::{Deref, DerefMut};

use bitcoin::block::Header;
use bitcoin::consensus::encode::{deserialize_hex, serialize_hex};
use bitcoin::secp256k1::Secp256k1;
use bitcoin::taproot::{LeafVersion, TaprootBuilder};
use bitcoin::{Amount, Block, OutPoint, ScriptBuf, Transaction, TxOut, XOnlyPublicKey};
use serde_json::{Value, json};
use simval_testkit::{Case, Input, Program, regtest};

use crate::support::bitcoind::Bitcoind;
use crate::support::chain::{lock, spend_of};

pub const SEED: u64 = 1;
/// The height of the first block after [`Patched::new`].
pub const NEXT: u32 = 111;

pub const BY_CORE: &str = "-simplicityhandover=0";
pub const HANDED_OVER: &str = "-simplicityhandover=1";
/// Who checks the taproot commitments of a block.
pub const MODES: [&str; 2] = [BY_CORE, HANDED_OVER];

pub const FORGED: &str = "simplicity-invalid (EXEC_JET)";
/// What Core says to any unknown leaf, with or without the patch.
pub const UNKNOWN_LEAF: &str =
    "mempool-script-verify-flag-failed (Taproot version reserved for soft-fork upgrades)";

pub struct Patched {
    node: Bitcoind,
    arguments: Vec<String>,
    coins: Vec<Transaction>,
}

impl Deref for Patched {
    type Target = Bitcoind;

    fn deref(&self) -> &Bitcoind {
        &self.node
    }
}

impl DerefMut for Patched {
    fn deref_mut(&mut self) -> &mut Bitcoind {
        &mut self.node
    }
}

impl Patched {
    pub fn new(activation: u32, arguments: &[&str]) -> Self {
        let activation = format!("-testactivationheight=simplicity@{activation}");
        let arguments = [&[activation.as_str()], arguments].concat();
        let node = Bitcoind::with(&arguments);
        let coins = node.mine(10, &lock(SEED));
        node.call("generatetodescriptor", json!([100, "raw(51)"]));
        Self { node, arguments: arguments.into_iter().map(String::from).collect(), coins }
    }

    /// Starts it with its first arguments, and these.
    pub fn start_again(&mut self, more: &[&str]) {
        self.node
            .start(&Vec::from_iter(self.arguments.iter().map(String::as_str).chain(more.iter().copied())));
    }

    /// A valid spend of one of ten coins.
    pub fn spend(&self, coin: usize) -> Case {
        spend_of(&self.coins[coin], SEED)
    }

    /// A transaction that turns one of the coins into a coin for each input, and one that spends those through them.
    pub fn spend_through(&self, coin: usize, inputs: &[Input]) -> [Case; 2] {
        let (mut funding, value) = (self.spend(coin), Amount::from_sat(100_000));
        let outputs = inputs.iter().map(|input| TxOut { value, ..input.spent.clone() });
        funding.transaction.output[0].value -= value * inputs.len() as u64;
        funding.transaction.output.extend(outputs);
        funding.sign([(0, SEED)]);
        let (txid, outputs) = (funding.transaction.compute_txid(), &funding.transaction.output);
        let spend = Case::new(inputs.iter().zip(1..).map(|(input, vout)| Input {
            stack: input.stack.clone(),
            spent: outputs[vout as usize].clone(),
            outpoint: OutPoint::new(txid, vout),
        }));
        [funding, spend]
    }

    pub fn height(&self) -> u32 {
        self.call("getblockcount", json!([])).as_u64().unwrap() as u32
    }

    /// A block on the tip, which the node has not seen.
    pub fn next_block(&self, cases: &[Case]) -> Block {
        let tip = self.call("getblockheader", json!([self.tip(), false]));
        block_on(&deserialize_hex(tip.as_str().unwrap()).unwrap(), self.height() + 1, cases)
    }

    /// Null if the block was connected, and otherwise the reason.
    pub fn submit(&self, block: &Block) -> Value {
        self.call("submitblock", json!([serialize_hex(block)]))
    }

    #[track_caller]
    pub fn connect(&self, cases: &[Case]) -> Block {
        let block = self.next_block(cases);
        assert_eq!((self.submit(&block), self.tip()), (Value::Null, json!(block.block_hash())));
        block
    }

    pub fn propose(&self, block: &Block) -> Value {
        self.call("getblocktemplate", proposal(block))
    }

    /// What `testmempoolaccept` says of the last of these: null, or the reason for refusing it.
    pub fn try_out(&self, cases: &[Case]) -> Value {
        let answer = self.call("testmempoolaccept", json!([hex_of(cases)]))[cases.len() - 1].take();
        assert!(answer["allowed"] == true || answer["reject-reason"].is_string(), "{answer}");
        answer["reject-reason"].clone()
    }

    /// The node's complaint, if it has one.
    pub fn send(&self, case: &Case) -> Result<(), String> {
        let answer = self.post("sendrawtransaction", json!([serialize_hex(&case.transaction)]));
        answer.map(drop).map_err(|error| error.to_string())
    }

    #[track_caller]
    pub fn assert_mempool(&self, cases: &[Case]) {
        let mut held: Vec<String> = serde_json::from_value(self.call("getrawmempool", json!([]))).unwrap();
        let mut expected =
            Vec::from_iter(cases.iter().map(|case| case.transaction.compute_txid().to_string()));
        held.sort();
        expected.sort();
        assert_eq!(held, expected);
    }

    pub fn log(&self) -> String {
        fs::read_to_string(self.folder.path().join("regtest/debug.log")).unwrap()
    }
}

pub fn block_on(parent: &Header, height: u32, cases: &[Case]) -> Block {
    let payout = TxOut { value: Amount::ZERO, script_pubkey: lock(SEED) };
    regtest::child(parent, height, payout, cases.iter().map(|case| case.transaction.clone()))
}

pub fn proposal(block: &Block) -> Value {
    json!([{"mode": "proposal", "rules": ["segwit"], "data": serialize_hex(block)}])
}

pub fn hex_of(cases: &[Case]) -> Vec<String> {
    cases.iter().map(|case| serialize_hex(&case.transaction)).collect()
}

/// A spend of the program that always succeeds.
pub fn unit() -> Input {
    Input::new(&Program { code: vec![0x24], witness: vec![] }, 0)
}

/// A spend of a `0xbe` leaf whose script has 33 bytes, which is no Simplicity spend.
pub fn long_leaf() -> Input {
    let (secp, mut input) = (Secp256k1::new(), unit());
    let leaf = (ScriptBuf::from(vec![7; 33]), LeafVersion::from_consensus(0xbe).unwrap());
    let key = XOnlyPublicKey::from_slice(&input.stack[3][1..33]).unwrap();
    let tree = TaprootBuilder::new().add_leaf_with_ver(0, leaf.0.clone(), leaf.1).unwrap();
    let tree = tree.finalize(&secp, key).unwrap();
    input.spent.script_pubkey = ScriptBuf::new_p2tr_tweaked(tree.output_key());
    input.stack[3] = tree.control_block(&leaf).unwrap().serialize();
    input.stack[2] = leaf.0.into_bytes();
    input
}
