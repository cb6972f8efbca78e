//! A node's three uses of simval: a transaction, its mempool and a block, with one cache between them.
//!
//! It needs no crate but `simval-consensus`.

use std::error::Error;
use std::sync::Arc;

use simval_consensus::bitcoin::consensus::{deserialize, serialize};
use simval_consensus::bitcoin::constants::genesis_block;
use simval_consensus::bitcoin::hex::FromHex;
use simval_consensus::bitcoin::{Network, TxOut};
use simval_consensus::{
    Admission, BlockOptions, BlockReport, Cache, Chain, MilliWeight, Options, Policy, Spending, Verdict,
    verify_block, verify_block_bytes,
};

const ACTIVATION_HEIGHT: u32 = 1000;

/// What a peer would send: a transaction that spends a pay-to-key program.
const TRANSACTION: &str = concat!(
    "020000000001013b69759b5a4ce9fd96c15141dd5df775d3ee4ec344b46b3f20411665185f50a30000000000fdffffff",
    "01905f010000000000225120c20c671cd719b4c61be86796ebf573811a08bec92cb8c43be5199e520beb40c604405c7c",
    "dea9ac4f8cc9be894a69d8074fbed9c240035b5363a053edf8cf4f8ee8ef330ef55ea8d5df968ce43f0147affeb667de",
    "8ecd0775a03f6cce3e2049f883cd28ced208e5241f7a0c774546d097dbfc1905b1d3a63ff6b388b58f4c9537a7ae9c58",
    "8bc1438a363010202611855059b9f501d16e53b8495a8302f1c160b54847293a728e82af4d1e98b621bf9784cc16e409",
    "8e738a135e815bd059fdaa5bbc994a62e060bcc35109bae6670f00000000",
);

/// The output that it spends, as the node's set of unspent outputs has it.
const SPENT: &str = "a086010000000000225120c20c671cd719b4c61be86796ebf573811a08bec92cb8c43be5199e520beb40c6";

fn main() -> Result<(), Box<dyn Error>> {
    simval_consensus::warm_up();
    let (honest, spent) = (Vec::from_hex(TRANSACTION)?, Vec::from_hex(SPENT)?);
    // Another lock time, which the signature does not cover.
    let mut forged = honest.clone();
    forged[honest.len() - 4] ^= 1;

    for transaction in [&honest, &forged] {
        let spending = Spending::from_bytes(Chain::Bitcoin, transaction, &spent)?;
        for (input, verdict) in spending.verify(&Options::default())?.iter().enumerate() {
            match verdict {
                Verdict::Valid(report) => {
                    println!("transaction: input {input} is valid, at a cost of {}", report.cost)
                }
                Verdict::Invalid(error) => println!("transaction: input {input} is invalid: {error}"),
                Verdict::NotSimplicity => {
                    println!("transaction: input {input} is left to the node's own rules")
                }
                other => println!("transaction: input {input} has no verdict yet: {other:?}"),
            }
        }
    }

    let cache = Arc::new(Cache::new(1 << 20));
    let mut policy = Policy::default();
    policy.activation_height = ACTIVATION_HEIGHT;
    policy.max_cost = Some(MilliWeight(100_000_000));
    policy.validation.cache = Some(cache.clone());
    for (transaction, height) in
        [(&honest, ACTIVATION_HEIGHT - 1), (&honest, ACTIVATION_HEIGHT), (&forged, ACTIVATION_HEIGHT)]
    {
        match Spending::from_bytes(Chain::Bitcoin, transaction, &spent)?.check_policy(height, &policy) {
            Admission::Accepted { spends, .. } => {
                println!("mempool: accepted, and the cache holds {} of its {spends} spends", cache.len())
            }
            Admission::NonStandard(reason) => println!("mempool: not relayed: {reason}"),
            Admission::Invalid { input, error } => {
                println!("mempool: input {input} is invalid: {}", error.name())
            }
            other => println!("mempool: try again later: {other:?}"),
        }
    }

    let mut options = BlockOptions::default();
    options.activation_height = ACTIVATION_HEIGHT;
    options.stop_at_first_invalid = true;
    options.validation.cache = Some(cache);
    options.validation.fill_cache = false;
    // simval judges only the Simplicity spends, so any header and coinbase will do.
    let mut block = genesis_block(Network::Regtest);
    for transaction in [&honest, &forged] {
        block.txdata.truncate(1);
        block.txdata.push(deserialize(transaction)?);
        print(&verify_block_bytes(Chain::Bitcoin, &serialize(&block), &spent, ACTIVATION_HEIGHT, &options)?);
    }

    // A node that holds a parsed block is asked for the outputs. Where it has lost one, there is no verdict.
    let output: TxOut = deserialize(&spent)?;
    for found in [Some(output), None] {
        print(&verify_block(&block, ACTIVATION_HEIGHT, |_outpoint| found.clone(), &options));
    }
    Ok(())
}

fn print(report: &BlockReport) {
    if report.is_valid() {
        println!("block: {} valid spends", report.spends);
    } else if let Some((at, error)) = report.invalid.first() {
        println!("block: invalid at transaction {}, input {}: {}", at.transaction, at.input, error.name());
    } else {
        println!("block: neither accepted nor condemned, with {} inputs undecided", report.undecided.len());
    }
}
