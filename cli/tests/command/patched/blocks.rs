//! Which blocks the node connects.

use bitcoin::hashes::{Hash, sha256};
use bitcoin::{Script, ScriptBuf};
use serde_json::{Value, json};
use simval_testkit::{Case, Input, Op, programs, unpack};

use super::node::*;
use crate::support::bitcoind::Bitcoind;
use crate::support::chain::{forged, lock, spend_of};
use crate::support::run::wait_until;

const UNCOMMITTED: &str = "block-script-verify-flag-failed (Witness program hash mismatch)";

#[test]
#[ignore = "needs bitcoind: run assurance/live-test"]
fn live_forgery_is_accepted_below_the_activation_height_and_refused_at_it() {
    for (arguments, checker) in [
        ([BY_CORE, "-par=1"], "0 worker threads, 32 MiB of cache and its own"),
        ([BY_CORE, "-par=3"], "3 worker threads"),
        ([HANDED_OVER, "-par=1"], "0 worker threads"),
        ([HANDED_OVER, "-par=2"], "2 worker threads"),
        ([HANDED_OVER, "-simplicitylibsecp256k1"], "and libsecp256k1"),
    ] {
        let node = Patched::new(NEXT + 1, &arguments);
        assert!(node.log().contains(checker), "{checker}");
        let deployment = || node.call("getdeploymentinfo", json!([]))["deployments"]["simplicity"].take();
        assert_eq!(deployment(), json!({"type": "buried", "active": false, "height": NEXT + 1}));
        let tip = node.connect(&[forged(node.spend(0))]).block_hash();
        assert_eq!(deployment()["active"], true);

        // Enough inputs to be shared among workers, and the forged one last.
        let inputs = Vec::from_iter((0..150).map(Input::pay_to_key));
        let [funding, mut sweep] = node.spend_through(1, &inputs);
        sweep.sign((0..150).enumerate());
        let mut forgery = sweep.clone();
        forgery.forge(149);
        let refused = node.next_block(&[funding.clone(), forgery.clone(), node.spend(2)]);
        assert_eq!((node.submit(&refused), node.tip()), (json!(FORGED), json!(tip)));
        let (txid, wtxid) = (forgery.transaction.compute_txid(), forgery.transaction.compute_wtxid());
        assert!(
            node.log().contains(&format!("input 149 of {txid} (wtxid {wtxid}): the jet bip_0340_verify"))
        );
        assert_eq!(node.submit(&refused), "duplicate-invalid");
        node.connect(&[funding, sweep, node.spend(2)]);
        assert_eq!(node.call("verifychain", json!([4, 3])), true);
    }
}

#[test]
#[ignore = "needs bitcoind: run assurance/live-test"]
fn live_proposal_leaves_no_pass_behind_for_a_forgery_or_a_wrong_commitment() {
    for mode in MODES {
        // With no workers, a proposal fills Core's script cache before simval is asked.
        let node = Patched::new(NEXT + 1, &[mode, "-par=1"]);
        let theft = |coin, mut stack: Vec<Vec<u8>>| {
            let mut case = node.spend(coin);
            case.edit_stack(0, |old| std::mem::swap(old, &mut stack));
            [case]
        };
        let refuses = |cases: &[Case], reason: &str| {
            let block = node.next_block(cases);
            assert_eq!([node.propose(&block), node.propose(&block), node.submit(&block)], [reason; 3]);
        };
        refuses(&theft(0, unit().stack), UNCOMMITTED);

        let last_without_rules = node.connect(&[]);
        refuses(&[forged(node.spend(0))], FORGED);
        let reason = if mode == HANDED_OVER { "simplicity-invalid (PROGRAM_MISMATCH)" } else { UNCOMMITTED };
        refuses(&theft(1, unit().stack), reason);
        assert_eq!(node.try_out(&theft(1, unit().stack)), UNCOMMITTED.replace("block", "mempool"));

        // Another leaf beside a Simplicity spend stays with Core.
        let [funding, mut both] = node.spend_through(2, &[unit(), long_leaf()]);
        assert_eq!(node.propose(&node.next_block(&[funding.clone(), both.clone()])), Value::Null);
        both.edit_stack(1, |stack| stack[2][0] ^= 1);
        refuses(&[funding, both], UNCOMMITTED);

        // Below the activation height nobody but Core looks at the transaction that it has passed above.
        node.call("invalidateblock", json!([last_without_rules.block_hash()]));
        refuses(&theft(1, unit().stack), UNCOMMITTED);
    }
}

