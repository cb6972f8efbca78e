//! Native jets against the expressions that specify them, and the pass that swaps them in.

use bitcoin::hashes::{Hash, sha256};
use simval_contracts::combinators::*;
use simval_contracts::programs::{arithmetic, contracts, logic};
use simval_contracts::reference::{Combinator, Jet, Term, TypeForm};
use simval_contracts::transparent::specification;
use simval_contracts::{Arrow, Error, Expr, Program, Type, Value, Width, Witnesses};
use simval_jets::Context;
use simval_jets::bitcoin::jets;
use simval_testkit::rng;

use crate::random::{expect, input_of, random_input};
use crate::spends::{PREIMAGE, Spend, hash, key};
use crate::{eval, known, spend, term};

fn specified() -> impl Iterator<Item = (Jet, &'static str, Expr)> {
    Jet::all().filter_map(|jet| Some((jet, jet.name(), specification(jet.name())?)))
}

fn jets_of(term: &Term) -> Vec<&'static str> {
    term.nodes().iter().map(|node| node.name()).filter(|name| Jet::named(name).is_some()).collect()
}

/// The semantics on 64 inputs at once, for expressions whose only sums are bits: each `u64` is one cell of all 64.
fn evaluate_64(term: &Term, node: usize, input: &[u64], output: &mut Vec<u64>) {
    let Arrow { source, target } = &term.arrows()[node];
    let start = output.len();
    let first_half = |ty: &Type| match ty.form() {
        TypeForm::Product(first, _) => first.bit_size() as usize,
        _ => unreachable!("the node takes a pair"),
    };
    match term.nodes()[node] {
        Combinator::Iden => output.extend(&input[..source.bit_size() as usize]),
        Combinator::Unit => {}
        Combinator::InjL(_) if target.bit_size() == 1 => output.push(0),
        Combinator::InjR(_) if target.bit_size() == 1 => output.push(!0),
        Combinator::Take(t) => evaluate_64(term, t, input, output),
        Combinator::Drop(t) => evaluate_64(term, t, &input[first_half(source)..], output),
        Combinator::Pair(s, t) => [s, t].into_iter().for_each(|half| evaluate_64(term, half, input, output)),
        Combinator::Comp(s, t) => {
            evaluate_64(term, s, input, output);
            evaluate_64(term, t, &output.split_off(start), output);
        }
        Combinator::Case(s, t) if first_half(source) == 1 => {
            [s, t].into_iter().for_each(|branch| evaluate_64(term, branch, &input[1..], output));
            let right = output.split_off(start + target.bit_size() as usize);
            output[start..]
                .iter_mut()
                .zip(right)
                .for_each(|(left, right)| *left ^= (*left ^ right) & input[0]);
        }
        ref other => panic!("{} is beyond this evaluator", other.name()),
    }
}

#[test]
fn native_code_meets_its_specification_on_every_input_of_9_to_17_bits() {
    let spend = Spend::new(unit()).unwrap();
    spend
        .input()
        .unwrap()
        .environment()
        .enter(|env| {
            for (jet, name, expr) in specified() {
                let bits @ 9..=17 = jet.arrow().source.bit_size() else { continue };
                let specified = expr.to_term_as(jet.arrow(), &Witnesses::new()).unwrap();
                let native = jets().native(jets().find(name).unwrap());
                for first in (0..1u64 << bits).step_by(64) {
                    let cell =
                        |bit: u64| (0..64).fold(0, |cell, lane| cell | ((first + lane) >> bit & 1) << lane);
                    let (input, mut output) = (Vec::from_iter((0..bits).rev().map(cell)), Vec::new());
                    evaluate_64(&specified, specified.root(), &input, &mut output);
                    let lane_of =
                        |cells: &[u64], lane| Vec::from_iter(cells.iter().map(|cell| cell >> lane & 1 == 1));
                    for lane in 0..64 {
                        let mut found = [0];
                        native(&[(first + lane) << (64 - bits)], &mut found, &mut Context::new(env).unwrap())
                            .unwrap();
                        let found = (0..output.len()).map(|at| simval_language::bits::get(&found, at));
                        assert!(found.eq(lane_of(&output, lane)), "{name} on {:#x}", first + lane);
                    }
                    // One lane of each batch holds the shortcut against the semantics themselves.
                    let lane = first / 64 % 64;
                    assert_eq!(
                        eval(&specified, input_of(jet, lane_of(&input, lane))).to_bits(),
                        lane_of(&output, lane)
                    );
                }
            }
        })
        .unwrap();
}

