//! Roots, addresses, errors and depth.

use bitcoin::hashes::Hash;
use bitcoin::secp256k1::Secp256k1;
use bitcoin::{Network, ScriptBuf};
use simval_contracts::combinators::*;
use simval_contracts::programs::contracts;
use simval_contracts::reference::{Jet, Translation};
use simval_contracts::{Cells, Cmr, Error, Expr, Input, Leaf, MilliWeight, Program, Tree, Value, Witnesses};

use crate::random::random_input;
use crate::spends::{Spend, key, signed_by};
use crate::{eval, known, spend, term};

/// The message, which must name `line` of this file, without that place.
fn message(error: Error, line: u32) -> String {
    let text = error.to_string();
    let (before, rest) =
        text.split_once(&format!(" at {}:{line}:", file!())).unwrap_or_else(|| panic!("{text}"));
    format!("{before}: {}", rest.split_once(": ").unwrap().1)
}

fn refusal(expr: Expr, witnesses: &Witnesses) -> Error {
    Spend::new(expr).and_then(|mut spend| spend.finish(witnesses)).unwrap_err()
}

#[test]
fn errors_name_the_line_and_the_cause() {
    let none = Witnesses::new();
    let shared = iden();
    #[rustfmt::skip]
    let cases = [
        (line!(), word(1u8) >> known("verify"), "`comp`: its parts do not fit: their types are 1 ⊢ 2^8 and 2 ⊢ 1"),
        (line!(), case(drop_(shared.clone()), shared), "`case`: it needs an infinite type: those of its parts are _ × _ ⊢ _ and _ ⊢ _"),
        (line!(), pair(unit(), unit()), "`pair`: its type is _ ⊢ 1 × 1, not 1 ⊢ 1"),
        (line!(), require(scribe(false)), "`fail`: the run reaches it, and so fails"),
        (line!(), scribe((true, ())) >> assertl(unit(), unit().cmr()), "`assertl`: the run takes its hidden branch"),
        (line!(), scribe(false) >> jet("verify").unwrap(), "`verify`: the jet fails on its input"),
        (line!(), require(witness("bit")), "witness \"bit\": the run needs its value, and none was given"),
    ];
    for (line, expr, expected) in cases {
        assert_eq!(message(refusal(expr, &none), line), expected);
    }
    let (line, expr) = (line!(), require(witness("bit")));
    let error = refusal(expr.clone(), &Witnesses::new().with("bit", 1u8));
    assert_eq!(message(error, line), "witness \"bit\": its value is not of type 2");
    assert_eq!(refusal(expr, &none.with("bot", true)), Error::UnknownWitness { name: "bot".into() });
    assert_eq!(jet("add_7").unwrap_err(), Error::UnknownJet { name: "add_7".into() });
}

#[test]
fn a_program_beyond_the_limits_is_refused() {
    let doubled =
        |times, seed: Expr, twice: fn(Expr, Expr) -> Expr| (0..times).fold(seed, |e, _| twice(e.clone(), e));
    let widened = |times| (0..times).fold(constant(0u64), |value, _| value >> pair(iden(), iden()));
    // Every frame from 2^6 to 2^23 cells is held at once.
    let cells = Cells((1 << 24) - 64);
    assert_eq!(refusal(widened(17) >> unit(), &Witnesses::new()), Error::TooManyCells { cells });
    let copying = refusal(widened(12) >> doubled(14, iden(), comp) >> unit(), &Witnesses::new());
    assert!(matches!(copying, Error::TooCostly { .. }), "{copying}");

    // The run ends at the first step past the largest budget. Steps cost 100, and the odd 51 is from the jet's 49,851.
    let endless = constant([0; 32]) >> known("generate") >> unit() >> doubled(100, unit(), comp);
    assert_eq!(refusal(endless, &Witnesses::new()), Error::TooCostly { cost: MilliWeight(4_000_050_051) });
}

#[test]
fn entropy_changes_the_root_and_nothing_else() {
    let mixed = [[1; 32], [2; 32]].map(|entropy| mix_entropy(known("complement_8"), entropy));
    assert_ne!(mixed[0].cmr(), mixed[1].cmr());
    assert!(mixed.iter().all(|expr| eval(&term(expr), 0x0fu8) == Value::from(0xf0u8)));
    assert_ne!(fail().cmr(), fail_with([1; 64]).cmr());
}

#[test]
fn fail_has_the_deployed_root() {
    let tag = simval_platform::Digest::tag(b"Simplicity\x1fCommitment\x1ffail");
    let entropy: [u8; 64] = std::array::from_fn(|index| index as u8);
    let limbs = std::array::from_fn(|limb| u64::from_be_bytes(entropy.as_chunks().0[limb]));
    assert_eq!(fail_with(entropy).cmr(), Cmr::from_words(tag.compress_block(&limbs).0));
}

