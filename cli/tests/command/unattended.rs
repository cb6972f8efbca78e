//! What `simval follow` owes an operator who does not watch it: it never ends clean on work not done, and says what
//! keeps it waiting.

use std::fs;
use std::time::SystemTime;

use serde_json::{Value, json};
use simval_testkit::{Case, Input};

use crate::support::chain::{Mined, chain, tainted};
use crate::support::mock::{ENFORCE, Mock};
use crate::support::run::{Finished, Running, simval, wait_until, with_closed_pipe};

const NOT_DOWNLOADED: &str = "Block not available (not fully downloaded)";
const PUBLIC_SIGNET: &str = "512103ad5e0edad18cb1f0fc0d28a3d4f1f3e445640337489abb10404f2d1e086be430\
    210359ef5021964fe22d6f8e05b2463c9540ce96883fe3b278760f048f5189f2e6c452ae";

fn state(mock: &Mock) -> Value {
    serde_json::from_slice(&fs::read(mock.folder.path().join("state.json")).unwrap()).unwrap()
}

fn on_signet(mock: &Mock, challenge: Option<&str>) {
    let mut node = mock.node();
    (node.name, node.signet_challenge) = (Some("signet"), challenge.map(String::from));
}

#[test]
fn a_node_of_another_network_is_not_touched() {
    let mock = Mock::start(&tainted().0);
    mock.node().name = Some("main");
    mock.once(&[&ENFORCE[..], &["--network", "regtest"]].concat())
        .ended(2, "another network than was asked for: main");
    assert!(mock.node().invalidated.is_empty() && !mock.folder.path().join("state.json").exists());
    mock.once(&["--network", "main"]).ended(0, "");
}

#[test]
fn the_state_of_another_chain_with_the_same_genesis_block_hides_nothing() {
    let mock = Mock::start(&chain(9)[..]);
    mock.once(&[]).ended(0, "starting at height 9");
    let mut other = vec![Mined::genesis().child(1, &[])];
    other.push(other[0].child(1, &[tainted().1]));
    mock.node().chain = [vec![Mined::genesis()], other].concat();
    let restarted = mock.once(&[]).ended(1, "starting again at height 2");
    assert_eq!(restarted.events(), ["disconnected 9", "block 2"]);

    // A state of version 1 learns the challenge.
    assert_eq!(state(&mock)["version"], 1);
    on_signet(&mock, Some("51"));
    mock.once(&[]).ended(0, "resuming at height 3");
    let saved = state(&mock);
    assert_eq!((&saved["version"], &saved["signet_challenge"]), (&json!(2), &json!("51")));
    on_signet(&mock, Some("52"));
    mock.once(&[]).ended(2, "belongs to the signet with the challenge 51");
    assert_eq!(state(&mock), saved);
}

#[test]
fn enforcing_on_a_custom_signet_warns_about_script_sigs() {
    for (challenge, more, warns) in [
        (Some("51"), &ENFORCE[..], true),
        (None, &ENFORCE, true),
        (Some(PUBLIC_SIGNET), &ENFORCE, false),
        (Some("51"), &[], false),
        (Some("51"), &[&ENFORCE[..], &["--empty-script-sigs"]].concat(), false),
    ] {
        let mock = Mock::start(&chain(0));
        on_signet(&mock, challenge);
        assert_eq!(
            mock.once(more).ended(0, "").stderr.contains("--empty-script-sigs"),
            warns,
            "{challenge:?} {more:?}"
        );
    }
}

#[test]
fn an_undecided_block_is_tried_once_in_each_run_until_it_is_decided() {
    let (chain, _) = tainted();
    let mock = Mock::start(&chain);
    mock.node().withheld.extend([1, 2].map(|height| (chain[height].hash(), NOT_DOWNLOADED)));
    assert_eq!(
        mock.once(&ENFORCE).ended(2, "2 undecided blocks").events(),
        ["unavailable 1", "unavailable 2", "block 3"]
    );
    assert_eq!(mock.node().count("getblock"), 3);
    assert_eq!((&state(&mock)["version"], &state(&mock)["undecided"]), (&json!(2), &json!([[1, 2]])));
    assert_eq!(mock.once(&ENFORCE).ended(2, "").events(), ["unavailable 1", "unavailable 2"]);

    // One is pruned for good. The other comes, but its undo data fails to be read.
    mock.node().withheld = [(chain[1].hash(), "Block not available (pruned data)")].into();
    mock.node().without_undo.insert(chain[2].hash());
    let lines = mock.once(&ENFORCE).ended(2, "1 undecided block").lines();
    assert_eq!((&lines[0]["pruned"], lines[1]["undecided"].as_array().unwrap().len()), (&json!(true), 2));

    mock.node().without_undo.clear();
    let decided = mock.once(&ENFORCE).ended(1, "");
    assert_eq!(decided.events(), ["block 2", "invalidated 2", "disconnected 3", "disconnected 2"]);
    assert!(mock.once(&ENFORCE).ended(0, "nothing was judged").stdout.is_empty());
    assert_eq!(state(&mock)["version"], 1);
}

