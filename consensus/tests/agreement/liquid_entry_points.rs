//! Policy, blocks and the cache on Liquid.

use std::sync::Arc;

use bitcoin::Weight;
use simval_consensus::{
    Admission, BlockError, BlockOptions, Cache, Chain, Options, Policy, ReadError, Verdict, liquid,
    verify_batch, verify_block_bytes,
};
use simval_testkit::liquid::{Block, Case, Header, Input, blinded_output};
use simval_testkit::{Choices, Program, Serialised, programs, rng};

fn admit(case: &Case, set: impl FnOnce(&mut Policy)) -> &'static str {
    let mut policy = Policy::default();
    set(&mut policy);
    match case.serialised().spending().check_policy(100, &policy) {
        Admission::Accepted { .. } => "accepted",
        Admission::NonStandard(reason) => reason.name(),
        Admission::Invalid { error, .. } => error.name(),
        other => panic!("{other:?}"),
    }
}

/// A valid spend, and then `other` as `edit` leaves it.
fn beside(mut other: Input, edit: impl FnOnce(&mut Input)) -> Case {
    edit(&mut other);
    let mut case = Case::new([Input::pay_to_key(0), other]);
    case.sign([(0, 0)]);
    assert_eq!(case.assert_agreement()[0], "OK");
    case
}

#[test]
fn an_annex_on_any_taproot_input_is_not_relayed() {
    let annex = |input: &mut Input| input.input.stack.push(vec![0x50]);
    let padded = Case::of(&programs::wide_copies(10, 40));
    for case in [padded, beside(Input::ordinary(1), annex), beside(Input::ordinary(1).pegin(), annex)] {
        assert_eq!(
            [false, true].map(|allow| admit(&case, |policy| policy.allow_annex = allow)),
            ["ANNEX", "accepted"]
        );
    }
    let of_version_0 = beside(Input::ordinary(1), |input| {
        annex(input);
        input.spent.script[0] = 0;
    });
    let signature_like_an_annex = beside(Input::ordinary(1), |input| input.input.stack[0][0] = 0x50);
    assert_eq!([of_version_0, signature_like_an_annex].map(|case| admit(&case, |_| ())), ["accepted"; 2]);
}

#[test]
fn witness_data_that_nothing_uses_is_valid_but_not_relayed() {
    let answer = |other, edit: fn(&mut Input)| admit(&beside(other, edit), |_| ());
    let plain = || Input::ordinary(1);
    assert_eq!(answer(plain().pegin().issuing(1), |_| ()), "accepted");
    let strays = [
        answer(plain(), |input| input.input.pegin_witness = vec![vec![]]),
        answer(plain(), |input| input.input.issuance_proofs[0] = vec![1]),
        answer(plain(), |input| input.input.issuance_proofs[1] = vec![1]),
        answer(plain().issuing(1), |input| input.input.issuance_proofs[0] = vec![1]),
        answer(plain().issuing(1), |input| input.input.issuance.as_mut().unwrap().amounts.swap(0, 1)),
    ];
    assert_eq!(strays, ["STRAY_WITNESS"; 5]);
}

#[test]
fn proofs_count_once_towards_the_limit_on_weight() {
    let mut case = Case::new([Input::pay_to_key(0)]);
    case.transaction.outputs = (0..80).map(|seed| blinded_output(&[0x51], seed)).collect();
    let room = 400_000 - case.transaction.weight() as usize;
    let answers = [room, room + 1].map(|more| {
        let mut case = case.clone();
        case.transaction.outputs[0].range_proof.extend(vec![0; more]);
        case.sign([(0, 0)]);
        [admit(&case, |_| ()), admit(&case, |policy| policy.max_weight = Weight::from_wu(400_001))]
    });
    assert_eq!(answers, [["accepted"; 2], ["TX_WEIGHT", "accepted"]]);
}

#[test]
fn the_mempool_applies_the_rules_before_activation_and_to_scripts_of_any_length() {
    let (valid, mut forged) = (Case::pay_to_keys(0..1), Case::pay_to_keys(0..1));
    forged.forge(0);
    let long_script = Case::new([Input::committing_to(&[7; 33], &Program::default(), 0)]);
    let answers =
        [valid, forged, long_script].map(|case| admit(&case, |policy| policy.activation_height = 101));
    assert_eq!(answers, ["accepted", "EXEC_JET", "WRONG_LENGTH"]);
}

