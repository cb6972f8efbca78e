//! `simval follow` against the mock node.

use std::fs;

use bitcoin::Amount;
use serde_json::json;
use simval_testkit::{Case, Input};

use crate::support::chain::{Mined, chain, forged, forgery_in, spend_of, tainted, valid};
use crate::support::mock::{ENFORCE, Mock};
use crate::support::run::{Finished, simval, wait_until, with_closed_pipe};

#[test]
fn it_starts_at_the_tip_and_resumes_where_it_stopped() {
    let chain = chain(5);
    let mock = Mock::start(&chain[..3]);
    let mut expected = chain[2].line();
    expected["event"] = json!("block");
    assert_eq!(mock.once(&[]).ended(0, "starting at height 2").lines(), [expected]);
    assert!(mock.once(&[]).ended(0, "").stdout.is_empty());
    mock.node().chain = chain;
    assert_eq!(
        mock.once(&["--from", "5"]).ended(0, "resuming at height 3").events(),
        ["block 3", "block 4", "block 5"]
    );
}

#[test]
fn it_reports_by_default_and_enforces_on_request() {
    let (chain, forgery) = tainted();
    let mock = Mock::start(&chain);
    assert_eq!(mock.once(&["--from", "1"]).ended(1, "").lines()[1]["invalid"], forgery_in(&forgery));
    mock.once(&["--enforce"]).ended(2, "--activation-height");
    assert_eq!(mock.once(&["--enforce", "--activation-height", "3"]).ended(0, "").events(), ["block 3"]);
    assert!(mock.node().invalidated.is_empty());

    assert_eq!(mock.once(&ENFORCE).ended(1, "").events(), ["block 1", "block 2", "invalidated 2"]);
    assert_eq!(mock.node().invalidated, [chain[2].hash()]);
    // The node takes the block back, and refuses to drop it the first time.
    mock.node().chain = chain.clone();
    mock.node().failing = Some(("invalidateblock", -20, "database".into()));
    assert_eq!(mock.once(&ENFORCE).ended(2, "invalidateblock").events(), ["block 2"]);
    mock.node().failing = None;
    assert_eq!(mock.once(&ENFORCE).events(), ["block 2", "invalidated 2"]);
}

#[test]
fn a_drop_is_reported_only_once_it_has_happened() {
    let mock = Mock::start(&tainted().0);
    mock.node().is_interrupted = true;
    assert_eq!(mock.once(&ENFORCE).ended(2, "keeps block").events(), ["block 1", "block 2"]);
    let follower = mock.follow(&ENFORCE);
    follower.await_complaint("waiting");
    mock.node().is_interrupted = false;
    while follower.line()["event"] != "invalidated" {}
    assert_eq!(mock.node().chain.len(), 2);
}

#[test]
fn it_never_enforces_what_it_could_not_decide() {
    let (mut chain, _) = tainted();
    let mock = Mock::start(&chain);
    mock.node().without_undo.insert(chain[2].hash());
    let lines = mock.once(&ENFORCE).ended(2, "").lines();
    assert_eq!((lines.len(), lines[1]["undecided"].as_array().unwrap().len()), (3, 2));
    assert!(mock.node().invalidated.is_empty());

    let mock = Mock::start(&chain[..3]);
    mock.node().failing = Some(("getblock", -1, "Block not available (pruned data)".into()));
    assert_eq!(mock.once(&ENFORCE).ended(2, "").events(), ["unavailable 1", "unavailable 2"]);
    assert!(mock.node().invalidated.is_empty());

    // A witness that was damaged on the way is no forgery.
    chain[1].block.txdata[1] = forged(valid(0)).transaction;
    let mock = Mock::start(&chain);
    mock.once(&ENFORCE).ended(2, "witness commitment");
    assert!(mock.node().invalidated.is_empty());
}