#[test]
fn a_running_follower_retries_in_silence_and_forgets_blocks_that_leave_the_chain() {
    let (chain, _) = tainted();
    let mock = Mock::start(&chain);
    mock.node().withheld.extend([1, 3].map(|height| (chain[height].hash(), NOT_DOWNLOADED)));
    let follower = mock.follow(&["--from", "1"]);
    for event in ["unavailable 1", "block 2", "unavailable 3"] {
        follower.expect(event);
    }
    wait_until(|| mock.node().count("getblock") > 10);
    mock.node().reorganise(&[chain[2].child(1, &[])]);
    follower.expect("disconnected 3");
    follower.expect("block 3");
    mock.node().withheld.remove(&chain[1].hash());
    let retried = follower.expect("block 1");
    assert_eq!((&retried["spends"], &retried["retry"]), (&json!(1), &json!(true)));
    wait_until(|| state(&mock)["version"] == 1);
}

#[test]
fn blocks_and_transactions_without_their_witnesses_are_not_passed() {
    let (chain, forgery) = tainted();
    let mock = Mock::start(&chain);
    mock.node().strips_witnesses = true;
    let stripped = mock.once(&ENFORCE).ended(2, "");
    assert_eq!(stripped.events(), ["unavailable 1", "unavailable 2", "block 3"]);
    assert!(stripped.lines()[1]["reason"].as_str().unwrap().contains("without its witnesses"));
    mock.node().strips_witnesses = false;
    assert_eq!(mock.once(&ENFORCE).ended(1, "").events()[..3], ["block 1", "block 2", "invalidated 2"]);

    mock.node().strips_witnesses = true;
    mock.node().mempool = vec![forgery.transaction];
    mock.once(&["--mempool"]).ended(2, "lacks its witnesses");
}

#[test]
fn a_position_beyond_the_tip_is_no_clean_end() {
    let mock = Mock::start(&chain(2));
    mock.once(&["--from", "50"]).ended(2, "nothing was judged");
    mock.once(&["--from", "1"])
        .ended(2, "nothing was judged")
        .ended(2, "the saved position overrides --from 1");
    Mock::start(&chain(2)).once(&["--activation-height", "50"]).ended(0, "nothing was judged");
}

#[test]
fn a_single_run_that_nobody_reads_is_no_clean_end() {
    let mock = Mock::start(&tainted().0);
    let closed = with_closed_pipe(&mut mock.command(&["--cookie", ".cookie", "--once", "--from", "1"]));
    assert_eq!((closed.status, closed.stderr.lines().count()), (2, 1), "{}", closed.stderr);
}

#[test]
fn spent_outputs_are_asked_for_only_where_a_leaf_is_revealed() {
    let key_path = |seed| Input { stack: vec![vec![0xbe; 64]], ..Input::pay_to_key(seed) };
    let mut mixed = Case::new([key_path(1), Input::pay_to_key(2)]);
    mixed.sign([(1, 2)]);
    let ordinary = Case::new([key_path(3), key_path(4)]);
    let mock = Mock::start(&[Mined::genesis(), Mined::genesis().child(0, std::slice::from_ref(&ordinary))]);
    let points = mixed.transaction.input.iter().map(|input| input.previous_output);
    mock.node().unspent.extend(points.zip(mixed.spent.clone()));
    mock.node().mempool = vec![ordinary.transaction, mixed.transaction];
    let lines = mock.once(&["--mempool"]).ended(0, "").lines();
    assert_eq!(Vec::from_iter(lines.iter().map(|line| &line["spends"])), [0, 0, 1]);
    let node = mock.node();
    assert_eq!((node.count("gettxout"), node.count("getblock")), (2, 1));

    // Operators list the methods that they allow.
    let manual = include_str!("../../../docs/follow.md");
    let listed = manual.lines().filter(|line| line.starts_with("rpcwhitelist=")).collect::<String>();
    assert!(node.methods.iter().all(|method| listed.contains(method)), "{:?}", node.methods);
}

#[test]
fn port_and_credentials_come_from_the_nodes_own_files() {
    let mock = Mock::start(&chain(1));
    let (datadir, port) = (mock.folder.path(), mock.url.rsplit(':').next().unwrap());
    let run = |arguments: &[&str]| {
        let mut command = simval(&["follow", "--once", "--network", "regtest", "--state", "state.json"]);
        Finished::of(command.args(arguments).current_dir(datadir))
    };
    fs::write(datadir.join("bitcoin.conf"), format!("[regtest]\nrpcport={port}\n")).unwrap();
    fs::create_dir(datadir.join("regtest")).unwrap();
    fs::rename(datadir.join(".cookie"), datadir.join("regtest/.cookie")).unwrap();
    run(&["--datadir", "regtest", "--url", &mock.url]).ended(0, "starting at height 1");

    mock.node().login = "ann:correct-horse".into();
    let conf = format!("rpcuser=ann\nrpcpassword=correct-horse\n[regtest]\nrpcport={port}\n");
    fs::write(datadir.join("bitcoin.conf"), conf).unwrap();
    run(&["--datadir", "."]).ended(0, "resuming");
    run(&["--conf", "absent.conf", "--url", &mock.url]).ended(2, "cannot read absent.conf");
}