#[test]
fn a_block_with_any_header_reports_what_the_oracle_finds() {
    let choices = &mut Choices::random(&mut rng(0));
    let genesis = simval_testkit::liquid::genesis();
    let cases = Vec::from_iter(
        std::iter::repeat_with(|| Case::chosen(choices)).filter(|case| case.genesis == genesis).take(40),
    );
    let results = (1..).zip(&cases).flat_map(|(transaction, case)| {
        case.judge()
            .verify(false)
            .into_iter()
            .enumerate()
            .map(move |(input, answer)| (transaction, input, answer.name))
    });
    let spends = Vec::from_iter(results.filter(|result| result.2 != "NOT_SIMPLICITY"));
    let invalid = Vec::from_iter(spends.iter().copied().filter(|result| result.2 != "OK"));
    assert!((2..spends.len() / 2).contains(&invalid.len()));

    for header in [Header::Signed, Header::Compact, Header::Full] {
        let (Block { bytes, spent, .. }, mut options) =
            (Block::new(header, genesis, 9, &cases), BlockOptions::default());
        let verify = |bytes: &[u8], spent: &[u8], options: &_| {
            verify_block_bytes(cases[0].chain(), bytes, spent, 9, options)
        };
        let found = |options: &_| {
            let report = verify(&bytes, &spent, options).unwrap();
            assert_eq!(report.undecided, []);
            (
                report.spends,
                Vec::from_iter(
                    report.invalid.iter().map(|(at, error)| (at.transaction, at.input, error.name())),
                ),
            )
        };
        assert!(matches!(
            verify(&bytes[..bytes.len() - 1], &spent, &options),
            Err(BlockError::Read(ReadError::Block(_)))
        ));
        assert!(matches!(
            verify(&bytes, &spent[..spent.len() - 1], &options),
            Err(BlockError::Read(ReadError::SpentOutputs(_)))
        ));
        assert_eq!(found(&options), (spends.len(), invalid.clone()));
        options.stop_at_first_invalid = true;
        assert_eq!(found(&options).1, invalid[..1]);
        options.activation_height = 10;
        assert_eq!(found(&options), (0, vec![]));
    }
}

/// Judges each in turn with one cache, and gives its first result and how much the cache then holds.
fn through_one_cache<const N: usize>(cases: [Serialised; N]) -> [(&'static str, usize); N] {
    let (cache, mut options) = (Arc::new(Cache::new(1 << 16)), Options::default());
    options.cache = Some(cache.clone());
    cases.map(|case| {
        let verdicts = case.spending().verify(&options).unwrap();
        assert_eq!(verdicts, case.spending().verify(&Options::default()).unwrap());
        (verdicts[0].name(), cache.len())
    })
}

#[test]
fn a_cache_entry_never_answers_for_another_genesis() {
    let signed = Case::pay_to_keys(0..1).serialised();
    let anywhere = Case::of(&programs::hash_lock(0)).serialised();
    let on = |chain, case: &Serialised| Serialised { chain, ..case.clone() };
    let cases = [
        signed.clone(),
        signed.clone(),
        on(liquid::mainnet(), &signed),
        on(liquid::mainnet(), &anywhere),
        on(liquid::testnet(), &anywhere),
    ];
    assert_eq!(through_one_cache(cases), [("OK", 1), ("OK", 1), ("EXEC_JET", 1), ("OK", 2), ("OK", 3)]);
}

#[test]
fn a_cache_entry_never_answers_for_another_proof_or_spent_output() {
    let mut case = Case::new([Input::pay_to_key(0).blinded(0)]);
    case.transaction.outputs[0] = blinded_output(&[0x51], 1);
    case.sign([(0, 0)]);
    let (mut other_proof, mut other_asset) = (case.clone(), case.clone());
    other_proof.transaction.outputs[0].range_proof[0] ^= 1;
    other_asset.spent[0].asset.0[0] ^= 1;
    let cases = [case, other_proof, other_asset].map(|case| case.serialised());
    assert_eq!(through_one_cache(cases), [("OK", 1), ("EXEC_JET", 1), ("EXEC_JET", 1)]);
}

#[test]
fn one_batch_and_one_cache_keep_the_chains_apart() {
    // Its stack and its spent script, which are all that the rules read, move to the other chain.
    let bitcoin = simval_testkit::Case::of(&Program { code: vec![0x24], witness: vec![] });
    let (liquid, mut moved) = (Case::pay_to_keys(0..1), Case::pay_to_keys(0..1));
    moved.transaction.inputs[0].stack = bitcoin.transaction.input[0].witness.to_vec();
    moved.spent[0].script = bitcoin.spent[0].script_pubkey.to_bytes();
    let cases = [
        bitcoin.serialised(),
        moved.serialised(),
        liquid.serialised(),
        simval_testkit::Case::pay_to_keys(0..1).serialised(),
    ];
    assert_eq!(cases[0].chain, Chain::Bitcoin);
    let batch = verify_batch(&cases.each_ref().map(Serialised::spending), &Options::default());
    assert_eq!(
        Vec::from_iter(batch.iter().flatten().map(Verdict::name)),
        ["OK", "PROGRAM_MISMATCH", "OK", "OK"]
    );
    assert_eq!(through_one_cache(cases), [("OK", 1), ("PROGRAM_MISMATCH", 1), ("OK", 2), ("OK", 3)]);
}
