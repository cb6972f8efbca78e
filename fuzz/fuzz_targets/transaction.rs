//! Any serialised transaction, followed by the outputs that it spends.

#![no_main]

use bitcoin::consensus::{deserialize_partial, serialize};
use bitcoin::{Transaction, TxOut};
use simval_fuzz::{compare, count, sow};
use simval_testkit::{Case, random_transaction, rng, vectors};

fn seeds() -> impl Iterator<Item = Vec<u8>> {
    let cases = vectors::all().into_iter().map(|(.., case)| case).chain([Case::pay_to_keys(0..8)]);
    cases
        .chain((0..8).map(|seed| random_transaction(&mut rng(seed))))
        .map(|case| serialize(&(case.transaction, case.spent)))
}

fn check(bytes: &[u8]) {
    match deserialize_partial::<(Transaction, Vec<TxOut>)>(bytes) {
        Ok(((transaction, spent), _)) if transaction.input.len() == spent.len() => {
            compare(&Case { transaction, spent });
        }
        _ => count("skipped-as-no-transaction"),
    }
}

libfuzzer_sys::fuzz_target!(init: sow("transaction", seeds()), |bytes: &[u8]| check(bytes));
