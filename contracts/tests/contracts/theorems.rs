//! The paper's theorems, on random expressions.

use rand::Rng as _;
use simval_bitmachine::{Engine, Machine};
use simval_contracts::combinators::{pair, unit};
use simval_contracts::reference::{Cause, Combinator, Graph, Measures, Term, Translation};
use simval_contracts::{Arrow, Error, Finished, Type, Value};
use simval_jets::Context;
use simval_language::{CostWindow, Workspace};

use crate::random::{Generator, expect, random_value};
use crate::spends::Spend;

/// `SIMVAL_SEEDS` asks for a longer run.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("SIMVAL_SEEDS").map_or(2000, |count| count.parse().expect("SIMVAL_SEEDS is a number"))
}

fn figures(m: Measures) -> [u64; 4] {
    [m.instructions, m.cells_copied, m.peak_cells, m.peak_frames]
}

#[test]
fn both_translations_agree_with_the_semantics_never_crash_and_keep_their_bounds() {
    let (mut failures, mut savings) = (0, 0);
    for seed in seeds() {
        let mut generator = Generator::new(seed);
        let arrow = generator.arrow();
        let expr = generator.expr(0, &arrow.source, &arrow.target, 6);
        let term = expr.to_term_as(&arrow, &generator.witnesses_of(&expr)).unwrap();
        let branches = term.nodes().iter().any(|node| matches!(node, Combinator::Case(..)));
        for _ in 0..4 {
            let input = random_value(&mut generator.noise, &arrow.source);
            let denoted = term.evaluate(&input, None);
            let [plain, tco] = [Translation::Plain, Translation::Tco].map(|translation| {
                let run = term.execute(translation, &input, None).unwrap();
                assert_eq!(run.result, denoted, "seed {seed}");
                let (measured, bounds) = (figures(run.machine.measures()), figures(term.bounds(translation)));
                assert!(measured.iter().zip(bounds).all(|(&measure, bound)| measure <= bound), "seed {seed}");
                if let Ok(output) = &denoted {
                    let ([read], [written]) = (run.machine.read_frames(), run.machine.write_frames()) else {
                        panic!("seed {seed}: frames are left")
                    };
                    assert_eq!(Ok(&read.cells), input.to_cells(&arrow.source).as_ref(), "seed {seed}");
                    assert_eq!(Ok(&written.cells), output.to_cells(&arrow.target).as_ref(), "seed {seed}");
                    assert_eq!([read.cursor, written.cursor], [0, written.cells.len()], "seed {seed}");
                    // With nothing to choose there is only one run, so these bounds are exact.
                    assert!(branches || measured[1..] == bounds[1..], "seed {seed}");
                }
                run.machine.measures()
            });
            assert!(tco.peak_cells <= plain.peak_cells, "seed {seed}");
            savings += usize::from(tco.peak_cells < plain.peak_cells);
            failures += usize::from(denoted.is_err());
        }
    }
    assert!(failures > 100 && savings > 100, "{failures} failures, {savings} savings");
}

/// A program that applies one random expression, or copies of it, to a few witnesses, some of them after a loop.
/// It checks most results against the semantics, and leaves the others unused so that their types shrink.
fn random_spend(seed: u64) -> Option<(Spend, Finished)> {
    let mut generator = Generator::new(seed);
    let (mut arrow, mut expr, depth) = (generator.arrow(), unit(), 2 + seed as u32 % 5);
    for _ in 0..generator.noise.random_range(2..7) {
        if generator.noise.random_bool(0.2) {
            arrow = generator.arrow();
        }
        let mut input = generator.witness(&arrow.source);
        if generator.noise.random_bool(0.2) {
            input = input >> generator.repeated(&arrow.source, depth.min(4));
        }
        let call = input >> generator.expr(0, &arrow.source, &arrow.target, depth);
        let typed = Arrow { source: Type::unit(), ..arrow.clone() };
        let term = call.to_term_as(&typed, &generator.witnesses_of(&call)).unwrap();
        let call = match term.evaluate(&Value::UNIT, None) {
            Ok(output) if generator.noise.random_bool(0.7) => call >> expect(&output),
            Err(_) if generator.noise.random_bool(0.8) => continue,
            _ => call,
        };
        expr = pair(expr, call);
    }
    let expr = expr >> unit();
    let witnesses = generator.witnesses_of(&expr);
    let denoted = expr.to_term(&witnesses).unwrap().evaluate(&Value::UNIT, None);
    let mut spend = Spend::new(expr).unwrap();
    match (spend.finish(&witnesses), denoted) {
        (Ok(finished), Ok(_)) => Some((spend, finished)),
        (Err(Error::Run { cause, .. }), Err(failure)) if cause == failure.cause => None,
        (finished, denoted) => {
            panic!("seed {seed}: {:?}, but the semantics give {denoted:?}", finished.err())
        }
    }
}

