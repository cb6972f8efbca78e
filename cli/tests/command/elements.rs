//! `simval replay` and `simval follow` on an Elements chain.

use std::fs;
use std::path::PathBuf;

use bitcoin::consensus::serialize;
use serde_json::{Value, json};
use simval_testkit::liquid::{Case, Header, Input};

use crate::support::chain::chain;
use crate::support::elements::{Elements, forged, funded, stripped};
use crate::support::mock::Mock;
use crate::support::run::replay;
use crate::support::store::Store;

const ELEMENTS: [&str; 2] = ["--network", "elements"];

fn with<'a>(arguments: &[&'a str]) -> Vec<&'a str> {
    [&ELEMENTS, arguments].concat()
}

/// Two blocks in each file.
fn store(node: &Elements) -> Store {
    let mut store = Store::default();
    node.chain.iter().for_each(|signed| store.signed(signed.height / 2, signed));
    store
}

fn events(lines: &[Value]) -> Vec<Value> {
    let mut lines = lines.to_vec();
    lines.iter_mut().for_each(|line| line["event"] = json!("block"));
    lines
}

#[test]
#[ignore = "needs the shared vectors"]
fn shared_elements_folder_gives_its_expected_lines() {
    let regtest = PathBuf::from(std::env::var_os("SIMVAL_SHARED").unwrap()).join("vectors/liquid/regtest");
    let finished = replay(&regtest.join("blocks"), &ELEMENTS).ended(1, "42 blocks");
    assert_eq!(finished.stdout, fs::read_to_string(regtest.join("expected.jsonl")).unwrap());
    replay(&regtest.join("blocks"), &with(&["--from", "12"])).ended(0, "31 blocks");
}

#[test]
fn a_folder_is_replayed_under_every_header_with_or_without_key() {
    let mut node = Elements::example();
    // The signatures of a header are not hashed, and can make it longer than what is read at first.
    node.chain[1].block.bytes.splice(78..80, serialize(&vec![7u8; 5000]));
    for (has_key, zeros) in [(true, 5000), (false, 0)] {
        let folder = store(&node).write_as(has_key, zeros);
        assert_eq!(
            replay(folder.path(), &ELEMENTS).ended(1, "6 Simplicity spends").lines(),
            node.example_lines()
        );
        let part = replay(folder.path(), &with(&["--from", "2", "--to", "3"]));
        assert_eq!(part.ended(0, "").lines(), node.example_lines()[1..3]);
    }
}

#[test]
fn the_longest_connected_branch_wins_and_siblings_are_told_apart() {
    let mut node = Elements::example();
    let mut rival = node.clone();
    rival.chain.truncate(2);
    let (parent, [input]) = funded(103, [Input::pay_to_key(8).blinded(8)]);
    rival.add(Header::Compact, vec![parent, rival.spend([(input, 8)])]);
    let (parent, [input]) = funded(104, [Input::pay_to_key(9).blinded(9)]);
    node.chain.truncate(2);
    node.add(Header::Compact, vec![parent, node.spend([(input, 9)])]);
    node.add(Header::Compact, Vec::new());
    let mut store = store(&rival);
    node.chain[2..].iter().for_each(|signed| store.signed(1, signed));
    let lines = replay(store.write().path(), &with(&["--from", "2"])).ended(0, "1 Simplicity spend,").lines();
    assert_eq!(lines[0]["hash"], json!(node.chain[2].block.hash));
}

#[test]
fn damage_is_never_taken_for_a_forgery() {
    let node = Elements::example();
    let (store, block) = (store(&node), &node.chain[2]);
    let find =
        |part: &[u8]| 8 + block.block.bytes.windows(part.len()).position(|bytes| bytes == part).unwrap();
    let inputs = &block.cases[0].transaction.inputs;
    for (position, cause) in [
        (find(&inputs[1].stack[0]), "witnesses do not match"),
        (find(&inputs[0].pegin_witness[2]), "witnesses do not match"),
        (find(&inputs[1].issuance_proofs[1]), "witnesses do not match"),
        (find(&inputs[1].txid), "Merkle root"),
        // The time, and the kind of the federation's parameters.
        (8 + 68, "its parent"),
        (8 + 76, "header is damaged"),
    ] {
        let damaged = store.edited("blk00001.dat", |file| file[position] ^= 0x10).write();
        let lines = replay(damaged.path(), &with(&["--from", "2"])).ended(2, cause).lines();
        assert!(lines.iter().all(|line| line["invalid"] == json!([])), "{cause}");
    }
}

#[test]
fn a_pruned_folder_needs_the_genesis_hash() {
    let node = Elements::example();
    let (folder, genesis) =
        (store(&node).without(&["blk00000.dat", "rev00000.dat"]).write(), node.genesis().to_string());
    replay(folder.path(), &with(&["--from", "2"])).ended(2, "give --genesis");
    replay(folder.path(), &["--from", "2", "--network", "liquid"]).ended(2, "another chain");
    let finished = replay(folder.path(), &with(&["--from", "2", "--genesis", &genesis]));
    assert_eq!(finished.ended(1, "").lines(), node.example_lines()[1..]);
}