#[test]
fn native_code_meets_its_specification_on_every_narrower_input_and_on_samples_of_wider_ones() {
    let rng = &mut rng(0);
    for (jet, name, expr) in specified() {
        let (native, arrow) = (term(&known(name)), jet.arrow());
        let specified = expr.to_term_as(arrow, &Witnesses::new()).unwrap();
        let check = |input: Value| {
            let [expected, found] = [&specified, &native].map(|term| term.evaluate(&input, None).ok());
            assert_eq!(found, expected, "{name} on {input:?}");
        };
        match arrow.source.bit_size() {
            bits @ ..9 => (0..1 << bits)
                .for_each(|number| check(input_of(jet, (0..bits).map(|bit| number >> bit & 1 == 1)))),
            9..=17 => {}
            _ => (0..(600_000 / specified.tree_size()).clamp(4, 200))
                .for_each(|_| check(random_input(jet, rng))),
        }
    }
}

#[test]
fn every_jet_of_logic_and_arithmetic_but_division_is_specified_from_core_combinators() {
    let family = |name| &jets().spec(jets().find(name).unwrap()).path[..2];
    let named = ["sha_256_block", "gej_double", "gej_add", "bip_0340_verify"];
    let left_out = ["left", "right", "div", "modulo"];
    for spec in jets().ids().map(|jet| jets().spec(jet)) {
        let in_family = [family("and_8"), family("add_8")].contains(&&spec.path[..2]);
        let expected =
            named.contains(&spec.name) || in_family && !left_out.iter().any(|word| spec.name.contains(word));
        assert_eq!(specification(spec.name).is_some(), expected, "{}", spec.name);
    }
    for (_, name, expr) in specified() {
        let jets = jets_of(&term(&expr));
        assert!(jets.is_empty() != named[1..].contains(&name) && !jets.contains(&name), "{name}");
    }
    assert_eq!(specified().count(), 141);
}

#[test]
fn the_pass_recognises_every_specification_and_keeps_its_meaning() {
    let rng = &mut rng(3);
    for (jet, name, expr) in specified().filter(|(_, name, _)| !["some_1", "low_1", "high_1"].contains(name))
    {
        let native = term(&known(name));
        let (input, output) = std::iter::repeat_with(|| random_input(jet, rng))
            .find_map(|input| Some((input.clone(), native.evaluate(&input, None).ok()?)))
            .unwrap();
        let program = Program::new(witness("input") >> expr >> expect(&output)).unwrap();
        let swapped = program.with_jets_where(|jet| jet == name).unwrap();
        assert_ne!(swapped.cmr(), program.cmr(), "{name}");
        let finished = spend(swapped.expr().clone(), &Witnesses::new().with("input", input));
        assert_eq!(jets_of(&finished.pruned), [name]);
    }
}

#[test]
fn the_pass_takes_the_outermost_match_that_is_allowed() {
    let program = Program::new(contracts::sha256_preimage(hash())).unwrap();
    let witnesses = Witnesses::new().with("preimage", PREIMAGE);
    let jets = |program: Program| jets_of(&spend(program.expr().clone(), &witnesses).pruned);
    let all = jets(program.with_jets().unwrap());
    assert!(all.contains(&"sha_256_block") && all.contains(&"eq_256") && !all.contains(&"add_32"));
    let small = jets(program.with_jets_where(|name| name != "sha_256_block").unwrap());
    assert!(["add_32", "ch_32", "maj_32", "xor_xor_32"].iter().all(|name| small.contains(name)));
    let schnorr = Program::new(contracts::schnorr(key(0))).unwrap().with_jets().unwrap();
    assert_eq!(jets_of(&term(schnorr.expr())), ["sig_all_hash", "bip_0340_verify"]);
}

