//! What swapping in jets saves on SHA-256: one hash lock, validated with none, some and all of them.

use bitcoin::absolute::LockTime;
use bitcoin::hashes::{Hash, sha256};
use bitcoin::transaction::Version;
use bitcoin::{Amount, Transaction, TxIn, TxOut};
use criterion::Criterion;
use simval_consensus::{Options, verify_input};
use simval_contracts::programs::contracts::sha256_preimage;
use simval_contracts::{Input, Program, Tree, Witnesses};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let preimage = [7; 32];
    let core = Program::new(sha256_preimage(sha256::Hash::hash(&preimage).to_byte_array()))?;
    let programs = [
        ("core", core.clone()),
        ("word-jets", core.with_jets_where(|name| name != "sha_256_block")?),
        ("all-jets", core.with_jets()?),
    ];
    let mut criterion = Criterion::default().configure_from_args();
    for (name, program) in programs {
        let tree = Tree::alone(&program);
        let spent = [TxOut { value: Amount::ONE_BTC, script_pubkey: tree.script_pubkey() }];
        let (input, output) = (vec![TxIn::default()], spent.to_vec());
        let mut transaction = Transaction { version: Version::TWO, lock_time: LockTime::ZERO, input, output };
        let witnesses = Witnesses::new().with("preimage", preimage);
        let finished = Input::new(&program, &tree, &transaction, &spent, 0)?.finish(&witnesses)?;
        println!("sha256/{name}: cost {}, witness stack {} bytes", finished.cost, finished.witness.size());
        transaction.input[0].witness = finished.witness;

        let options = Options::default();
        let validate = || verify_input(&transaction, &spent, 0, &options);
        assert_eq!(validate()?.name(), "OK");
        criterion.bench_function(&format!("sha256/{name}"), |bencher| bencher.iter(validate));
    }
    criterion.final_summary();
    Ok(())
}
