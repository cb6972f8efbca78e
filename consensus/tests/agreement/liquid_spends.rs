//! Whole transactions on Liquid.

use std::collections::BTreeMap;

use bitcoin::hex::FromHex;
use simval_consensus::{Flaw, ReadError, Spending, liquid};
use simval_testkit::liquid::{Case, Field, Input, Transaction, TxOut};
use simval_testkit::{Choices, Contract, Table, damage, rng, vectors};

#[test]
fn every_rule_gives_its_error() {
    for (name, result, case) in vectors::liquid() {
        assert_eq!(case.assert_agreement()[0], result, "{name}");
    }
}

#[test]
fn transactions_whose_programs_observe_them_agree() {
    let (seeds, mut results) = (700 * crate::effort(), BTreeMap::new());
    for seed in 0..seeds {
        for result in Case::chosen(&mut Choices::random(&mut rng(seed))).assert_agreement() {
            *results.entry(result).or_insert(0) += 1;
        }
    }
    assert!(results["OK"] > seeds, "most spends must be valid: {results:?}");
    for result in [
        "NOT_SIMPLICITY",
        "WITNESS_MALLEATED",
        "WRONG_CONTROL_SIZE",
        "PROGRAM_MISMATCH",
        "WRONG_LENGTH",
        "CMR",
        "EXEC_JET",
    ] {
        assert!(results.contains_key(result), "{result} was not reached: {results:?}");
    }
}

#[test]
fn generated_programs_and_damaged_ones_agree() {
    let (seeds, mut valid, mut errors, mut workspace) =
        (150 * crate::effort(), 0, BTreeMap::new(), Default::default());
    for seed in 0..seeds {
        let rng = &mut rng(seed);
        for program in
            [Table::Liquid.random_program(rng), Table::Liquid.chosen_program(&mut Choices::random(rng))]
        {
            if Table::Liquid.assert_analysis_agreement(&program, &mut workspace).is_ok() {
                valid += u64::from(Case::of(&program).assert_agreement() == ["OK"]);
            }
            for _ in 0..3 {
                *errors.entry(Case::of(&damage(&program, rng)).assert_agreement()[0]).or_insert(0) += 1;
            }
        }
    }
    assert!(valid > seeds, "only {valid} were valid");
    assert!(errors.len() >= 13, "the damage must reach most rules: {errors:?}");
}

#[test]
fn contracts_such_as_compilers_make_are_valid() {
    for len in [100, 1000, 10_000] {
        let mut case = Case::of(&Contract::new(Table::Liquid, len, &mut rng(0)).for_seed(0));
        case.sign([(0, 0)]);
        assert_eq!((case.assert_agreement(), case.transaction.inputs[0].annex()), (vec!["OK"], None));
    }
}

#[test]
fn the_reader_accepts_what_the_oracles_does_with_any_byte_changed_and_at_any_cut() {
    let (choices, mut accepted, mut tried) = (&mut Choices::random(&mut rng(0)), 0, 0);
    for _ in 0..4 * crate::effort() {
        let whole = Case::chosen(choices).serialised();
        for at in 0..whole.transaction.len() {
            let mut changed = whole.transaction.clone();
            changed[at] = choices.pick(&[0, 1, 2, 8, 11, 0x40, 0x80, 0xfd, 0xff]);
            for bytes in [&changed[..], &whole.transaction[..at]] {
                let mut rest = bytes;
                let theirs = Transaction::read(&mut rest).filter(|transaction| {
                    rest.is_empty()
                        && transaction
                            .inputs
                            .iter()
                            .all(|input| !input.is_pegin || input.pegged_in().is_some())
                });
                let ours = Spending::from_bytes(whole.chain, bytes, &whole.spent)
                    .map(|spending| (spending.txid(), spending.weight().to_wu()));
                assert_eq!(
                    ours.ok(),
                    theirs.as_ref().map(|transaction| (transaction.txid(), transaction.weight())),
                    "{bytes:02x?}"
                );
                (accepted, tried) = (accepted + usize::from(theirs.is_some()), tried + 1);
            }
        }
    }
    assert!((tried / 4..tried / 2).contains(&accepted), "{accepted} of {tried}");
}

#[test]
fn what_the_node_would_not_run_has_no_verdict() {
    let flaw = |edit: &dyn Fn(&mut Case)| {
        let mut case = Case::new([Input::pay_to_key(0), Input::pay_to_key(1).pegin().issuing(1)]);
        edit(&mut case);
        let bytes = case.serialised();
        Spending::from_bytes(bytes.chain, &bytes.transaction, &bytes.spent).err().map(|error| match error {
            ReadError::Transaction(malformed) => ("transaction", malformed.flaw),
            ReadError::SpentOutputs(malformed) => ("spent", malformed.flaw),
            other => panic!("{other}"),
        })
    };
    assert_eq!(flaw(&|case| case.spent[1] = TxOut::default()), None);
    assert_eq!(flaw(&|case| case.spent[0] = TxOut::default()), Some(("spent", Flaw::NullOutput)));
    assert_eq!(
        flaw(&|case| case.transaction.outputs[0].value = Field::default()),
        Some(("transaction", Flaw::NullOutput))
    );
    assert_eq!(
        flaw(&|case| case.transaction.inputs[1].issuance = Some(Default::default())),
        Some(("transaction", Flaw::EmptyIssuance))
    );
    let misshapen = Some(("transaction", Flaw::PeginWitness));
    for (item, len) in [(0, 7), (1, 31), (1, 33), (2, 31), (2, 33)] {
        assert_eq!(flaw(&|case| case.transaction.inputs[1].pegin_witness[item].resize(len, 0)), misshapen);
    }
    for items in [0, 5, 7] {
        assert_eq!(flaw(&|case| case.transaction.inputs[1].pegin_witness.resize(items, vec![])), misshapen);
    }
}

#[test]
fn a_flaw_is_named_with_its_place() {
    let input = |index: &str| format!("01 {} {index} 00 ffffffff", "11".repeat(32));
    let (plain, issuing) = (input("00000000"), input("00000080"));
    for (after_version, flaw, offset) in [
        ("02".into(), Flaw::UnknownFlag(2), 4),
        ("00 fd0100".into(), Flaw::LengthNotMinimal, 5),
        ("00 fe01000002".into(), Flaw::LengthTooLarge, 5),
        (format!("00 {issuing} {} 00 00", "22".repeat(64)), Flaw::EmptyIssuance, 47),
        (format!("00 {plain} 01 05"), Flaw::UnknownPrefix(5), 48),
        (format!("00 {plain} 01 00 00 00 00"), Flaw::NullOutput, 48),
        (format!("01 {plain} 00 00000000 00 00 00 00"), Flaw::EmptyWitnesses, 52),
    ] {
        let bytes = Vec::from_hex(&format!("02000000{after_version}").replace(' ', "")).unwrap();
        match Spending::from_bytes(liquid::mainnet(), &bytes, &[]) {
            Err(ReadError::Transaction(found)) => assert_eq!((found.flaw, found.offset), (flaw, offset)),
            other => panic!("{other:?}"),
        }
    }
}
