//! A checker that cannot decide, and a node that dies, condemn no block and let no forgery in.

use std::process::Command;
use std::thread;

use bitcoin::Block;
use bitcoin::consensus::encode::serialize_hex;
use serde_json::json;

use super::node::*;
use crate::support::chain::forged;
use crate::support::run::wait_until;

const UNDECIDED: &str = "simplicity-undecided";

#[test]
#[ignore = "needs bitcoind: run assurance/live-test"]
fn live_undecided_block_stops_the_node_and_is_connected_after_a_restart() {
    for mode in MODES {
        let mut node = Patched::new(NEXT, &[mode, "-simplicitytestfault=undecided"]);
        let block = node.next_block(&[node.spend(0), node.spend(1)]);
        assert_eq!(node.try_out(&[node.spend(0)]), UNDECIDED);
        assert!(node.post("getblocktemplate", proposal(&block)).unwrap_err().to_string().contains(UNDECIDED));
        assert_eq!(node.height(), NEXT - 1);

        // The node may be gone before it has answered.
        assert!(node.post("submitblock", json!([serialize_hex(&block)])).is_err());
        assert!(!node.wait().success());
        assert!(node.log().contains(&format!("{UNDECIDED}: block {}", block.block_hash())));

        // Now it decides only one transaction at a time. It finds the block in its own files.
        node.start_again(&["-simplicitytestfault=undecided-batches"]);
        wait_until(|| node.tip() == json!(block.block_hash()));
        assert_eq!(node.submit(&node.next_block(&[node.spend(2), forged(node.spend(3))])), FORGED);
    }
}

/// Kills the node when it has made its own checks of a block, and waits for the checker's.
fn kill_in(node: &mut Patched, block: &Block) {
    node.stop();
    node.start_again(&["-simplicitytestfault=stall"]);
    let stalls = || node.log().matches("The Simplicity checker stalls").count();
    let earlier = stalls();
    thread::scope(|scope| {
        let submission = scope.spawn(|| node.post("submitblock", json!([serialize_hex(block)])).is_ok());
        wait_until(|| stalls() > earlier);
        let kill = format!("kill -KILL {}", node.process_id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert!(!submission.join().unwrap());
    });
    assert_eq!(node.wait().code(), None);
    node.start_again(&[]);
}

#[test]
#[ignore = "needs bitcoind: run assurance/live-test"]
fn live_node_killed_in_the_middle_of_a_block_judges_it_anew() {
    for mode in MODES {
        let mut node = Patched::new(NEXT, &[mode]);
        let (tip, forgery) = (node.tip(), node.next_block(&[node.spend(0), forged(node.spend(1))]));
        kill_in(&mut node, &forgery);
        let answer = node.submit(&forgery);
        assert!(answer == FORGED || answer == "duplicate-invalid", "{answer}");
        assert_eq!(node.tip(), tip);

        let block = node.next_block(&[node.spend(0), node.spend(1)]);
        kill_in(&mut node, &block);
        node.submit(&block);
        assert_eq!(node.tip(), json!(block.block_hash()));
        assert_eq!(node.call("verifychain", json!([4, 3])), true);
    }
}
