use std::collections::BTreeMap;

use simval_bitmachine::{Engine, Machine};
use simval_consensus::{NodeId, Options, Verdict, verify_input};
use simval_language::{CostWindow, Failure, Workspace};
use simval_oracle::Stage;
use simval_testkit::programs::assemble;
use simval_testkit::{
    Assembler, Case, Choices, Input, Op, Program, assert_agreement, assert_analysis_agreement,
    chosen_program, damage, random_program, rng, unpack, vectors,
};

#[test]
fn every_rule_gives_its_error() {
    for (name, result, case) in vectors::all() {
        assert_eq!(assert_agreement(&case), [result], "{name}");
    }
}

#[test]
fn the_committed_vectors_are_current() {
    for (name, text) in vectors::files() {
        let committed =
            std::fs::read_to_string(format!("{}/../test-vectors/{name}", env!("CARGO_MANIFEST_DIR")))
                .unwrap();
        assert!(committed == text, "run `cargo run -p simval-testkit` to remake {name}");
    }
}

#[test]
fn errors_carry_their_evidence() {
    let all = vectors::all();
    let reason = |name: &str| {
        let (.., case) = all.iter().find(|vector| vector.0 == name).unwrap();
        let Ok(Verdict::Invalid(error)) =
            verify_input(&case.transaction, &case.spent, 0, &Options::default())
        else {
            panic!("{name}")
        };
        error.to_string()
    };
    assert_eq!(reason("five-leading-ones"), "the node count at bit 0 is out of range");
    assert_eq!(reason("reserved"), "the code of node 0 at bit 1 is reserved");
    assert_eq!(reason("padding-with-a-one"), "byte 5 of the padding is not zero");
    assert_eq!(reason("forged-signature"), format!("the jet bip_0340_verify, at {}, failed", NodeId(5)));
    assert_eq!(
        reason("needless-empty-padding"),
        "the program costs 0.100 WU, which less padding, with a budget of 121.000 WU, would cover"
    );
    assert!(
        reason("witness-type-too-wide").ends_with("takes 8388608 cells, above the limit of 5242880 cells")
    );
    assert!(reason("two-unit-nodes").starts_with("node 0 and node 1 "));
    assert!(reason("case-goes-one-way").starts_with("the case at node 4 never took its right branch"));
    assert!(reason("assertl-goes-right").ends_with(&"07".repeat(32)));
    assert!(
        reason("other-commitment").ends_with(&format!("adff7, but the leaf commits to {}", "07".repeat(32)))
    );
}

#[test]
fn the_sides_of_a_clash_are_sketched_as_far_as_they_are_known() {
    let program = assemble(|a| {
        let (iden, add) = (a.add(Op::Iden), a.jet("add_8"));
        let steps = [a.add(Op::InjL(iden)), a.add(Op::Take(add))];
        a.chain(&steps)
    });
    let mut workspace = Workspace::default();
    let mut decoded = workspace.decode(&program.code, simval_jets::bitcoin::jets()).unwrap();
    let sides = |source: &str, target: &str| [source.to_owned(), target.to_owned()];
    assert_eq!(
        decoded.sketch_child_types(NodeId(4)).unwrap(),
        [(NodeId(1), sides("?", "(? + ?)")), (NodeId(3), sides("(2^16 × ?)", "(2 × 2^8)"))]
    );
}

fn is_compiled(program: &Program) -> bool {
    is_compiled_by(Engine::Faster, program)
}

fn is_compiled_by(engine: Engine, program: &Program) -> bool {
    let mut workspace = Workspace::default();
    let decoded = workspace.decode(&program.code, simval_jets::bitcoin::jets());
    let bounded = decoded.and_then(|decoded| {
        decoded
            .infer_types()?
            .read_witness(&program.witness)?
            .check_sharing()?
            .check_bounds(CostWindow::WIDEST)
    });
    bounded.is_ok_and(|bounded| Machine::with_engine(engine).compiles(&bounded, simval_jets::bitcoin::jets()))
}

#[test]
fn a_forced_engine_runs_the_programs_that_would_get_the_other() {
    let programs = Vec::from_iter((0..60).map(|seed| random_program(&mut rng(seed))));
    let valid =
        Vec::from_iter(programs.iter().filter(|program| assert_agreement(&Case::of(program)) == ["OK"]));
    let compiled = |engine| valid.iter().filter(|program| is_compiled_by(engine, program)).count();
    assert_eq!([Engine::Walker, Engine::Flat].map(compiled), [0, valid.len()]);
    assert!((1..valid.len()).contains(&compiled(Engine::Faster)));
    let named = [("walker", Engine::Walker), ("flat", Engine::Flat)];
    let named = named.iter().find(|(name, _)| std::env::var("SIMVAL_ENGINE").as_deref() == Ok(name));
    assert_eq!(Engine::default(), named.map_or(Engine::Faster, |named| named.1));
}