#[test]
fn it_follows_reorganisations_even_below_its_start_or_of_forgotten_blocks() {
    let chain = chain(3);
    let mock = Mock::start(&chain);
    let follower = mock.follow(&[]);
    follower.expect("block 3");
    let fork = chain[0].child(1, &[valid(8)]);
    let branch = [fork.clone(), fork.child(1, &[valid(9)])];
    mock.node().reorganise(&branch);
    follower.expect("disconnected 3");
    assert_eq!(follower.expect("block 1")["hash"], json!(fork.hash()));
    follower.expect("block 2");

    mock.node().chain[2] = fork.child(2, &[]);
    assert_eq!(follower.expect("disconnected 2")["hash"], json!(branch[1].hash()));
    follower.expect("block 2");
}

#[test]
fn it_waits_for_a_node_that_is_down_warming_up_or_rebuilding() {
    let chain = chain(4);
    let mock = Mock::start(&chain[..3]);
    let follower = mock.follow(&[]);
    follower.expect("block 2");
    mock.node().is_down = true;
    follower.await_complaint("waiting");
    mock.node().failing = Some(("getblockhash", -28, "Loading block index".into()));
    mock.node().chain.truncate(1);
    mock.node().is_catching_up = true;
    mock.new_cookie("second");
    mock.node().is_down = false;
    let calls = mock.node().calls;
    wait_until(|| mock.node().calls >= calls + 3);
    mock.node().failing = None;
    follower.await_complaint("catching up");
    mock.node().chain = chain;
    follower.expect("block 3");
    follower.expect("block 4");
    follower.await_complaint("the node is back");
}

#[test]
fn a_block_that_nobody_read_is_reported_again() {
    let mock = Mock::start(&chain(1));
    let closed = with_closed_pipe(&mut mock.command(&["--cookie", ".cookie"]));
    assert_eq!((closed.status, closed.stderr.lines().count()), (0, 1), "{}", closed.stderr);
    assert_eq!(mock.once(&[]).events(), ["block 1"]);
}

#[test]
fn mempool_spends_take_their_outputs_from_the_chain_or_a_parent() {
    // No float holds this many bitcoin to the satoshi.
    let mut input = Input::pay_to_key(1);
    input.spent.value = Amount::from_sat(900_719_925_474_099_301);
    let mut parent = Case::new([input]);
    parent.sign([(0, 1)]);
    let child = spend_of(&parent.transaction, 1);
    let (grandchild, orphan) = (forged(spend_of(&child.transaction, 1)), valid(2));
    let mock = Mock::start(&chain(0));
    let fund = |case: &Case| {
        mock.node().unspent.insert(case.transaction.input[0].previous_output, case.spent[0].clone())
    };
    fund(&parent);
    mock.node().mempool =
        [&grandchild, &child, &parent, &orphan].map(|case| case.transaction.clone()).to_vec();
    assert!(mock.once(&[]).stdout.is_empty());

    let follower = mock.follow(&["--mempool", "--enforce", "--activation-height", "1"]);
    let lines = [(); 4].map(|()| follower.line());
    let line = |case: &Case, invalid| json!({"event": "transaction", "txid": case.transaction.compute_txid(), "spends": 1, "invalid": invalid});
    for expected in
        [line(&parent, json!([])), line(&child, json!([])), line(&grandchild, forgery_in(&grandchild))]
    {
        assert!(lines.contains(&expected), "{expected} in {lines:?}");
    }
    assert_eq!(lines.iter().filter(|line| line["undecided"][0]["result"] == "UNDECIDED").count(), 1);
    fund(&orphan);
    assert_eq!(follower.line(), line(&orphan, json!([])));
    assert!(follower.kill().is_empty() && mock.node().invalidated.is_empty());
}