#[test]
fn a_busy_or_slow_node_is_reported_and_waited_for() {
    let chain = chain(2);
    let mock = Mock::start(&chain[..2]);
    mock.node().is_busy = true;
    let follower = mock.follow(&["--heartbeat", "0.05"]);
    follower.await_complaint("Work queue depth exceeded; waiting");
    while !follower.whole_line()["waiting"].as_str().is_some_and(|reason| reason.contains("Work queue")) {}
    mock.node().is_busy = false;
    follower.await_complaint("the node is back");
    follower.expect("block 1");

    // The mock answers nothing while its node is held.
    let mut held = mock.node();
    follower.await_complaint("the node is slow");
    held.chain = chain;
    drop(held);
    follower.await_complaint("the node is back");
    follower.expect("block 2");
    let heartbeats = std::iter::repeat_with(|| follower.whole_line());
    let caught_up = heartbeats.take(1000).find(|line| line["tip"] == 2 && line["next_height"] == 3).unwrap();
    assert_eq!((&caught_up["event"], &caught_up["waiting"]), (&json!("heartbeat"), &Value::Null));
}

#[test]
fn a_node_that_took_its_cookie_along_is_said_to_be_down() {
    let mock = Mock::start(&chain(1));
    let follower = mock.follow(&[]);
    follower.expect("block 1");
    fs::remove_file(mock.folder.path().join(".cookie")).unwrap();
    follower.await_complaint("the node is down");
    mock.new_cookie("second");
    follower.await_complaint("the node is back");
}

#[test]
fn a_heartbeat_comes_at_once_when_a_wait_begins_or_ends() {
    let mock = Mock::start(&chain(1));
    let follower = mock.follow(&["--heartbeat", "9999"]);
    follower.expect("block 1");
    for is_down in [true, false] {
        mock.node().is_down = is_down;
        let line = follower.whole_line();
        assert_eq!((&line["event"], line["waiting"].is_string()), (&json!("heartbeat"), is_down));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn an_answer_that_does_not_fit_in_memory_is_no_crash() {
    use crate::support::run::within_memory;
    let mock = Mock::start(&chain(1));
    mock.node().block_digits = Some(60_000_000);
    // Under the first limit the text does not fit, and under the second what is made of it.
    for kilobytes in [60_000, 125_000] {
        let follow = mock.command(&["--cookie", ".cookie", "--threads", "1"]);
        Finished::of(&mut within_memory(kilobytes, &follow)).ended(2, "the memory that is left");
    }
}

#[test]
fn json_has_times_and_reasons() {
    let now = || SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs_f64();
    let (start, finished) = (now().floor(), Mock::start(&tainted().0).once(&ENFORCE));
    let lines =
        Vec::from_iter(finished.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()));
    assert!(
        lines.iter().all(
            |line| line["event"].is_string() && (start..=now()).contains(&line["time"].as_f64().unwrap())
        )
    );
    assert!(
        lines
            .iter()
            .any(|line| line["invalid"][0]["reason"].as_str().is_some_and(|reason| reason.contains("jet")))
    );
}

#[test]
#[cfg(unix)]
fn sigterm_ends_it_cleanly_unless_work_is_left() {
    let chain = chain(2);
    let mock = Mock::start(&chain[..2]);
    let mut sleeper =
        simval(&["follow", "--json", "--interval", "9999", "--state", "state.json", "--url", &mock.url]);
    let follower = Running::start(sleeper.args(["--cookie", ".cookie"]).current_dir(mock.folder.path()));
    follower.expect("block 1");
    assert_eq!(follower.terminate(), Some(0));
    assert_eq!(state(&mock)["recent"][1]["height"], 1);

    // Also in the middle of a call that gets no answer.
    for (arguments, status) in [(&[][..], 0), (&["--once"], 2)] {
        let call = mock.node().calls + 1;
        mock.node().hangs_at = Some((call, false));
        let follower = mock.follow(arguments);
        wait_until(|| mock.node().calls >= call);
        assert_eq!(follower.terminate(), Some(status));
    }

    mock.node().withheld.insert(chain[2].hash(), NOT_DOWNLOADED);
    mock.node().chain = chain;
    let follower = mock.follow(&[]);
    follower.await_complaint("1 undecided block");
    assert_eq!(follower.terminate(), Some(2));

    // The block is left over also if the node never answers the next run.
    mock.node().is_down = true;
    let follower = mock.follow(&[]);
    follower.await_complaint("waiting");
    assert_eq!(follower.terminate(), Some(2));
}