#[test]
fn pruning_keeps_the_root_and_the_result_and_every_machine_accepts_the_spend() {
    // Spends and failing runs, each by the engine that takes them: the walker, and then flat code.
    let (mut spends, mut failures) = ([0; 2], [0; 2]);
    for (seed, (spend, finished)) in seeds().filter_map(|seed| Some((seed, random_spend(seed)?))) {
        let pruned = &finished.pruned;
        assert_eq!((spend.verdict(), pruned.cmr()), ("OK", spend.program.cmr()), "seed {seed}");
        assert_eq!(pruned.evaluate(&Value::UNIT, None), Ok(Value::UNIT), "seed {seed}");
        assert_eq!(pruned.execute(Translation::Tco, &Value::UNIT, None).unwrap().result, Ok(Value::UNIT));
        assert_eq!(pruned.bounds(Translation::Tco).peak_cells, u64::from(finished.cells.0), "seed {seed}");
        let engine = usize::from(both_engines_accept(&spend, &finished));
        spends[engine] += 1;
        failures[engine] += u64::from(fails_alike_with_another_witness(seed, spend, &finished));
    }
    let reach = |counts: [u64; 2], percent| counts.iter().all(|count| 100 * count >= percent * seeds().end);
    assert!(reach(spends, 33) && reach(failures, 3), "{spends:?} spends, {failures:?} failures");
}

/// Returns whether the fast machine compiled the program.
fn both_engines_accept(spend: &Spend, finished: &Finished) -> bool {
    let (stack, mut workspace, mut machine) =
        (finished.witness.to_vec(), Workspace::default(), Machine::default());
    let [.., witness_data, program, _, _] = &stack[..] else { panic!("a stack has four items") };
    let typed = workspace.decode(program, simval_jets::bitcoin::jets()).unwrap().infer_types().unwrap();
    let shared = typed.read_witness(witness_data).unwrap().check_sharing().unwrap();
    let bounded = shared.check_bounds(CostWindow::WIDEST).unwrap();
    spend
        .input()
        .unwrap()
        .environment()
        .enter(|env| {
            machine.observe(&bounded, &mut Context::new(env).unwrap(), &mut ()).unwrap();
            machine.run(&bounded, &mut Context::new(env).unwrap()).unwrap();
        })
        .unwrap();
    Machine::with_engine(Engine::Faster).compiles(&bounded, simval_jets::bitcoin::jets())
}

/// Flips a bit of the witness data, and holds the verdict against the semantics. Returns whether the run failed.
fn fails_alike_with_another_witness(seed: u64, spend: Spend, finished: &Finished) -> bool {
    let (mut case, item) = (spend.case(), usize::from(finished.padding.is_some()));
    let mut data = finished.witness[item].to_vec();
    let Some(byte) = data.first_mut() else { return false };
    *byte ^= 0x80 >> (seed % 4);
    let mut bits = data.iter().flat_map(|byte| (0..8).map(move |index| byte << index >= 0x80));
    let pruned: &Term = &finished.pruned;
    let nodes = pruned.nodes().iter().zip(pruned.arrows()).map(|(node, arrow)| {
        node.map(|&child| child, |_| Some(Value::from_bits(&arrow.target, || bits.next() == Some(true))))
    });
    let denoted = Graph::new(nodes).unwrap().evaluate(&Value::UNIT, None).map_err(|failure| failure.cause);
    case.edit_stack(0, |stack| stack[item] = data);
    let expected = match simval_testkit::assert_agreement(&case)[0] {
        "OK" | "ANTIDOS" => Ok(Value::UNIT),
        "EXEC_ASSERT" => Err(Cause::Assertion),
        "EXEC_JET" => Err(Cause::Jet),
        // It was refused before it ran.
        _ => return false,
    };
    assert_eq!(denoted, expected, "seed {seed}");
    expected.is_err()
}
