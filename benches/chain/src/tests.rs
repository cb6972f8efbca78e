use clap::ValueEnum;
use serde_json::{Value, json};
use simval_consensus::Options;
use tempfile::TempDir;

use super::*;
use crate::mix::Share;
use crate::node::Node;

fn small_recipe(seed: u16) -> Recipe {
    let mix = Kind::value_variants().iter().map(|&kind| Share { kind, parts: 1 }).collect();
    Recipe { blocks: 2, mix, weight: 180_000, seed }
}

#[test]
fn a_written_chain_replays_with_every_spend_valid() {
    let (folder, recipe) = (TempDir::new().unwrap(), small_recipe(0));
    write(folder.path(), &recipe).unwrap();
    let opened = simval_node::folder::Folder::open(folder.path()).unwrap();
    let options = Options::default();
    let replayed =
        Vec::from_iter(opened.replay(1..=opened.tip_height(), &options).flat_map(|run| run.unwrap()));
    assert_eq!(replayed.len(), 105);
    for (replayed, mined) in replayed.iter().zip(recipe.blocks().skip(1)) {
        let findings = &replayed.block.findings;
        assert!(findings.invalid.is_empty() && findings.undecided.is_empty());
        assert_eq!((replayed.block.hash, findings.spends), (mined.block.block_hash(), mined.spends()));
        assert_eq!(mined.spends() > 100, Recipe::is_mixed(mined.height));
    }
    assert!(write(folder.path(), &recipe).unwrap_err().to_string().ends_with("is not empty"));
}

#[test]
fn the_seed_changes_the_chain_and_the_parts_share_its_weight() {
    let last = |seed| {
        let mix = ["pay-to-key=3", "ordinary"].map(|share| share.parse().unwrap()).into();
        Recipe { blocks: 1, mix, weight: 40_000, seed }.blocks().last().unwrap()
    };
    let mined = last(1);
    assert_ne!(mined.block, last(2).block);
    let weight: u64 = mined.block.txdata[1..=mined.spends()].iter().map(|spend| spend.weight().to_wu()).sum();
    assert!((29_000..=30_000).contains(&weight), "{weight}");
    for wrong in ["key", "sweep=0", "sweep=x", ""] {
        assert!(wrong.parse::<Share>().is_err(), "{wrong}");
    }
}

fn bitcoind() -> PathBuf {
    std::env::var_os("SIMVAL_BITCOIND").expect("assurance/live-test sets it").into()
}

#[test]
#[ignore = "needs bitcoind: run assurance/live-test"]
fn live_node_relays_and_connects_every_kind() {
    let chain = Vec::from_iter(small_recipe(3).blocks());
    assert!(race::median_time(&bitcoind(), &[], &race::CONDITIONS[2], &chain).unwrap() > 0.0);
}

#[test]
#[ignore = "needs bitcoind: run assurance/live-test"]
fn live_node_refuses_the_forgeries_of_the_example() {
    let folder = TempDir::new().unwrap();
    write_example(folder.path()).unwrap();
    let load = format!("-loadblock={}", folder.path().join("blk00000.dat").display());
    let node = Node::start(&bitcoind(), &[&load]).unwrap();
    node.call("waitforblockheight", [json!([102, 60_000])]).unwrap();
    let offer = |method, file| {
        let hex = fs::read_to_string(folder.path().join(file)).unwrap();
        node.call(method, [json!([hex.trim()])]).map(|mut results| results.remove(0))
    };
    let reason = "simplicity-invalid (EXEC_JET)";
    assert!(offer("sendrawtransaction", "forged.tx").unwrap_err().to_string().contains(reason));
    assert_eq!(offer("submitblock", "forged.block").unwrap(), reason);
    offer("sendrawtransaction", "valid.tx").unwrap();
    assert_eq!(offer("submitblock", "valid.block").unwrap(), Value::Null);
}
