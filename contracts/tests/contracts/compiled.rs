//! Programs that come as bytes, as a compiler writes them.

use rand::Rng as _;
use simval_consensus::{Options, Verdict};
use simval_contracts::combinators::*;
use simval_contracts::reference::{Cause, Combinator};
use simval_contracts::{Arrow, Chain, Error, Expr, Program, Tree, Witnesses};
use simval_testkit::{damage, pack, programs, random_program, rng};

use crate::known;
use crate::random::Generator;
use crate::spends::Spend;

/// A spend of what the bytes of `expr` decode to.
fn compiled(expr: Expr) -> Spend {
    let written = Program::new(expr).unwrap();
    let program = Program::decode(Chain::Bitcoin, &written.to_bytes()).unwrap();
    assert_eq!((program.cmr(), program.to_bytes()), (written.cmr(), written.to_bytes()));
    Spend::in_tree(Tree::alone(&program), program)
}

fn bits(digits: &str) -> Vec<u8> {
    pack(&Vec::from_iter(digits.chars().filter(|&digit| digit != ' ').map(|digit| digit == '1')))
}

#[test]
fn a_random_program_gives_the_same_spend_from_its_bytes() {
    let mut finished = 0;
    for seed in 0..150 {
        let mut generator = Generator::new(seed);
        let Arrow { source, target } = generator.arrow();
        let expr = generator.witness(&source) >> generator.expr(0, &source, &target, 5) >> unit();
        let witnesses = generator.witnesses_of(&expr);
        let term = expr.to_term_as(&Arrow::program(), &witnesses).unwrap();
        let values = term.nodes().iter().filter_map(|node| match node {
            Combinator::Witness(value) => value.as_ref(),
            _ => None,
        });
        let data = pack(&Vec::from_iter(values.flat_map(|value| value.to_bits())));
        let mut spend = compiled(expr.clone());
        let from_bytes = spend.finish(&spend.program.decode_witnesses(&data).unwrap());
        let as_written = Spend::new(expr).unwrap().finish(&witnesses);
        assert_eq!(
            from_bytes.as_ref().ok().map(|made| &made.witness),
            as_written.as_ref().ok().map(|made| &made.witness)
        );
        assert_eq!(from_bytes.is_ok(), term.evaluate(&().into(), None).is_ok(), "seed {seed}");
        if from_bytes.is_ok() {
            assert_eq!(spend.verdict(), "OK", "seed {seed}");
            finished += 1;
        }
    }
    assert!(finished > 75, "{finished}");
}

#[test]
fn the_decoder_agrees_with_that_of_consensus() {
    let (mut rng, mut workspace, mut taken) = (rng(1), simval_language::Workspace::default(), 0);
    for _ in 0..300 {
        let mut program = random_program(&mut rng);
        if rng.random() {
            program = damage(&program, &mut rng);
        }
        let decoded = Program::decode(Chain::Bitcoin, &program.code);
        let typed = workspace
            .decode(&program.code, simval_jets::bitcoin::jets())
            .and_then(|decoded| decoded.infer_types());
        match typed.map(|typed| (typed.cmr(), typed.arrow(typed.root()))) {
            Ok((cmr, arrow)) if [arrow.source, arrow.target] == [simval_language::TypeId::UNIT; 2] => {
                assert_eq!(decoded.map(|program| program.cmr()), Ok(cmr));
                taken += 1;
            }
            Err(simval_language::Failure::Invalid(error))
                if ["FAIL_CODE", "RESERVED_CODE", "DATA_OUT_OF_ORDER"].contains(&error.name()) => {}
            _ => assert!(decoded.is_err()),
        }
    }
    assert!(taken > 100, "{taken}");
}

#[test]
fn a_fault_in_the_bytes_is_told_with_its_place() {
    let fault = |digits| Program::decode(Chain::Bitcoin, &bits(digits)).unwrap_err().to_string();
    assert_eq!(fault("100 01001"), "the program cannot be read at bit 8, in node 1: it ends too early");
    assert!(fault("0 00100 0").ends_with("in node 0: a child lies before the first node"));
    assert!(fault("0 01001 01").ends_with("more bits follow its end"));
    assert_eq!(fault("100 01001 01000"), "node 0 of the program is unused, or out of the canonical order");
    let program = compiled(witness("a") >> known("some_8") >> unit()).program;
    for (data, reason) in [(&[][..], "it ends too early"), (&[1, 0], "more bits follow its end")] {
        assert!(program.decode_witnesses(data).unwrap_err().to_string().ends_with(reason));
    }
}

#[test]
fn a_disconnect_with_one_child_has_the_root_of_one_with_two() {
    // comp (disconnect iden) unit
    let program = Program::decode(Chain::Bitcoin, &bits("110000 01000 01011 0 01001 00000 100 0")).unwrap();
    assert_eq!(program.cmr(), (disconnect(iden(), unit()) >> unit()).cmr());
}

#[test]
fn a_failure_names_its_node_and_comes_with_a_spend_that_shows_it() {
    let choice = if_else(witness("side"), witness("bit") >> known("verify"), unit() >> fail_with([1; 64]));
    let spend = compiled(choice);
    let input = spend.input().unwrap();
    for (data, expected, result) in [(0x80, Cause::Jet, "EXEC_JET"), (0, Cause::Fail, "EXEC_ASSERT")] {
        let witnesses = spend.program.decode_witnesses(&[data]).unwrap();
        let error = input.finish(&witnesses).unwrap_err();
        assert!(
            matches!(&error, Error::Run { cause, place } if *cause == expected && place.node.is_some()),
            "{error}"
        );
        let failing = input.failing_spend(&witnesses, &error).unwrap();
        assert_eq!(
            failing.spending().verify_input(0, &Options::default()).as_ref().map(Verdict::name),
            Ok(result)
        );
    }
}

#[test]
fn a_branch_that_no_spend_could_pay_for_is_pruned() {
    let endless = (0..40).fold(iden(), |half, _| half.clone() >> half);
    let mut spend = compiled(if_else(witness("side"), endless, unit()));
    spend.finish(&spend.program.decode_witnesses(&[0]).unwrap()).unwrap();
    assert_eq!(spend.verdict(), "OK");
}

#[test]
fn large_programs_and_long_runs_come_back_as_they_were() {
    for made in [programs::wide_tree(3000), programs::deep(10_000), programs::branching_loop(20_000, 1)] {
        let program = Program::decode(Chain::Bitcoin, &made.code).unwrap();
        let witnesses = program.decode_witnesses(&made.witness).unwrap();
        let stack =
            Spend::in_tree(Tree::alone(&program), program).finish(&witnesses).unwrap().witness.to_vec();
        assert_eq!(stack[stack.len() - 4..][..2], [made.witness, made.code]);
    }
}

#[test]
fn a_witness_with_no_value_is_missed_only_where_the_run_needs_it() {
    let spend = compiled(if_else(scribe(false), witness("unused") >> known("verify"), unit()));
    assert!(spend.input().unwrap().finish(&Witnesses::new()).is_ok());
}
