//! The command against a real Bitcoin Core.

use std::fs;

use base64::prelude::{BASE64_STANDARD, Engine};
use bitcoin::consensus::encode::{serialize, serialize_hex};
use bitcoin::{Amount, OutPoint, Script, ScriptBuf, Transaction};
use serde_json::{Value, json};
use simval_testkit::{Case, Input};

use crate::support::bitcoind::Bitcoind;
use crate::support::chain::{forged, forgery_in, lock, spend_of};
use crate::support::psbt;
use crate::support::run::{Finished, Running, replay, verify, wait_until};

const SEED: u64 = 1;
/// A witness script that anyone can satisfy.
const OP_TRUE: [u8; 1] = [0x51];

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
#[ignore = "needs bitcoind: run assurance/live-test"]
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
    node.start(&[]);
    node.block(&[spend(6)], true);
    assert_eq!(follower.expect("block 114")["spends"], 1);
    follower.await_complaint("the node is back");

    // The follower is killed once it has recorded that block, and a forgery is buried while it is away.
    let (state, tip) = (node.folder.path().join("simval/follow-regtest.json"), node.tip());
    wait_until(|| fs::read_to_string(&state).unwrap().contains(tip.as_str().unwrap()));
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
    node.start(&[]);
    node.call("pruneblockchain", json!([400]));
    replay(&node.blocks_folder(), &[]).ended(2, "blk00000.dat is missing");
    let rest = replay(node.folder.path(), &["--from", "600"]).ended(0, "replaying");
    assert_eq!(rest.lines(), replayed[599..]);
    let pruned = Finished::of(node.follower(&enforcing).arg("--once")).ended(2, "starting at height 111");
    assert_eq!(pruned.events()[0], "unavailable 111");
    assert_eq!(node.tip(), replayed[717]["hash"]);
}

#[test]
#[ignore = "needs bitcoind: run assurance/live-test"]
fn live_folder_is_replayed_after_a_reindex() {
    let mut node = Bitcoind::new();
    let coin = node.mine(1, &lock(SEED)).remove(0);
    node.mine(100, &anyone());
    // A longer branch takes over from a connected block, whose undo record the reindex may leave out.
    let first = spend_of(&coin, SEED);
    let rival = node.block(std::slice::from_ref(&first), false);
    node.block(&[first.clone(), spend_of(&first.transaction, SEED)], true);
    node.call("submitblock", json!([rival["hex"]]));
    node.call("preciousblock", json!([rival["hash"]]));
    let tip = node.block(&[], true)["hash"].clone();
    let before = replay(&node.blocks_folder(), &[]).ended(0, "1 Simplicity spend,").lines();

    node.stop();
    node.start(&["-reindex", "-prune=0"]);
    wait_until(|| node.tip() == tip);
    node.stop();
    assert_eq!(replay(&node.blocks_folder(), &[]).ended(0, "which no block needs").lines(), before);
}

#[test]
#[ignore = "needs bitcoind: run assurance/live-test"]
fn live_json_and_psbts_are_read() {
    let node = Bitcoind::new();
    let coins = node.mine(2, &lock(SEED));
    let ordinary = node.mine(101, &anyone());
    let cases = [spend_of(&coins[0], SEED), forged(spend_of(&coins[1], SEED))];
    let answer = |method, parameters| node.post(method, parameters).unwrap();
    let expected =
        verify(&["--json"], format!("{}\n{}", cases[0].record(), cases[1].record())).ended(1, "").lines();
    assert_eq!(expected[0]["inputs"][0]["result"], "OK");

    // The node makes the PSBT, adds the spent output, and writes it out again once it has the witness.
    let mut unsigned = cases[0].transaction.clone();
    let witness = std::mem::take(&mut unsigned.input[0].witness);
    for version in [0, 2] {
        let made = node
            .call("converttopsbt", json!({"hexstring": serialize_hex(&unsigned), "psbt_version": version}));
        let updated = node.call("utxoupdatepsbt", json!([made]));
        verify(&[], updated.to_string()).ended(2, "is not final");
        let spent = const_hex::encode(psbt::field(0x01, serialize(&cases[0].spent[0])));
        let finalised = const_hex::encode(BASE64_STANDARD.decode(updated.as_str().unwrap()).unwrap())
            .replace(&spent, &(spent.clone() + &const_hex::encode(psbt::field(0x08, serialize(&witness)))));
        let finalised = BASE64_STANDARD.encode(const_hex::decode(finalised).unwrap());
        assert_eq!(
            verify(&["--json"], answer("combinepsbt", json!([[finalised]]))).ended(0, "").lines(),
            expected[..1]
        );
    }

    // As sent, and as `bitcoin-cli` prints it: bare, and indented.
    let hash = node.block(&cases, true)["hash"].clone();
    let forms = |method, parameters: Value| {
        [answer(method, parameters.clone()), format!("{:#}\n", node.call(method, parameters))]
    };
    for text in forms("getblock", json!([hash, 3])) {
        let lines = verify(&["--json"], text).ended(1, "").lines();
        assert_eq!(
            (&lines[0]["inputs"], &lines[1..]),
            (&json!([{"result": "NOT_SIMPLICITY"}]), &expected[..])
        );
    }
    for text in forms("getrawtransaction", json!([expected[0]["txid"], 2, hash])) {
        assert_eq!(verify(&["--json"], text).ended(0, "").lines(), expected[..1]);
    }

    for verbosity in 0..3 {
        verify(&[], answer("getblock", json!([hash, verbosity]))).ended(2, "`getblock HASH 3`");
    }
    for verbosity in 0..2 {
        let text = answer("getrawtransaction", json!([expected[0]["txid"], verbosity, hash]));
        verify(&[], text).ended(2, "`getrawtransaction TXID 2`");
    }
    let pooled = node.call("sendrawtransaction", json!([serialize_hex(&ordinary_spend(&ordinary[0]))]));
    verify(&[], answer("getrawtransaction", json!([pooled, 2]))).ended(2, "unconfirmed");
    let refusal = node.post("getrawtransaction", json!([expected[0]["txid"], 2])).unwrap_err();
    verify(&[], refusal.to_string()).ended(2, "the node answered with an error");
}
