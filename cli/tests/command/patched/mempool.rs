//! Which transactions the node relays and mines.

use std::slice::from_ref;

use bitcoin::consensus::encode::deserialize_hex;
use serde_json::{Value, json};
use simval_testkit::Case;

use super::node::*;
use crate::support::chain::{forged, spend_of};
use crate::support::run::{verify, wait_until};

#[test]
#[ignore = "needs bitcoind: run assurance/live-test"]
fn live_spend_goes_from_mempool_to_template_to_block() {
    for mode in MODES {
        let mut node = Patched::new(NEXT + 1, &[mode]);
        let spend = node.spend(0);
        assert!(node.send(&spend).unwrap_err().contains(UNKNOWN_LEAF));
        node.connect(&[]);

        // A forgery has the txid of the valid spend, and must not bar it.
        assert!(node.send(&forged(spend.clone())).unwrap_err().contains(FORGED));
        node.send(&spend).unwrap();
        node.stop();
        node.start_again(&[]);
        wait_until(|| node.call("getmempoolinfo", json!([]))["loaded"] == true);
        node.assert_mempool(from_ref(&spend));

        let template = node.call("getblocktemplate", json!([{"rules": ["segwit"]}]));
        assert_eq!(template["transactions"][0]["data"], hex_of(from_ref(&spend))[0]);
        assert_eq!(node.submit(&node.next_block(&[forged(spend.clone())])), FORGED);
        let hash = node.call("generatetodescriptor", json!([1, "raw(51)"]))[0].take();
        let block: bitcoin::Block =
            deserialize_hex(node.call("getblock", json!([hash, 0])).as_str().unwrap()).unwrap();
        assert_eq!(block.txdata[1..], [spend.transaction]);
        node.assert_mempool(&[]);
    }
}

#[test]
#[ignore = "needs bitcoind: run assurance/live-test"]
fn live_packages_are_judged_and_other_shapes_stay_non_standard() {
    for mode in MODES {
        let node = Patched::new(NEXT, &[mode]);
        let family = |coin| [node.spend(coin), spend_of(&node.spend(coin).transaction, SEED)];
        let [parent, child] = family(0);
        let with_forged_child = [parent.clone(), forged(child.clone())];
        assert_eq!(node.try_out(&family(0)), Value::Null);
        assert_eq!(node.try_out(&with_forged_child), FORGED);

        let submit = |cases: &[Case]| node.call("submitpackage", json!([hex_of(cases)]));
        let complaint = |cases: &[Case]| {
            submit(cases)["tx-results"][cases[1].transaction.compute_wtxid().to_string()]["error"].to_string()
        };
        assert!(complaint(&with_forged_child).contains(FORGED));
        node.assert_mempool(from_ref(&parent));
        assert_eq!(submit(&family(0))["package_msg"], "success");

        // A parent that pays no fee is judged only together with its child.
        let mut free = node.spend(1);
        free.transaction.output[0].value = free.spent[0].value;
        free.sign([(0, SEED)]);
        let payer = spend_of(&free.transaction, SEED);
        assert!(complaint(&[free.clone(), forged(payer.clone())]).contains(FORGED));
        node.assert_mempool(&family(0));
        assert_eq!(submit(&[free.clone(), payer.clone()])["package_msg"], "success");
        node.assert_mempool(&[parent, child, free, payer]);

        let mut annexed = unit();
        annexed.stack.push(vec![0x50]);
        assert_eq!(node.try_out(&node.spend_through(2, &[unit()])), Value::Null);
        assert_eq!(node.try_out(&node.spend_through(2, &[annexed])), "bad-witness-nonstandard");
        assert_eq!(node.try_out(&node.spend_through(2, &[long_leaf()])), UNKNOWN_LEAF);
        assert_eq!(node.try_out(&node.spend_through(2, &[unit(), long_leaf()])), UNKNOWN_LEAF);
    }
}

#[test]
#[ignore = "needs bitcoind: run assurance/live-test"]
fn live_reorganisation_returns_spends_to_the_mempool_but_not_below_activation() {
    for mode in MODES {
        let node = Patched::new(NEXT + 1, &[mode]);
        let below = node.connect(&[node.spend(0), forged(node.spend(1))]);
        let above = node.connect(&[node.spend(2)]);
        node.call("invalidateblock", json!([above.block_hash()]));
        node.assert_mempool(&[node.spend(2)]);
        node.call("invalidateblock", json!([below.block_hash()]));
        node.assert_mempool(&[node.spend(2)]);

        // When a longer branch replaces that block, its spends meet the rules, and only the valid one returns.
        let rival = node.next_block(&[]);
        node.call("reconsiderblock", json!([below.block_hash()]));
        let second = block_on(&rival.header, NEXT + 1, &[]);
        let third = block_on(&second.header, NEXT + 2, &[]);
        assert_eq!([&rival, &second, &third].map(|block| node.submit(block).is_null()), [false, false, true]);
        node.assert_mempool(&[node.spend(0), node.spend(2)]);
    }
}

#[test]
#[ignore = "needs bitcoind: run assurance/live-test"]
fn live_limits_bind_the_mempool_and_not_blocks() {
    let mut node = Patched::new(NEXT, &[]);
    let report = verify(&["--json"], node.spend(0).record().to_string()).lines()[0]["inputs"][0].take();
    let [cost, cells] = ["cost", "cells"].map(|key| report[key].as_u64().unwrap());
    for (coin, (cost, cells, answer)) in [
        (cost, cells, Value::Null),
        (cost - 1, cells, json!("simplicity-nonstandard (COST)")),
        (0, cells - 1, json!("simplicity-nonstandard (CELLS)")),
    ]
    .into_iter()
    .enumerate()
    {
        node.stop();
        node.start_again(&[&format!("-simplicitymaxcost={cost}"), &format!("-simplicitymaxcells={cells}")]);
        assert_eq!(node.try_out(&[node.spend(coin)]), answer);
        assert_eq!(node.try_out(&[forged(node.spend(coin))]), answer.as_str().unwrap_or(FORGED));
        node.connect(&[node.spend(coin)]);
    }
}

#[test]
#[ignore = "needs bitcoind: run assurance/live-test"]
fn live_total_cost_binds_the_mempool_and_not_blocks() {
    // Each of these spends costs 100. Without a cache, one call must do all that the node asks.
    let node = Patched::new(
        NEXT,
        &["-simplicitymaxcost=60000", "-simplicitymaxtotalcost=52100", "-simplicitycache=0"],
    );
    let [within, above] =
        [(0, 521), (1, 522)].map(|(coin, inputs)| node.spend_through(coin, &vec![unit(); inputs]));
    node.connect(&[within[0].clone(), above[0].clone()]);
    let complaint = node.send(&above[1]).unwrap_err();
    let reason =
        format!("simplicity-nonstandard (TOTAL_COST), transaction {}", above[1].transaction.compute_txid());
    assert!(complaint.contains(&reason) && complaint.contains("cost 52.200 WU together"), "{complaint}");
    assert_eq!(
        [node.try_out(&within[1..]), node.try_out(&[forged(node.spend(2))])],
        [Value::Null, json!(FORGED)]
    );
    node.connect(&above[1..]);
}
