//! The cases in which pruning and sharing disturb each other.

use simval_contracts::combinators::*;
use simval_contracts::programs::logic::not;
use simval_contracts::{Error, Expr, Finished, Witnesses};

use crate::spends::Spend;
use crate::{known, spend};

fn count(finished: &Finished, name: &str) -> usize {
    finished.pruned.nodes().iter().filter(|node| node.name() == name).count()
}

fn choices(finished: &Finished) -> [usize; 3] {
    ["case", "assertl", "assertr"].map(|name| count(finished, name))
}

fn witness_data(finished: &Finished) -> &[u8] {
    &finished.witness[finished.witness.len() - 4]
}

/// Applies `left` to `(0, ())` and `right` to `(1, ())`.
fn one_each_way(left: Expr, right: Expr) -> Expr {
    pair(scribe((false, ())) >> left, scribe((true, ())) >> right) >> unit()
}

#[test]
fn a_shared_case_that_goes_both_ways_stays() {
    let shared = not();
    let finished = spend(scribe(true) >> shared.clone() >> shared >> known("verify"), &Witnesses::new());
    assert_eq!(choices(&finished), [1, 0, 0]);
}

#[test]
fn copies_that_go_different_ways_become_one_case() {
    let finished = spend(scribe(true) >> not() >> not() >> known("verify"), &Witnesses::new());
    assert_eq!(choices(&finished), [1, 0, 0]);
}

#[test]
fn copies_that_differ_in_their_witnesses_stay_apart() {
    let choice = || case(witness("left") >> known("verify"), witness("right") >> known("verify"));
    let finished =
        spend(one_each_way(choice(), choice()), &Witnesses::new().with("left", true).with("right", true));
    assert_eq!((choices(&finished), count(&finished, "witness")), ([0, 1, 1], 1));
}

#[test]
fn written_assertions_that_collide_become_one_case() {
    let (left, right) = (|| take(iden()), || drop_(iden()));
    let expr = one_each_way(assertl(left(), right().cmr()), assertr(left().cmr(), right()));
    assert_eq!(choices(&spend(expr, &Witnesses::new())), [1, 0, 0]);
}

#[test]
fn copies_that_differ_only_in_inner_types_become_one() {
    // Sharing gives the first copy's `injl` the target 1 + 2^8, and the second's has 1 + 1.
    let pinned = injl(unit());
    let pinning = case(unit() >> pinned.clone(), injr(constant(7u8)));
    let copies = pair(pinned >> unit(), injl(unit()) >> unit());
    let expr = pair(one_each_way(pinning.clone(), pinning), copies) >> unit();
    let finished = spend(expr, &Witnesses::new());
    let copy = (injl(unit()) >> unit()).cmr();
    assert_eq!(finished.pruned.cmrs().iter().filter(|&&cmr| cmr == copy).count(), 1);
}

#[test]
fn equal_witnesses_are_shared_and_different_ones_are_not() {
    for (b, data) in [(5u8, &[5u8][..]), (6, &[5, 6])] {
        let expr = pair(witness("a"), witness("b")) >> known("le_8") >> known("verify");
        assert_eq!(witness_data(&spend(expr, &Witnesses::new().with("a", 5u8).with("b", b))), data);
    }
}

#[test]
fn witnesses_shrink_with_their_types_and_may_then_be_equal() {
    let ignoring = |name| witness(name) >> case(drop_(known("some_8")) >> known("verify"), unit());
    let witnesses = Witnesses::new().with("a", (true, 1u8)).with("b", (true, 2u8));
    let finished = spend(pair(ignoring("a"), ignoring("b")) >> unit(), &witnesses);
    assert_eq!((witness_data(&finished), count(&finished, "witness")), (&[0x80][..], 1));
}

#[test]
fn a_witness_grows_again_when_a_merge_brings_a_branch_back() {
    // Either branch alone leaves the witness with type 1. Together they make it a byte, which is never looked at.
    let (left, right) = (|| drop_(iden()), || constant(7u8));
    let call = |bit: bool, name, choice: Expr| pair(scribe(bit), witness(name)) >> (choice >> unit());
    let both = |first, second| pair(call(false, "a", first), call(true, "b", second)) >> unit();
    let copies = both(case(left(), right()), case(left(), right()));
    let assertions = both(assertl(left(), right().cmr()), assertr(left().cmr(), right()));
    for expr in [copies, assertions] {
        let finished = spend(expr, &Witnesses::new().with("a", 1u8).with("b", 2u8));
        assert_eq!((choices(&finished), witness_data(&finished)), ([1, 0, 0], &[0][..]));
    }
}

#[test]
fn one_hidden_root_serves_both_sides_and_several_types() {
    let expr = pair(
        require(scribe(true)),
        pair(scribe(false), constant(3u8)) >> case(drop_(known("some_8")), fail()),
    );
    assert_eq!(choices(&spend(expr >> unit(), &Witnesses::new())), [0, 1, 1]);
}

#[test]
fn a_disconnected_branch_is_chosen_when_spending_and_is_seen_by_its_root() {
    let chosen = || require(witness("bit"));
    let delegating = |branch| {
        let is_chosen = pair(take(iden()), constant(chosen().cmr().to_bytes())) >> known("eq_256");
        disconnect(pair(require(is_chosen), unit()), branch) >> unit()
    };
    let finished = spend(delegating(chosen()), &Witnesses::new().with("bit", true));
    assert_eq!(finished.pruned.cmr(), delegating(fail()).cmr());
    assert!(matches!(
        Spend::new(delegating(unit())).unwrap().finish(&Witnesses::new()),
        Err(Error::Run { .. })
    ));
}

#[test]
fn parts_that_no_one_node_can_serve_are_an_error() {
    // To consensus the two are the same, yet one needs 1 + 2^8 and the other 1 + 2^16 from the same `injl`.
    let branch = |jet| {
        let widening = case(unit(), take(known(jet)) >> unit());
        let with = |option| option >> widening.clone();
        pair(
            with(pair(drop_(iden()), unit())),
            with(pair(injr(unit() >> known(&jet.replace("some", "low"))), unit())),
        )
    };
    let (left, right) = (|| branch("some_8"), || branch("some_16"));
    let with_none = |choice| pair(take(iden()), injl(unit())) >> choice;
    let expr =
        one_each_way(with_none(assertl(left(), right().cmr())), with_none(assertr(left().cmr(), right())));
    let error = Spend::new(expr).unwrap().finish(&Witnesses::new()).unwrap_err();
    assert!(matches!(error, Error::Unshareable { .. }), "{error}");
}

#[test]
fn copies_stay_apart_if_another_merge_gives_them_different_types() {
    // The copies of `passing` collide while both have a context of type 1. Merging those of `widening` then makes one
    // context a byte, and the other cannot follow.
    let passing = |bit: bool, context| pair(scribe(bit), context) >> case(drop_(iden()), drop_(iden()));
    let widening =
        |bit: bool, context| pair(scribe(bit), context) >> (case(drop_(iden()), constant(7u8)) >> unit());
    let mut calls =
        [passing(true, unit()), widening(false, passing(false, witness("a"))), widening(true, witness("b"))];
    for _ in 0..2 {
        let expr = calls.iter().cloned().reduce(pair).unwrap() >> unit();
        assert_eq!(choices(&spend(expr, &Witnesses::new().with("a", 1u8).with("b", 2u8))), [1, 1, 1]);
        calls.reverse();
    }
}
