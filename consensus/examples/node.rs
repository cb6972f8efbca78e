//! A node's three uses of simval: a transaction, its mempool and a block, with one cache between them.

use std::collections::HashMap;
use std::sync::Arc;

use simval_consensus::bitcoin::constants::genesis_block;
use simval_consensus::bitcoin::{Network, OutPoint, TxOut};
use simval_consensus::{
    Admission, BlockOptions, Cache, CallError, MilliWeight, Options, Policy, Verdict, check_policy,
    verify_block, verify_transaction,
};
use simval_testkit::Case;

const ACTIVATION_HEIGHT: u32 = 1000;

fn main() -> Result<(), CallError> {
    simval_consensus::warm_up();

    // What peers would send: transactions that spend pay-to-key programs, here with the outputs that they spend.
    let (honest, mut forged) = (Case::pay_to_keys(0..2), Case::pay_to_keys(2..4));
    forged.forge(1);

    for (input, verdict) in
        verify_transaction(&forged.transaction, &forged.spent, &Options::default())?.iter().enumerate()
    {
        match verdict {
            Verdict::Valid(report) => {
                println!("transaction: input {input} is valid, at a cost of {}", report.cost)
            }
            Verdict::Invalid(error) => println!("transaction: input {input} is invalid: {error}"),
            Verdict::NotSimplicity => {
                println!("transaction: input {input} is left to the node's own script rules")
            }
            other => println!("transaction: input {input} has no verdict yet: {other:?}"),
        }
    }

    let cache = Arc::new(Cache::new(1 << 20));
    let mut policy = Policy::default();
    policy.activation_height = ACTIVATION_HEIGHT;
    policy.max_cost = Some(MilliWeight(100_000_000));
    policy.validation.cache = Some(cache.clone());
    for (case, height) in
        [(&honest, ACTIVATION_HEIGHT - 1), (&honest, ACTIVATION_HEIGHT), (&forged, ACTIVATION_HEIGHT)]
    {
        match check_policy(&case.transaction, &case.spent, height, &policy)? {
            Admission::Accepted { spends, .. } => {
                println!("mempool: accepted, and the cache holds {} of its {spends} spends", cache.len())
            }
            Admission::NonStandard(reason) => println!("mempool: not relayed: {reason}"),
            Admission::Invalid { input, error, .. } => {
                println!("mempool: input {input} is invalid: {}", error.name())
            }
            other => println!("mempool: try again later: {other:?}"),
        }
    }

    let mut options = BlockOptions::default();
    options.activation_height = ACTIVATION_HEIGHT;
    options.stop_at_first_invalid = true;
    options.validation.cache = Some(cache);
    let unspent = HashMap::from_iter([&honest, &forged].into_iter().flat_map(outputs_spent_by));
    for (case, unspent) in [(&honest, &unspent), (&forged, &unspent), (&honest, &HashMap::<_, _>::new())] {
        // simval judges only the Simplicity spends, so any header and coinbase will do.
        let mut block = genesis_block(Network::Regtest);
        block.txdata.push(case.transaction.clone());
        let report =
            verify_block(&block, ACTIVATION_HEIGHT, |outpoint| unspent.get(outpoint).cloned(), &options);
        if report.is_valid() {
            println!("block: {} valid spends", report.spends);
        } else if let Some((at, error)) = report.invalid.first() {
            println!(
                "block: invalid at transaction {}, input {}: {}",
                at.transaction,
                at.input,
                error.name()
            );
        } else {
            println!(
                "block: neither accepted nor condemned, with {} inputs undecided",
                report.undecided.len()
            );
        }
    }
    Ok(())
}

fn outputs_spent_by(case: &Case) -> impl Iterator<Item = (OutPoint, TxOut)> {
    case.transaction.input.iter().map(|input| input.previous_output).zip(case.spent.iter().cloned())
}
