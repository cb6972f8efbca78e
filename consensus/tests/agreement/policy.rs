use std::sync::Arc;

use bitcoin::{Amount, Weight};
use simval_consensus::{
    Admission, Cache, Cells, MilliWeight, NonStandard, Options, Policy, ScriptSigs, Verdict, check_policy,
    verify_transaction,
};
use simval_testkit::Case;

fn admit(case: &Case, set: impl FnOnce(&mut Policy)) -> &'static str {
    let mut policy = Policy::default();
    set(&mut policy);
    match check_policy(&case.transaction, &case.spent, 100, &policy).unwrap() {
        Admission::Accepted { .. } => "accepted",
        Admission::NonStandard(reason) => reason.name(),
        Admission::Invalid { error, .. } => error.name(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn each_limit_refuses_just_past_its_boundary_and_before_the_run() {
    let valid = Case::pay_to_keys(0..2);
    let Verdict::Valid(report) =
        verify_transaction(&valid.transaction, &valid.spent, &Options::default()).unwrap()[0]
    else {
        panic!()
    };
    let admission = check_policy(&valid.transaction, &valid.spent, 0, &Policy::default()).unwrap();
    let total = 2 * u64::from(report.cost.0);
    assert!(
        matches!(admission, Admission::Accepted { spends: 2, cost_milliweight, .. } if cost_milliweight == total)
    );

    let mut strict = Policy::default();
    strict.max_cost = Some(MilliWeight(report.cost.0 - 1));
    let unscreened = strict.admit(&[Verdict::NotSimplicity, Verdict::Valid(report)]);
    assert!(matches!(unscreened, Admission::NonStandard(NonStandard::TooCostly { input: 1, .. })));

    let mut forged = valid.clone();
    forged.forge(0);
    let (weight, bytes) = (valid.transaction.weight().to_wu(), valid.transaction.input[0].witness[1].len());
    for (case, otherwise) in [(&valid, "accepted"), (&forged, "EXEC_JET")] {
        let boundary = |refusal, set: &dyn Fn(&mut Policy, u32)| {
            assert_eq!([0, 1].map(|less| admit(case, |policy| set(policy, less))), [otherwise, refusal])
        };
        boundary("NOT_ACTIVE", &|policy, later| policy.activation_height = 100 + later);
        boundary("TX_WEIGHT", &|policy, less| policy.max_weight = Weight::from_wu(weight - u64::from(less)));
        boundary("PROGRAM_SIZE", &|policy, less| policy.max_program_bytes = Some(bytes - less as usize));
        boundary("COST", &|policy, less| policy.max_cost = Some(MilliWeight(report.cost.0 - less)));
        boundary("CELLS", &|policy, less| policy.max_cells = Some(Cells(report.cells.0 - less)));
    }
}

#[test]
fn an_annex_and_another_script_length_are_non_standard_by_default() {
    let (mut annexed, mut other_script) = (Case::pay_to_keys(0..1), Case::pay_to_keys(0..1));
    annexed.edit_stack(0, |stack| stack.push(vec![0x50]));
    annexed.sign([(0, 0)]);
    other_script.edit_stack(0, |stack| stack[2].push(0));
    assert_eq!(
        [admit(&annexed, |_| ()), admit(&annexed, |policy| policy.allow_annex = true)],
        ["ANNEX", "accepted"]
    );
    assert_eq!(
        [admit(&other_script, |_| ()), admit(&other_script, |policy| policy.allow_other_scripts = true)],
        ["SCRIPT_LENGTH", "accepted"]
    );
}

#[test]
fn the_cache_holds_settled_successes_and_answers_only_for_the_same_spend() {
    let (cache, mut options) = (Arc::new(Cache::new(1 << 16)), Options::default());
    options.cache = Some(cache.clone());
    let judge =
        |case: &Case, options: &Options| verify_transaction(&case.transaction, &case.spent, options).unwrap();
    let valid = Case::pay_to_keys(0..8);
    let (mut forged, mut other_amount) = (valid.clone(), valid.clone());
    forged.forge(5);
    other_amount.spent[7].value += Amount::ONE_SAT;
    for (case, held) in [(&valid, 8), (&valid, 8), (&forged, 15), (&forged, 15), (&other_amount, 15)] {
        assert_eq!(judge(case, &options), judge(case, &Options::default()));
        assert_eq!(cache.len(), held);
    }

    // Another reading of the scriptSigs is another set of rules, with entries of its own.
    options.script_sigs = ScriptSigs::Empty;
    judge(&valid, &options);
    assert_eq!(cache.len(), 23);

    let tiny = Arc::new(Cache::new(0));
    options.cache = Some(tiny.clone());
    judge(&Case::pay_to_keys(0..30), &options);
    assert_eq!(tiny.len(), 8);
}
