//! The calls on serialised Bitcoin transactions and blocks.

use bitcoin::Network;
use bitcoin::consensus::serialize;
use bitcoin::constants::genesis_block;
use bitcoin::hex::FromHex;
use simval_consensus::{
    BlockError, BlockOptions, Chain, Flaw, Options, Policy, ReadError, Spending, Until, for_each_verdict,
    verify_block, verify_block_bytes, verify_transaction,
};
use simval_testkit::{Case, random_transaction, rng, vectors};

pub fn serialised(case: &Case) -> (Vec<u8>, Vec<u8>) {
    (serialize(&case.transaction), case.spent.iter().flat_map(serialize).collect())
}

#[test]
fn bytes_get_the_answers_of_the_parsed_form() {
    let random = (0..20).map(|seed| random_transaction(&mut rng(seed)));
    let mut options = Options::default();
    options.roots = true;
    for case in vectors::all().into_iter().map(|vector| vector.2).chain(random) {
        let (transaction, spent) = serialised(&case);
        let spending = Spending::from_bytes(Chain::Bitcoin, &transaction, &spent).unwrap();
        let expected = verify_transaction(&case.transaction, &case.spent, &options).unwrap();
        assert_eq!(spending.verify(&options).unwrap(), expected);
        assert_eq!(spending.verify_input(expected.len() - 1, &options).ok().as_ref(), expected.last());
        assert_eq!(
            spending.check_policy(0, &Policy::default()),
            case.spending().check_policy(0, &Policy::default())
        );
        assert_eq!(
            (spending.txid(), spending.weight()),
            (case.transaction.compute_txid(), case.transaction.weight())
        );
    }
}

#[test]
fn a_flaw_is_named_with_its_part_and_its_place() {
    let read =
        |transaction: &[u8], spent: &[u8]| match Spending::from_bytes(Chain::Bitcoin, transaction, spent) {
            Ok(spending) => Ok(spending.input_count()),
            Err(ReadError::Transaction(error)) => Err(("transaction", error.flaw, error.offset)),
            Err(ReadError::SpentOutputs(error)) => Err(("spent", error.flaw, error.offset)),
            Err(other) => panic!("{other}"),
        };
    let hex = |text: &str| Vec::from_hex(&text.replace(' ', "")).unwrap();
    let input = format!("01 {} 00 ffffffff", "11".repeat(36));
    // Core reads the flag 0 as a count of no outputs, where the `bitcoin` crate refuses it.
    assert_eq!(read(&hex("02000000 00 00 00000000"), &[]), Ok(0));
    // The `bitcoin` crate writes and reads a transaction without inputs like this, and Core refuses it.
    assert_eq!(
        read(&hex("02000000 0001 00 00 00000000"), &[]),
        Err(("transaction", Flaw::EmptyWitnesses, 8))
    );
    assert_eq!(
        read(&hex("02000000 0003 00 00 00000000"), &[]),
        Err(("transaction", Flaw::UnknownFlag(3), 5))
    );
    let no_witness = hex(&format!("02000000 0001 {input} 00 00 00000000"));
    assert_eq!(read(&no_witness, &[]), Err(("transaction", Flaw::EmptyWitnesses, 49)));
    // One empty item is a witness.
    let (whole, output) = (hex(&format!("02000000 0001 {input} 00 0100 00000000")), [0; 9]);
    assert_eq!(read(&whole, &output), Ok(1));
    assert_eq!(read(&whole, &[]), Err(("spent", Flaw::CutShort, 0)));
    assert_eq!(read(&whole, &[0; 10]), Err(("spent", Flaw::TrailingBytes, 9)));
    assert_eq!(read(&[&whole[..], &[0]].concat(), &output), Err(("transaction", Flaw::TrailingBytes, 55)));
    for len in 0..whole.len() {
        assert!(
            matches!(read(&whole[..len], &output), Err(("transaction", Flaw::CutShort, _))),
            "{len} bytes"
        );
    }
    // A claim of 2^25 inputs, with nothing behind it.
    assert_eq!(read(&hex("02000000 fe00000002"), &[]), Err(("transaction", Flaw::CutShort, 9)));
}

#[test]
fn a_serialised_block_gets_the_report_of_the_parsed_one() {
    let mut cases = [Case::pay_to_keys(0..90), Case::pay_to_keys(90..92), Case::pay_to_keys(92..180)];
    cases[0].forge(70);
    cases[1].spent.iter_mut().for_each(|output| output.script_pubkey = Default::default());
    cases[2].edit_stack(3, |stack| stack[1].push(0));
    let mut block = genesis_block(Network::Regtest);
    block.txdata.extend(cases.iter().map(|case| case.transaction.clone()));
    let (bytes, spent) =
        (serialize(&block), Vec::from_iter(cases.iter().flat_map(|case| serialised(case).1)));
    let mut options = BlockOptions::default();
    for (stops, invalid) in [(false, 2), (true, 1)] {
        options.stop_at_first_invalid = stops;
        let mut outputs = cases.iter().flat_map(|case| case.spent.clone());
        let report = verify_block_bytes(Chain::Bitcoin, &bytes, &spent, 0, &options).unwrap();
        assert_eq!(report, verify_block(&block, 0, |_| outputs.next(), &options));
        assert_eq!((report.spends, report.invalid.len()), (178, invalid));
    }

    let error =
        |block: &[u8], spent: &[u8]| match verify_block_bytes(Chain::Bitcoin, block, spent, 0, &options) {
            Err(BlockError::Read(ReadError::Block(error))) => ("block", error.flaw),
            Err(BlockError::Read(ReadError::SpentOutputs(error))) => ("spent", error.flaw),
            other => panic!("{other:?}"),
        };
    assert_eq!(error(&bytes[..bytes.len() - 1], &spent), ("block", Flaw::CutShort));
    assert_eq!(error(&[&bytes[..], &[0]].concat(), &spent), ("block", Flaw::TrailingBytes));
    assert_eq!(error(&bytes, &spent[..spent.len() - 1]), ("spent", Flaw::CutShort));
    assert_eq!(error(&bytes, &[&spent[..], &[0]].concat()), ("spent", Flaw::TrailingBytes));
}

#[test]
fn verdicts_come_in_order_and_end_with_the_first_invalid_one_if_asked() {
    let mut cases = [Case::pay_to_keys(0..100), Case::pay_to_keys(100..200)];
    cases[1].forge(20);
    cases[1].forge(90);
    let spendings = cases.each_ref().map(Case::spending);
    for (until, shown) in [(Until::End, 200), (Until::FirstInvalid, 121)] {
        let mut seen = Vec::new();
        let count = for_each_verdict(&spendings, &Options::default(), until, |at, verdict| {
            seen.push((100 * at.transaction + at.input, verdict.name()));
        });
        let expected =
            (0..shown).map(|rank| (rank, if [120, 190].contains(&rank) { "EXEC_JET" } else { "OK" }));
        assert_eq!((count, seen), (200, expected.collect()));
    }
}