#[test]
fn random_programs_and_damaged_ones_agree() {
    let seeds = 600 * crate::effort();
    let (mut valid, mut errors) = ([0, 0], BTreeMap::new());
    for seed in 0..seeds {
        let rng = &mut rng(seed);
        let program = random_program(rng);
        valid[usize::from(is_compiled(&program))] +=
            u64::from(assert_agreement(&Case::of(&program)) == ["OK"]);
        for _ in 0..8 {
            *errors.entry(assert_agreement(&Case::of(&damage(&program, rng)))[0]).or_insert(0) += 1;
        }
    }
    println!("valid, walked and compiled: {valid:?}; damaged: {errors:?}");
    assert!(valid.iter().all(|&count| count > seeds / 5), "each engine must get its share: {valid:?}");
    assert!(errors.len() >= 15, "the damage must reach most rules: {errors:?}");
}

/// Most of these end by verifying a checksum of their state, so any wrong bit from either engine changes the verdict.
#[test]
fn programs_that_check_every_bit_of_their_result_agree() {
    let (seeds, mut valid, mut workspace) = (400 * crate::effort(), [0, 0], Workspace::default());
    for seed in 0..seeds {
        let program = chosen_program(&mut Choices::random(&mut rng(seed)));
        if assert_analysis_agreement(&program, &mut workspace).is_ok() {
            valid[usize::from(is_compiled(&program))] +=
                u64::from(assert_agreement(&Case::of(&program)) == ["OK"]);
        }
    }
    assert!(valid.iter().all(|&count| count > seeds / 5), "each engine must get its share: {valid:?}");
}

/// Compares the stages before the run, on every program of `bytes` bytes.
fn all_programs_agree(bytes: usize) {
    let mut workspace = Workspace::default();
    for number in 0..1u32 << (8 * bytes) {
        let code = &number.to_le_bytes()[..bytes];
        let ours = workspace
            .decode(code, simval_jets::bitcoin::jets())
            .and_then(|decoded| decoded.infer_types()?.read_witness(&[])?.check_sharing());
        let name = match ours {
            Ok(_) => "OK",
            Err(Failure::Invalid(error)) => error.name(),
            Err(other) => panic!("{other}"),
        };
        assert_eq!(name, simval_oracle::analyse(code, &[], Stage::Share, false).0, "{code:02x?}");
        if matches!(name, "OK" | "WITNESS_EOF") {
            for witness in [vec![], vec![0], vec![0x80]] {
                assert_agreement(&Case::of(&Program { code: code.to_vec(), witness }));
            }
        }
    }
}

#[test]
fn every_program_of_up_to_three_bytes_agrees() {
    (0..=3).for_each(all_programs_agree);
}

/// The walker remembers the argument that it last aligned, and the short results of jets without input.
#[test]
fn what_the_walker_remembers_does_not_outlast_its_frame_or_its_run() {
    let demand = |a: &mut Assembler, value, expected: &[u8], equality| {
        let steps = [a.add(Op::Unit), a.add(Op::Word(unpack(expected)))];
        let expected = a.chain(&steps);
        let steps = [a.add(Op::Pair(value, expected)), a.jet(equality), a.jet("verify")];
        a.chain(&steps)
    };
    let after_a_bit = |a: &mut Assembler, value| {
        let (bit, iden) = (a.jet("high_1"), a.add(Op::Iden));
        [a.add(Op::Pair(bit, value)), a.add(Op::Drop(iden))]
    };
    // Two frames in turn have a word at the same odd place, and no other jet has its argument aligned between them.
    let in_turn = |a: &mut Assembler| {
        let (complement, bit) = (a.jet("complement_16"), a.jet("high_1"));
        let reader = a.add(Op::Drop(complement));
        let [first, second] = [[1, 2], [3, 4]].map(|bytes| {
            let word = a.add(Op::Word(unpack(&bytes)));
            let frame = a.add(Op::Pair(bit, word));
            a.chain(&[frame, reader])
        });
        let both = a.add(Op::Pair(first, second));
        demand(a, both, &[!1, !2, !3, !4], "eq_32")
    };
    let own_index = |a: &mut Assembler, index: u8| {
        let jet = a.jet("current_index");
        let twice = a.add(Op::Pair(jet, jet));
        let steps = after_a_bit(a, twice);
        let twice = a.chain(&steps);
        demand(a, twice, &[0, 0, 0, index, 0, 0, 0, index], "eq_64")
    };
    let programs = [assemble(in_turn), assemble(|a| own_index(a, 1)), assemble(|a| own_index(a, 2))];
    let case = Case::new(programs.iter().map(|program| Input::new(program, 0)));
    assert_eq!(assert_agreement(&case), ["OK"; 3]);
}