#[test]
fn the_pass_goes_by_types_as_well_as_roots() {
    let choosing_bytes =
        pair(witness("bit"), pair(word(1u8), word(2u8))) >> logic::ch(Width::W1) >> known("is_one_8");
    let program = Program::new(choosing_bytes >> known("verify")).unwrap();
    assert_eq!(program.with_jets().unwrap().cmr(), program.cmr());

    let is_one =
        word(5u8) >> pair(iden(), arithmetic::one(Width::W8)) >> drop_(known("is_one_8")) >> known("verify");
    let swapped = Program::new(is_one).unwrap().with_jets().unwrap();
    assert_eq!(
        jets_of(&spend(swapped.expr().clone(), &Witnesses::new()).pruned),
        ["one_8", "is_one_8", "verify"]
    );
}

#[test]
fn the_pass_leaves_a_disconnected_branch_the_root_that_the_program_checks() {
    let branch = || witness("bit") >> require(iden());
    let is_branch = pair(take(iden()), constant(branch().cmr().to_bytes())) >> logic::eq(Width::W256);
    let program = Program::new(disconnect(pair(require(is_branch), unit()), branch()) >> unit()).unwrap();
    let finished = spend(program.with_jets().unwrap().expr().clone(), &Witnesses::new().with("bit", true));
    assert_eq!(jets_of(&finished.pruned), ["eq_256"]);
}

#[test]
fn the_pass_gives_one_root_whatever_branch_is_disconnected() {
    let delegating = |branch| {
        let choice = pair(witness("bit"), pair(witness("x"), witness("y"))) >> logic::ch(Width::W1);
        let committed = choice >> pair(logic::low(Width::W8), iden());
        Program::new(disconnect(committed, branch) >> unit()).unwrap().with_jets().unwrap()
    };
    let [placeholder, on_bits] = [fail(), known("verify")].map(delegating);
    assert_eq!(placeholder.cmr(), on_bits.cmr());
    let witnesses = ["bit", "x", "y"].into_iter().fold(Witnesses::new(), |all, name| all.with(name, true));
    assert_eq!(jets_of(&spend(on_bits.expr().clone(), &witnesses).pruned), ["low_8", "verify"]);
}

#[test]
fn a_disconnected_branch_that_no_longer_fits_is_a_type_error() {
    // The committed part leaves the payload of `option` free, so `and` becomes the jet on bits.
    let committed = pair(unit(), pair(witness("bit"), witness("option")) >> logic::and(Width::W1));
    let on_bytes = pair(iden(), unit()) >> case(unit(), take(known("some_8")) >> unit());
    let program = Program::new(disconnect(committed, on_bytes) >> unit()).unwrap();
    assert!(matches!(program.with_jets(), Err(Error::Type { .. })));
}

#[test]
fn jets_save_on_sha256_what_the_manual_says() {
    let core =
        Program::new(contracts::sha256_preimage(sha256::Hash::hash(&[7; 32]).to_byte_array())).unwrap();
    let word_jets = core.with_jets_where(|name| name != "sha_256_block").unwrap();
    let figures = [&core, &word_jets, &core.with_jets().unwrap()].map(|program| {
        let finished = spend(program.expr().clone(), &Witnesses::new().with("preimage", [7; 32]));
        (finished.cost.0.div_ceil(1000), finished.witness.size())
    });
    assert_eq!(figures, [(161_610, 161_560), (13_161, 13_111), (163, 558)]);
}
