//! simval inside the block validation of Bitcoin Core's kernel, on a regtest chain in a temporary folder.
//!
//! To the kernel a Simplicity spend is of an unknown leaf version, and always passes. As it connects each block, a
//! callback gives that block and the outputs that it spent to simval.

mod chain;

use std::collections::HashMap;
use std::sync::{Arc, OnceLock, Weak, mpsc};

use bitcoin::consensus::{deserialize, serialize};
use bitcoin::{Amount, Block, TxOut};
use bitcoinkernel::prelude::*;
use bitcoinkernel::{BlockTreeEntry, ChainType, ChainstateManager, ContextBuilder};
use simval_consensus::{BlockOptions, BlockReport, verify_block};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// Judges the Simplicity spends of a block that the kernel has connected.
fn judge(
    kernel: &ChainstateManager,
    block: &bitcoinkernel::Block,
    entry: &BlockTreeEntry,
) -> Result<BlockReport> {
    let block: Block = deserialize(&block.consensus_encode()?)?;
    let mut spent = HashMap::new();
    // The kernel lists coins for every transaction but the coinbase, in the order of the inputs.
    for (transaction, coins) in block.txdata[1..].iter().zip(kernel.read_spent_outputs(entry)?.iter()) {
        for (input, coin) in transaction.input.iter().zip(coins.coins()) {
            let output = coin.output();
            let value = Amount::from_sat(output.value().try_into()?);
            spent.insert(
                input.previous_output,
                TxOut { value, script_pubkey: output.script_pubkey().to_bytes().into() },
            );
        }
    }
    let height = entry.height().try_into()?;
    Ok(verify_block(&block, height, |outpoint| spent.get(outpoint).cloned(), &BlockOptions::default()))
}

fn main() -> Result<()> {
    bitcoinkernel::disable_logging();
    // The callback must exist before the manager that it asks, and must not keep that manager alive.
    let manager = Arc::new(OnceLock::<Weak<ChainstateManager>>::new());
    let (sender, reports) = mpsc::channel();
    let on_connected = {
        let manager = manager.clone();
        move |block: bitcoinkernel::Block, entry: BlockTreeEntry<'_>| {
            // Only the genesis block of a new folder comes sooner.
            if let Some(kernel) = manager.get().and_then(Weak::upgrade) {
                let _ = sender.send((entry.height(), judge(&kernel, &block, &entry)));
            }
        }
    };
    let context = ContextBuilder::new()
        .chain_type(ChainType::Regtest)
        .with_block_connected_validation(on_connected)
        .build()?;
    let folder = tempfile::tempdir()?;
    let data = folder.path().to_str().ok_or("the temporary folder's name is not UTF-8")?;
    let kernel = Arc::new(ChainstateManager::new(&context, data, &format!("{data}/blocks"))?);
    manager.get_or_init(|| Arc::downgrade(&kernel));

    let mut outcomes = Vec::new();
    for block in chain::build()? {
        kernel.process_block(&bitcoinkernel::Block::new(&serialize(&block))?);
        // The kernel calls back before it returns.
        let (height, report) = reports.try_recv().map_err(|_| "the kernel did not connect a block")?;
        let report = report?;
        if let Some((at, error)) = report.invalid.first() {
            println!(
                "block {height}: connected; simval finds transaction {}, input {} invalid: {}",
                at.transaction,
                at.input,
                error.name()
            );
        } else if let Some((_, reason)) = report.undecided.first() {
            return Err(format!("block {height} has no verdict: {reason}").into());
        } else if report.spends > 0 {
            println!("block {height}: connected; simval finds {} spends valid", report.spends);
        }
        outcomes.push((report.spends, report.invalid.len()));
    }
    assert!(outcomes.ends_with(&[(0, 0), (3, 0), (2, 1)]), "only the forged spend is invalid");
    Ok(())
}