#[test]
#[ignore = "needs bitcoind: run assurance/live-test"]
fn live_node_and_simval_pick_the_same_inputs() {
    for mode in MODES {
        let node = Patched::new(NEXT, &[mode]);
        let (mut annexed, mut other_version, mut short) = (unit(), unit(), unit());
        annexed.stack.push(vec![0x50, 1]);
        // A leaf revealed to an output of witness version 2, which anyone can spend.
        other_version.spent.script_pubkey.as_mut_bytes()[0] = 0x52;
        other_version.stack[1] = vec![0xff];
        node.connect(&node.spend_through(0, &[other_version, annexed, long_leaf(), unit()]));
        short.stack.drain(..2);
        let block = node.next_block(&node.spend_through(1, &[short]));
        assert_eq!(node.submit(&block), "simplicity-invalid (WRONG_LENGTH)");
    }
}

#[test]
#[ignore = "needs bitcoind: run assurance/live-test"]
fn live_forged_heavier_branch_leaves_the_tip_in_place() {
    for mode in MODES {
        let node = Patched::new(NEXT, &[mode]);
        let rival = node.next_block(&[node.spend(1)]);
        let tip = node.connect(&[node.spend(0)]).block_hash();
        assert_eq!(node.submit(&rival), "inconclusive");
        assert_eq!(node.submit(&block_on(&rival.header, NEXT + 1, &[forged(node.spend(2))])), FORGED);
        assert_eq!(node.tip(), json!(tip));

        let heavier = block_on(&rival.header, NEXT + 1, &[node.spend(2)]);
        assert_eq!((node.submit(&heavier), node.tip()), (Value::Null, json!(heavier.block_hash())));
        node.assert_mempool(&[node.spend(0)]);
    }
}

#[test]
#[ignore = "needs bitcoind: run assurance/live-test"]
fn live_jets_see_the_chosen_script_sigs() {
    const REDEEM: [u8; 2] = [1, 0x51];
    let digest_of = |script_sigs: [&[u8]; 2]| {
        let hashes = script_sigs.map(|script| sha256::Hash::hash(script).to_byte_array());
        sha256::Hash::hash(hashes.as_flattened()).to_byte_array()
    };
    let expecting = |node: &Patched, seen: &[u8]| {
        let program = programs::assemble(|a| {
            let digests =
                [a.add(Op::Witness(unpack(&digest_of([&[], seen])))), a.jet("input_script_sigs_hash")];
            let steps = [a.add(Op::Pair(digests[0], digests[1])), a.jet("eq_256"), a.jet("verify")];
            a.chain(&steps)
        });
        let mut legacy = Input { stack: Vec::new(), ..unit() };
        legacy.spent.script_pubkey = Script::from_bytes(&REDEEM[1..]).to_p2sh();
        let [funding, mut spend] = node.spend_through(0, &[Input::new(&program, 0), legacy]);
        spend.transaction.input[1].script_sig = ScriptBuf::from(REDEEM.to_vec());
        let cases = [funding, spend];
        [node.try_out(&cases), node.propose(&node.next_block(&cases))]
    };
    let (valid, invalid) = ([Value::Null, Value::Null], [json!(FORGED), json!(FORGED)]);
    let mut node = Patched::new(NEXT, &[]);
    assert_eq!([&expecting(&node, &REDEEM), &expecting(&node, &[])], [&valid, &invalid]);
    node.stop();
    node.start_again(&["-simplicityscriptsigs=empty"]);
    assert_eq!([&expecting(&node, &REDEEM), &expecting(&node, &[])], [&invalid, &valid]);
}

#[test]
#[ignore = "needs bitcoind: run assurance/live-test"]
fn live_node_enforces_nothing_without_a_height_and_a_reindex_applies_one() {
    let mut node = Bitcoind::with(&[HANDED_OVER]);
    let coin = node.mine(101, &lock(SEED)).remove(0);
    let (last_good, spend) = (node.tip(), spend_of(&coin, SEED));
    assert_eq!(
        node.call("testmempoolaccept", json!([hex_of(std::slice::from_ref(&spend))]))[0]["reject-reason"],
        UNKNOWN_LEAF
    );
    assert_eq!(node.call("getdeploymentinfo", json!([]))["deployments"]["simplicity"], Value::Null);
    let hash = node.block(&[forged(spend)], true)["hash"].clone();
    assert_eq!(node.tip(), hash);

    node.stop();
    node.start(&["-testactivationheight=simplicity@1", "-reindex-chainstate", "-prune=0"]);
    wait_until(|| node.call("getchaintips", json!([]))[0]["status"] == "invalid");
    assert_eq!(node.tip(), last_good);
}
