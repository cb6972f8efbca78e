//! `simval follow` and `simval replay`, killed without warning and run again, miss nothing.

use std::collections::BTreeSet;
use std::io::Read;
use std::process::Stdio;
use std::time::Duration;
use std::{fs, thread};

use serde_json::Value;

use crate::support::chain::{Mined, chain, forged, forgery_in, valid};
use crate::support::mock::{ENFORCE, Mock};
use crate::support::run::{brief, lines, replay, simval, wait_until};
use crate::support::store::Store;

#[test]
fn follow_misses_no_block_of_a_growing_chain() {
    let mut chain = chain(3);
    while chain.len() < 200 {
        chain.push(chain[chain.len() - 1].child(0, &[]));
    }
    let mock = Mock::start(&chain[..2]);
    let mut seen = mock.once(&[]).lines();
    for round in 1..=20 {
        mock.node().chain = chain[..10 * round].to_vec();
        let calls = mock.node().calls;
        let follower = mock.follow(&[]);
        wait_until(|| mock.node().calls >= calls + round * 7 % 41);
        seen.extend(follower.kill());
    }
    seen.extend(mock.once(&[]).ended(0, "resuming").lines());
    let heights: BTreeSet<_> = seen.iter().map(|line| line["height"].as_u64().unwrap()).collect();
    assert_eq!(heights, (1..200).collect());
}

/// Events in the order in which each first came.
fn without_repeats(events: Vec<Value>) -> Vec<Value> {
    let mut seen = BTreeSet::new();
    events.into_iter().filter(|event| seen.insert(event.to_string())).collect()
}

#[test]
fn follow_misses_no_event_at_whichever_call_it_is_killed() {
    let chain = chain(3);
    let fork = chain[1].child(1, &[valid(7)]);
    let tainted = fork.child(1, &[forged(valid(8))]);
    let branch = [fork, tainted.clone(), tainted.child(1, &[])];
    let mock = Mock::start(&chain);
    mock.once(&ENFORCE).ended(0, "");
    let path = mock.folder.path().join("state.json");
    let state = fs::read(&path).unwrap();
    let reset = |hangs_at| {
        fs::write(&path, &state).unwrap();
        // As a kill in the middle of saving leaves it.
        fs::write(path.with_added_extension("new"), &state[..50]).unwrap();
        let mut node = mock.node();
        (node.chain, node.calls, node.hangs_at) = (chain.clone(), 0, hangs_at);
        node.invalidated.clear();
        node.reorganise(&branch);
    };
    reset(None);
    let expected = mock.once(&ENFORCE).ended(1, "").lines();
    assert_eq!(
        Vec::from_iter(expected.iter().map(brief)),
        ["disconnected 3", "disconnected 2", "block 2", "block 3", "invalidated 3"]
    );

    let calls = mock.node().calls;
    for (call, is_carried_out) in (1..=calls).flat_map(|call| [(call, false), (call, true)]) {
        reset(Some((call, is_carried_out)));
        let follower = mock.follow(&ENFORCE);
        wait_until(|| mock.node().calls == call);
        let mut seen = follower.kill();
        seen.extend(mock.once(&ENFORCE).lines());
        assert_eq!(without_repeats(seen), expected, "call {call}, {is_carried_out}");
        assert_eq!(mock.node().invalidated, [tainted.hash()]);
    }
}

#[test]
fn replay_resumes_after_its_last_whole_line() {
    let (mut chain, mut expected) = (vec![Mined::genesis()], Vec::new());
    for height in 1..12_000 {
        let forgery = (height % 500 == 0).then(|| forged(valid(height as u64)));
        chain.push(chain[height - 1].child(0, forgery.as_slice()));
        expected.push(chain[height].line());
        forgery.inspect(|forgery| expected[height - 1]["invalid"] = forgery_in(forgery));
    }
    let folder = Store::of(&chain).write();
    let mut seen = Vec::new();
    // The pipe holds it back, so that it is killed while it starts, indexes, judges, or is inside a write.
    for round in 0..16 {
        let from = (seen.len() + 1).to_string();
        let mut command = simval(&["replay", "--json", "--from", &from]);
        let mut child = command.arg(folder.path()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut pipe, mut text) = (child.stdout.take().unwrap(), String::new());
        if round % 2 == 1 {
            pipe.by_ref().take(round * 2777).read_to_string(&mut text).unwrap();
        }
        thread::sleep(Duration::from_millis(round * round / 2));
        child.kill().unwrap();
        child.wait().unwrap();
        pipe.read_to_string(&mut text).unwrap();
        seen.extend(lines(&text[..text.rfind('\n').map_or(0, |end| end + 1)]));
    }
    assert!(!seen.is_empty());
    seen.extend(replay(folder.path(), &["--from", &(seen.len() + 1).to_string()]).lines());
    assert!(seen == expected);
}
