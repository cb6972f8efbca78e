use rand::Rng as _;
use simval_consensus::{
    CallError, Options, RunError, SpendError, Verdict, verify_batch, verify_input, verify_transaction,
};
use simval_testkit::programs::{assemble, jet_calls};
use simval_testkit::{Case, Input, Op, assert_agreement, random_jet_input, rng, vectors};

#[test]
fn one_bad_item_at_every_position_is_blamed_alone() {
    let valid = Case::pay_to_keys(0..24);
    for index in 0..24 {
        let (mut forged, mut uncommitted) = (valid.clone(), valid.clone());
        forged.forge(index);
        uncommitted.edit_stack(index, |stack| stack[3][0] ^= 1);
        for (case, error) in [(forged, "EXEC_JET"), (uncommitted, "PROGRAM_MISMATCH")] {
            assert_eq!(
                assert_agreement(&case),
                Vec::from_iter((0..24).map(|other| if other == index { error } else { "OK" }))
            );
        }
    }
}

#[test]
fn every_subset_of_bad_items_is_blamed() {
    let valid = Case::pay_to_keys(0..5);
    for subset in 0..32 {
        let (mut case, is_bad) = (valid.clone(), |index: usize| subset >> index & 1 == 1);
        (0..5).filter(|&index| is_bad(index)).for_each(|index| case.forge(index));
        let expected = (0..5).map(|index| if is_bad(index) { "EXEC_JET" } else { "OK" });
        assert_eq!(assert_agreement(&case), Vec::from_iter(expected));
    }
}

#[test]
fn a_deferred_failure_outranks_what_came_later() {
    for hides_a_branch in [true, false] {
        let program = assemble(|a| {
            let (garbage, tag, unit, arm) = (
                a.add(Op::Witness(vec![true; 1024])),
                a.add(Op::Witness(vec![true])),
                a.add(Op::Unit),
                a.add(Op::Unit),
            );
            let right = if hides_a_branch { a.add(Op::Hidden([1; 32])) } else { arm };
            let steps =
                [garbage, a.jet("bip_0340_verify"), a.add(Op::Pair(tag, unit)), a.add(Op::Case(arm, right))];
            a.chain(&steps)
        });
        let case = Case::of(&program);
        assert_eq!(assert_agreement(&case), ["EXEC_JET"]);
        let verdict = verify_input(&case.transaction, &case.spent, 0, &Options::default()).unwrap();
        assert!(matches!(
            verdict,
            Verdict::Invalid(SpendError::Run(RunError::Jet { jet: "bip_0340_verify", .. }))
        ));
    }
}

#[test]
fn many_checks_of_all_four_jets_agree() {
    let rng = &mut rng(2);
    let inputs = (0..80).map(|seed| {
        let jet = simval_jets::bitcoin::jets()
            .find(["linear_verify_1", "point_verify_1", "bip_0340_verify", "check_sig_verify"][seed % 4])
            .unwrap();
        let mut values: Vec<_> = (0..rng.random_range(1..4)).map(|_| random_jet_input(jet, rng)).collect();
        values.sort();
        values.dedup();
        Input::new(&jet_calls(jet, &values, 1 << (seed % 3)), seed as u64)
    });
    let results = assert_agreement(&Case::new(inputs));
    assert!(results.contains(&"OK") && results.contains(&"EXEC_JET"));
}

#[test]
fn a_spend_whose_checks_span_several_batches_keeps_its_verdict() {
    let jet = simval_jets::bitcoin::jets().find("bip_0340_verify").unwrap();
    let mut values: Vec<_> = (0..20).map(|seed| random_jet_input(jet, &mut rng(seed))).collect();
    values.sort_by_key(|value| {
        assert_agreement(&Case::of(&jet_calls(jet, std::slice::from_ref(value), 1))) != ["OK"]
    });
    let (good, bad) = (values[0].clone(), values[19].clone());
    let inputs = [vec![bad.clone(), good.clone()], vec![good.clone()], vec![good, bad]]
        .map(|values| Input::new(&jet_calls(jet, &values, 4096), 0));
    let case = Case::new(inputs);
    let verdicts = verify_transaction(&case.transaction, &case.spent, &Options::default()).unwrap();
    assert_eq!(Vec::from_iter(verdicts.iter().map(Verdict::name)), ["EXEC_JET", "OK", "EXEC_JET"]);
}

#[test]
fn results_are_in_order_on_any_number_of_threads() {
    let mut sweep = Case::pay_to_keys(0..400);
    [0, 77, 78, 399].into_iter().for_each(|index| sweep.forge(index));
    let cases: Vec<_> = vectors::all().into_iter().map(|vector| vector.2).chain([sweep]).collect();
    let alone =
        |case: &Case| {
            Vec::from_iter((0..case.spent.len()).map(|index| {
                verify_input(&case.transaction, &case.spent, index, &Options::default()).unwrap()
            }))
        };
    let (expected, spendings): (Vec<_>, Vec<_>) =
        cases.iter().map(|case| (alone(case), case.spending())).unzip();
    for threads in [1, 2, 16] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        assert_eq!(pool.install(|| verify_batch(&spendings, &Options::default())), expected);
    }
}

#[test]
fn a_wrong_call_is_no_verdict() {
    let (Case { transaction, spent }, options) = (Case::pay_to_keys(0..2), Options::default());
    assert_eq!(
        verify_transaction(&transaction, &spent[..1], &options),
        Err(CallError::SpentOutputCount { inputs: 2, spent_outputs: 1 })
    );
    assert_eq!(
        verify_input(&transaction, &spent, 2, &options),
        Err(CallError::NoSuchInput { index: 2, inputs: 2 })
    );
    assert!(verify_batch(&[], &options).is_empty());
}