#[test]
fn each_program_of_a_tree_can_spend_it() {
    let programs = [0u8, 1, 2, 3].map(|number| Program::new(word(number) >> unit()).unwrap());
    let mut leaves = programs.each_ref().map(Program::leaf).to_vec();
    leaves.push(Leaf::tapscript(ScriptBuf::from(vec![0x51])));
    let tree = Tree::new(key(0), &leaves).unwrap();
    assert_eq!(tree.address(Network::Regtest).script_pubkey(), tree.script_pubkey());
    let (secp, output_key) = (Secp256k1::new(), tree.spend_info().output_key().into());
    assert!(tree.control_block(&leaves[4]).unwrap().verify_taproot_commitment(
        &secp,
        output_key,
        &leaves[4].script
    ));
    for program in programs {
        let mut spend = Spend::in_tree(tree.clone(), program);
        spend.finish(&Witnesses::new()).unwrap();
        assert_eq!(spend.verdict(), "OK");
        assert_eq!(
            spend.input().unwrap().environment().enter(|env| env.tapleaf_hash().to_bytes()).unwrap(),
            spend.program.leaf().hash().to_byte_array()
        );
    }
    assert_eq!(Tree::new(key(0), &[]).unwrap_err(), Error::NoLeaves);
    assert_eq!(
        Tree::unspendable_key().to_string(),
        "50929b74c1a04954b78b4b6035e97a5e078a5a0f28ec96d547bfee9ace803ac0"
    );
}

#[test]
fn an_input_must_fit_its_transaction() {
    let Spend { program, tree, mut transaction, spent } = Spend::new(unit()).unwrap();
    let other = Program::new(iden()).unwrap();
    let error =
        |program, tree, spent, index| Input::new(program, tree, &transaction, spent, index).unwrap_err();
    let other_tree = Tree::alone(&other);
    assert_eq!(error(&program, &tree, &[], 0), Error::SpentOutputCount { inputs: 1, spent_outputs: 0 });
    assert_eq!(error(&program, &tree, &spent, 1), Error::NoSuchInput { index: 1, inputs: 1 });
    assert_eq!(error(&other, &other_tree, &spent, 0), Error::WrongOutput { index: 0 });
    assert_eq!(error(&other, &tree, &spent, 0), Error::NotInTree { cmr: other.cmr() });
    transaction.input[0].script_sig = vec![0].into();
    assert_eq!(
        Input::new(&program, &tree, &transaction, &spent, 0).unwrap_err(),
        Error::ScriptSig { index: 0 }
    );
}

#[test]
fn an_annex_is_signed_and_counts_towards_the_budget() {
    let mut spend = Spend::new(contracts::schnorr(key(0))).unwrap();
    let input = spend.input().unwrap().with_annex(b"note");
    spend.transaction.input[0].witness = input.finish(&signed_by(0, &input).unwrap()).unwrap().witness;
    assert_eq!((spend.verdict(), spend.transaction.input[0].witness.last()), ("OK", Some(&b"Pnote"[..])));

    let dear = (0..12).fold(unit(), |body, _| body.clone() >> body);
    let spend = Spend::new(dear).unwrap();
    let padding = |input: Input| input.finish(&Witnesses::new()).unwrap().padding.unwrap();
    assert_eq!(padding(spend.input().unwrap()) - padding(spend.input().unwrap().with_annex(b"note")), 6);
}

#[test]
fn padding_is_exact_from_none_to_past_a_longer_prefix() {
    // Consensus refuses both too little and too much, so a valid spend has exactly enough.
    let powers: Vec<Expr> =
        std::iter::successors(Some(unit()), |e| Some(e.clone() >> e.clone())).take(11).collect();
    let paddings: Vec<Option<usize>> = (550..2048)
        .map(|steps| {
            let parts = powers.iter().enumerate().filter(|(power, _)| steps >> power & 1 == 1);
            spend(parts.map(|(_, part)| part.clone()).reduce(comp).unwrap(), &Witnesses::new()).padding
        })
        .collect();
    assert!(
        [None, Some(0), Some(1), Some(252), Some(253), Some(254)].iter().all(|len| paddings.contains(len))
    );
}

#[test]
fn deep_expressions_types_and_values_fit_a_small_stack() {
    const DEPTH: usize = 30_000;
    let work = || {
        let value = (0..DEPTH).fold(Value::UNIT, |value, _| Value::right(value));
        let ones = (0..DEPTH).fold(Value::UNIT, |rest, _| (true, rest).into());
        let all_ones = (0..DEPTH).fold(unit(), |rest, _| case(fail(), drop_(rest)));
        let nested = (0..DEPTH).fold(iden(), |inner, _| injr(inner));
        let (line, clash) = (line!(), nested.clone() >> known("verify"));
        assert!(message(Program::new(clash).unwrap_err(), line).contains('…'));

        let nested = term(&nested);
        assert!(eval(&nested, ()) == value && format!("{value:?}").len() > DEPTH);
        for translation in [Translation::Plain, Translation::Tco] {
            assert!(nested.execute(translation, &Value::UNIT, None).unwrap().result.unwrap() == value);
            assert_eq!(nested.bounds(translation).peak_cells, DEPTH as u64);
        }
        let program = Program::new(witness("deep") >> all_ones).unwrap().with_jets().unwrap();
        spend(program.expr().clone(), &Witnesses::new().with("deep", ones));
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn every_jet_fits_the_least_stack_that_a_deep_run_leaves_it() {
    let (spend, rng) = (Spend::new(unit()).unwrap(), &mut simval_testkit::rng(8));
    let input = spend.input().unwrap();
    let calls = Vec::from_iter(Jet::all().map(|jet| (term(&known(jet.name())), random_input(jet, rng))));
    let run =
        || calls.iter().filter(|(jet, value)| jet.evaluate(value, Some(input.environment())).is_ok()).count();
    // A run moves to a new stack once less than 128 KiB is left.
    let small = std::thread::Builder::new().stack_size(144 << 10);
    let succeeded = std::thread::scope(|scope| small.spawn_scoped(scope, run).unwrap().join().unwrap());
    assert_eq!(succeeded, run());
}
