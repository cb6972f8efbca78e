//! One chain, connected by the same Bitcoin Core under each checker.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use bitcoin::consensus::encode::serialize_hex;
use serde_json::json;

use crate::Result;
use crate::chain::{Mined, Recipe};
use crate::node::Node;

/// A column of the table.
pub struct Condition {
    heading: &'static str,
    threads: &'static str,
    /// Whether the mempool sees each spend before its block.
    is_warm: bool,
}

pub const CONDITIONS: [Condition; 3] = [
    Condition { heading: "One thread", threads: "-par=1", is_warm: false },
    Condition { heading: "Two threads", threads: "-par=2", is_warm: false },
    Condition { heading: "One thread, warm cache", threads: "-par=1", is_warm: true },
];

/// Prints the table in Markdown.
pub fn run(recipe: &Recipe) -> Result<()> {
    let ours = build(&[])?;
    let theirs = build(&["--libsimplicity", simval_oracle::DROP_IN_ARCHIVE, simval_oracle::INCLUDE_FOLDER])?;
    let checkers: [(&str, &Path, &[&str]); 4] = [
        ("libsimplicity", &theirs, &[]),
        ("simval", &ours, &[]),
        ("simval, `-simplicityhandover`", &ours, &["-simplicityhandover"]),
        ("simval, `-simplicitylibsecp256k1`", &ours, &["-simplicitylibsecp256k1"]),
    ];
    let chain = Vec::from_iter(recipe.blocks());
    let spends = chain.iter().map(Mined::spends).sum::<usize>() / recipe.blocks as usize;
    println!(
        "The median time to connect one of {} blocks, with {spends} spends on average:\n",
        recipe.blocks
    );
    println!(
        "| Checker | {} |\n|---|--:|--:|--:|",
        CONDITIONS.map(|condition| condition.heading).join(" | ")
    );
    let mut baselines = [None; CONDITIONS.len()];
    for (name, bitcoind, arguments) in checkers {
        let mut row = format!("| {name} |");
        for (condition, baseline) in CONDITIONS.iter().zip(&mut baselines) {
            let time = median_time(bitcoind, arguments, condition, &chain)?;
            row += &format!(" {time:.0} ms, {:.2}x |", *baseline.get_or_insert(time) / time);
        }
        println!("{row}");
    }
    Ok(())
}

/// The path of an optimised node.
fn build(arguments: &[&str]) -> Result<PathBuf> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../../integrations/bitcoin-core/build");
    let output = Command::new(script).arg("--optimised").args(arguments).stderr(Stdio::inherit()).output()?;
    if !output.status.success() {
        return Err(format!("building the node ended with {}", output.status).into());
    }
    Ok(String::from_utf8(output.stdout)?.trim_end().into())
}

/// Submits the chain to a new node, and gives the median of its times for the blocks of spends, in milliseconds.
pub fn median_time(
    bitcoind: &Path,
    arguments: &[&str],
    condition: &Condition,
    chain: &[Mined],
) -> Result<f64> {
    let node = Node::start(bitcoind, &[arguments, &[condition.threads]].concat())?;
    for Mined { block, height, .. } in &chain[1..] {
        if condition.is_warm && Recipe::is_mixed(*height) {
            let transactions =
                block.txdata[1..].iter().map(|transaction| json!([serialize_hex(transaction), 0]));
            node.call("sendrawtransaction", transactions)?;
        }
        if let Some(reason) = node.call("submitblock", [json!([serialize_hex(block)])])?[0].as_str() {
            return Err(format!("the node refused block {height}: {reason}").into());
        }
    }
    let times = node.connect_times()?;
    if times.len() != chain.len() {
        return Err(format!("the node timed {} of {} blocks", times.len(), chain.len()).into());
    }
    let mixed = times.into_iter().zip(chain).filter(|(_, mined)| Recipe::is_mixed(mined.height));
    let mut times = Vec::from_iter(mixed.map(|(time, _)| time));
    times.sort_by(f64::total_cmp);
    Ok(times[times.len() / 2])
}