#[test]
fn no_password_or_control_code_is_shown_and_no_proxy_is_used() {
    const SECRET: &str = "correct-horse";
    let (mock, proxy) = (Mock::start(&chain(1)), Mock::start(&[]));
    mock.node().login = format!("alice:{SECRET}");
    fs::write(mock.folder.path().join("password"), format!("\u{feff}{SECRET}\r\n")).unwrap();
    let run = |arguments: &[&str], password: &str| {
        let mut command = mock.command(&["--once"]);
        command.envs(["http_proxy", "HTTP_PROXY", "ALL_PROXY"].map(|name| (name, &proxy.url)));
        let finished = Finished::of(
            command
                .env_remove("NO_PROXY")
                .env_remove("no_proxy")
                .env("SIMVAL_RPC_PASSWORD", password)
                .args(arguments),
        );
        let shown = format!("{}{}", finished.stdout, finished.stderr);
        assert!(!shown.contains(SECRET) && !shown.contains(['\x1b', '\u{9b}']), "{shown}");
        finished
    };
    assert!(run(&["--user", "alice"], SECRET).ended(0, "").stdout.contains("1 Simplicity spend, 0 invalid"));
    run(&["--user", "alice", "--password-file", "password"], "other").ended(0, "");
    run(&["--user", "bob"], SECRET).ended(2, "refused the user or password");
    run(&["--cookie", ".cookie"], "").ended(2, "refused the cookie");
    run(&["--user", &format!("alice:{SECRET}")], "").ended(2, "only a name");
    mock.node().failing = Some(("getblockhash", -3, format!("\x1b[2J\u{9b} {SECRET}")));
    run(&["--user", "alice"], SECRET).ended(2, "[hidden]");
    mock.node().failing = Some(("getblock", -1, format!("\x1b[2J\u{9b} {SECRET}")));
    mock.node().chain = chain(2);
    assert!(run(&["--user", "alice"], SECRET).stdout.contains("UNDECIDED"));
    assert_eq!(proxy.node().calls, 0);

    let url = mock.url.replace("//", &format!("//alice:{SECRET}@"));
    let refused =
        Finished::of(simval(&["follow", "--once", "--url", &url, "--datadir"]).arg(mock.folder.path()));
    assert!(!refused.ended(2, "must not hold").stderr.contains(SECRET));
}

#[test]
fn a_state_file_that_cannot_be_used_is_left_alone() {
    let mock = Mock::start(&chain(1));
    let follower = mock.follow(&[]);
    follower.expect("block 1");
    mock.once(&[]).ended(2, "another follower");
    drop(follower);
    let path = mock.folder.path().join("state.json");
    let good = fs::read_to_string(&path).unwrap();
    let other_chain = good.replace(&Mined::genesis().hash().to_string(), &"ab".repeat(32));
    for (text, complaint) in [
        ("{", "not a follower's state"),
        (r#"{"version":2}"#, "version 2"),
        (r#"{"version":3}"#, "reads versions up to 2"),
        (&other_chain, "belongs to"),
    ] {
        fs::write(&path, text).unwrap();
        mock.once(&[]).ended(2, complaint);
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }
}

/// Users keep this file across upgrades. If this test has to change, so does the version.
#[test]
fn the_state_file_keeps_the_format_of_version_1() {
    let (chain, _) = tainted();
    let [genesis, first, second] = [0, 1, 2].map(|height| chain[height].hash());
    let text = format!(
        concat!(
            r#"{{"version":1,"genesis":"{0}","start_height":1,"enforced_from":1,"#,
            r#""recent":[{{"height":0,"hash":"{0}"}},{{"height":1,"hash":"{1}"}}],"#,
            r#""dropping":{{"height":2,"hash":"{2}"}}}}"#,
            "\n"
        ),
        genesis, first, second
    );
    let writer = Mock::start(&chain);
    writer.node().failing = Some(("invalidateblock", -20, "database".into()));
    writer.once(&ENFORCE).ended(2, "database");
    assert_eq!(fs::read_to_string(writer.folder.path().join("state.json")).unwrap(), text);

    let reader = Mock::start(&chain[..2]);
    fs::write(reader.folder.path().join("state.json"), text).unwrap();
    assert_eq!(reader.once(&ENFORCE).ended(0, "resuming at height 2").events(), ["invalidated 2"]);
}