#[test]
fn the_other_chain_gets_one_message_that_names_the_option() {
    let node = Elements::example();
    let folders = [store(&node).write(), Store::of(&chain(1)).write()];
    let mocks = [Mock::elements(node), Mock::start(&chain(1))];
    let other_genesis = "ab".repeat(32);
    for (which, arguments, advice) in [
        (0, vec![], "give --network elements"),
        (0, vec!["--network", "liquid"], "give --network elements"),
        (0, with(&["--genesis", &other_genesis]), "with no --genesis"),
        (1, with(&[]), "give --network regtest"),
        (1, vec!["--network", "signet"], "give --network regtest"),
    ] {
        for finished in [replay(folders[which].path(), &arguments), mocks[which].once(&arguments)] {
            let finished = finished.ended(2, advice);
            assert_eq!(
                (finished.stderr.lines().count(), &finished.stdout[..]),
                (1, ""),
                "{}",
                finished.stderr
            );
        }
    }
    let data = mocks[0].folder.path();
    fs::create_dir(data.join("liquidv1")).unwrap();
    fs::rename(data.join(".cookie"), data.join("liquidv1/.cookie")).unwrap();
    mocks[0].once(&[]).ended(2, "give --network liquid");
}

#[test]
fn follow_fetches_parents_without_an_index_and_starts_where_the_node_activates() {
    let node = Elements::example();
    let (lines, mock) = (events(&node.example_lines()), Mock::elements(node));
    assert_eq!(mock.once(&with(&["--from", "1"])).ended(1, "active from height 2").lines(), lines[1..]);
    let enforced = mock.once(&with(&["--enforce"])).ended(1, "");
    assert_eq!(enforced.events(), ["block 2", "block 3", "block 4", "invalidated 4"]);
    // The operator's word counts for more than the node's.
    let earlier = mock.once(&with(&["--enforce", "--activation-height", "1"])).ended(1, "");
    assert_eq!(earlier.events(), ["block 1", "invalidated 1"]);
}

#[test]
fn follow_judges_nothing_until_the_node_activates() {
    let node = Elements { active_from: 4, ..Elements::example() };
    let mock = Mock::elements(Elements { chain: node.chain[..2].to_vec(), ..node.clone() });
    assert!(mock.once(&with(&["--from", "1"])).ended(0, "is not active").stdout.is_empty());
    let follower = mock.follow(&ELEMENTS);
    follower.await_complaint("is not active");
    mock.node().elements = Some(node.clone());
    assert_eq!([follower.line(), follower.line()], events(&node.example_lines())[3..]);
}

#[test]
fn a_parent_that_the_node_lacks_leaves_a_spend_undecided() {
    let mock = Mock::elements(Elements { first_kept: 2, ..Elements::example() });
    let lines = mock.once(&with(&["--enforce"])).ended(2, "3 undecided blocks").lines();
    assert_eq!(
        Vec::from_iter(lines.iter().map(|line| line["undecided"].as_array().map_or(0, Vec::len))),
        [2, 1, 1, 0]
    );
    mock.node().elements = Some(Elements::example());
    assert_eq!(
        mock.once(&with(&["--enforce"])).ended(1, "").events()[..4],
        ["block 2", "block 3", "block 4", "invalidated 4"]
    );
}

#[test]
fn a_block_without_its_witnesses_is_undecided_under_every_header() {
    let node = Elements::example();
    let mock = Mock::elements(Elements { chain: node.chain.iter().map(stripped).collect(), ..node.clone() });
    let enforce = with(&["--enforce", "--activation-height", "1"]);
    let lines = mock.once(&enforce).ended(2, "5 undecided blocks").lines();
    assert!(lines.iter().all(|line| line["reason"].as_str().unwrap().contains("without its witnesses")));
    mock.node().elements = Some(node);
    assert_eq!(mock.once(&enforce).ended(1, "").events()[..2], ["block 1", "invalidated 1"]);
}

#[test]
fn follow_refuses_the_state_of_another_elements_chain() {
    let (node, mut other) = (Elements::example(), Elements { chain: Vec::new(), ..Elements::example() });
    other.add(Header::Full, Vec::new());
    let mock = Mock::elements(node);
    mock.once(&ELEMENTS).ended(0, "starting at height 5");
    mock.node().elements = Some(other);
    mock.once(&ELEMENTS).ended(2, "belongs to the chain that starts with");
}

#[test]
fn mempool_spends_take_their_outputs_from_the_chain_a_parent_or_a_pegin() {
    let (mut node, key) = (Elements::example(), Input::pay_to_key);
    let (confirmed, [explicit, blinded]) = funded(103, [key(11), key(12).blinded(12)]);
    let (unconfirmed, [child]) = funded(104, [key(13).blinded(13)]);
    node.add(Header::Compact, vec![confirmed]);
    let (valid, forgery) = (
        node.spend([(explicit, 11), (blinded, 12), (child, 13)]),
        forged(node.spend([(key(14).pegin(), 14)])),
    );
    let line = |case: &Case, spends: u32| json!({"event": "transaction", "txid": case.transaction.txid(), "spends": spends, "invalid": []});
    let mut expected = [line(&unconfirmed, 0), line(&valid, 3), line(&forgery, 1)];
    expected[2]["invalid"] = json!([{"txid": forgery.transaction.txid(), "input": 0, "result": "EXEC_JET"}]);
    node.mempool = vec![unconfirmed, valid, forgery];
    assert_eq!(Mock::elements(node).once(&with(&["--mempool"])).ended(1, "").lines()[1..], expected);
}
