use std::collections::BTreeSet;
use std::sync::Arc;

use bitcoin::{Amount, Weight};
use rand::Rng as _;
use simval_consensus::{
    Admission, Cache, Cells, MilliWeight, NonStandard, Options, Policy, ScriptSigs, Verdict, check_policy,
    verify_transaction,
};
use simval_testkit::{Case, Input, damage, programs, random_program, rng};

fn admit(case: &Case, set: impl FnOnce(&mut Policy)) -> &'static str {
    let mut policy = Policy::default();
    set(&mut policy);
    name(check_policy(&case.transaction, &case.spent, 100, &policy).unwrap())
}

fn name(admission: Admission) -> &'static str {
    match admission {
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

    (strict.max_cost, strict.max_total_cost) = (None, Some(report.cost));
    let refusal = NonStandard::TotalTooCostly { cost_milliweight: total, limit: report.cost };
    assert_eq!(
        strict.admit(&[Verdict::Valid(report), Verdict::Valid(report)]),
        Admission::NonStandard(refusal)
    );
    assert_eq!(strict.screen(&valid.spending(), 0), Err(refusal));
    assert_eq!(refusal.to_string(), "the spends cost 104.066 WU together, above the limit of 52.033 WU");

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
        boundary("TOTAL_COST", &|policy, less| {
            policy.max_total_cost = Some(MilliWeight(total as u32 - less))
        });
        boundary("CELLS", &|policy, less| policy.max_cells = Some(Cells(report.cells.0 - less)));
    }
}

#[test]
fn a_limit_on_one_spend_outranks_the_total_and_both_outrank_an_earlier_invalid_input() {
    let mut case = Case::new([Input::new(&programs::hash_lock(0), 0), Input::pay_to_key(1)]);
    case.edit_stack(0, |stack| stack[3][0] ^= 1);
    let limits = [(None, None), (None, Some(1)), (Some(50_000), Some(1))];
    let answers = limits.map(|(one, total)| {
        admit(&case, |policy| {
            (policy.max_cost, policy.max_total_cost) = (one.map(MilliWeight), total.map(MilliWeight))
        })
    });
    assert_eq!(answers, ["PROGRAM_MISMATCH", "TOTAL_COST", "COST"]);
}

/// The two halves take each program through the stages from its bytes, and the whole goes on from its measurement.
#[test]
fn the_whole_check_gives_the_answer_of_its_two_halves() {
    let (rng, mut names) = (&mut rng(0), BTreeSet::new());
    let cases = Vec::from_iter((0..400).map(|seed| {
        let programs = [(); 3].map(|()| match random_program(rng) {
            program if rng.random_ratio(1, 3) => damage(&program, rng),
            program => program,
        });
        let mut case = Case::new(programs.iter().map(|program| Input::new(program, seed)));
        if seed % 9 == 0 {
            // The program is no longer the one that the leaf commits to, whatever else is wrong with it.
            let other = damage(&programs[0], rng).code;
            case.edit_stack(1, |stack| *stack.iter_mut().rev().nth(2).unwrap() = other);
        }
        case
    }));
    let spendings = Vec::from_iter(cases.iter().map(Case::spending));
    let mut policy = Policy::default();
    (policy.max_cost, policy.max_cells) = (Some(MilliWeight(9_000_000)), Some(Cells(9000)));
    (policy.max_total_cost, policy.validation.roots) = (Some(MilliWeight(6_000_000)), true);

    let mut shown = vec![Vec::new(); cases.len()];
    let batch = policy.check_batch(&spendings, 0, |at, verdict| shown[at.transaction].push(verdict)).unwrap();
    for ((spending, in_batch), shown) in spendings.iter().zip(batch).zip(shown) {
        let verdicts = policy.screen(spending, 0).map(|()| spending.verify(&policy.validation).unwrap());
        let expected =
            verdicts.as_ref().map_or_else(|&reason| Admission::NonStandard(reason), |all| policy.admit(all));
        assert_eq!([&spending.check_policy(0, &policy), &in_batch], [&expected; 2]);
        assert_eq!(shown, verdicts.unwrap_or_default());
        names.insert(name(expected));
    }
    let needed =
        ["accepted", "COST", "CELLS", "TOTAL_COST", "CMR", "BITSTREAM_EOF", "TYPE_INFERENCE_UNIFICATION"];
    assert!(needed.iter().all(|name| names.contains(name)), "{names:?}");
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
    for (case, held) in [(&valid, 8), (&valid, 8), (&forged, 8), (&forged, 8), (&other_amount, 8)] {
        assert_eq!(judge(case, &options), judge(case, &Options::default()));
        assert_eq!(cache.len(), held);
    }

    // Another reading of the scriptSigs is another set of rules, with entries of its own.
    options.script_sigs = ScriptSigs::Empty;
    judge(&valid, &options);
    assert_eq!(cache.len(), 16);

    let tiny = Arc::new(Cache::new(0));
    options.cache = Some(tiny.clone());
    judge(&Case::pay_to_keys(0..30), &options);
    assert_eq!(tiny.len(), 8);
}
