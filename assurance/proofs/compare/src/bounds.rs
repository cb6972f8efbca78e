//! The cost and the cell bound of the consensus code, which gets each expression as bytes and infers its own types.

use rand::Rng as _;
use rand::seq::IteratorRandom as _;
use simval_contracts::combinators::*;
use simval_contracts::reference::{Combinator, Graph, Jet, Term};
use simval_contracts::{Expr, Witnesses};
use simval_language::{Bounds, CELLS_MAX, Workspace};
use simval_testkit::{Assembler, Op, Rng, rng};

use crate::driver::Driver;
use crate::{SEEDS, Tally, known, random_term};

pub fn compare(driver: &mut Driver) {
    let (mut sizes, mut workspace) = (Tally::default(), Workspace::default());
    for seed in 0..SEEDS {
        // The bytes do not say what type the expression was grown from.
        let small = Term::infer(Graph::clone(&random_term(seed)), None);
        let large = giant(&mut rng(seed), 1 + seed as u32 % 4).to_term(&Witnesses::new());
        for (kind, term) in
            [("small", small.expect("it had a type")), ("large", large.expect("its parts fit"))]
        {
            let Some(code) = encode(&term) else { continue };
            let decoded = workspace.decode(&code, simval_jets::bitcoin::jets()).expect("it is well formed");
            let mut typed = decoded.infer_types().expect("it has a type");
            let Bounds { cost, cells, .. } = typed.compute_bounds().expect("there is memory");
            driver.load(&term);
            driver.expect("consensus", &format!("{} {}", cost.0, cells.0), &format!("seed {seed}, {kind}"));
            sizes.add(match (cost.0, cells.0) {
                (_, u32::MAX) => "cells at the cap",
                (u32::MAX, _) => "only cost at the cap",
                _ if cells > CELLS_MAX => "too many cells",
                _ => "cells within the limit",
            });
        }
    }
    sizes.report("bounds of consensus, by their size", 4);
}

/// An expression that takes any input, and whose types and costs may double some thirty times.
fn giant(rng: &mut Rng, depth: u32) -> Expr {
    let Some(depth) = depth.checked_sub(1) else {
        return match rng.random_range(0..6) {
            0 => iden(),
            1 => unit(),
            2 => constant(rng.random::<u64>()),
            3 => witness("input") >> known(Jet::all().choose(rng).expect("there are jets").name()),
            _ => (0..rng.random_range(0..34)).fold(constant(true), |half, _| pair(half.clone(), half)),
        };
    };
    let (s, t) = (giant(rng, depth), giant(rng, depth));
    match rng.random_range(0..10) {
        0..3 => s >> t,
        3 => pair(s, t),
        4 => pair(s, iden()) >> take(t),
        5 => pair(injl(iden()), unit()) >> case(injl(s), injr(t)),
        6 => pair(injl(s), unit()) >> assertl(t, unit().cmr()),
        7 => pair(injr(s), unit()) >> assertr(unit().cmr(), drop_(t)),
        8 => disconnect(pair(s, giant(rng, depth)), t),
        _ => (0..rng.random_range(0..28)).fold(s >> unit(), |once, _| pair(once.clone(), once) >> unit()),
    }
}

/// Its bytes, unless it has a `fail`, which has no code.
fn encode(term: &Term) -> Option<Vec<u8>> {
    let (mut assembler, mut at) = (Assembler::default(), Vec::new());
    for node in term.nodes() {
        let op = match *node {
            Combinator::Iden => Op::Iden,
            Combinator::Comp(s, t) => Op::Comp(at[s], at[t]),
            Combinator::Unit => Op::Unit,
            Combinator::InjL(t) => Op::InjL(at[t]),
            Combinator::InjR(t) => Op::InjR(at[t]),
            Combinator::Case(s, t) => Op::Case(at[s], at[t]),
            Combinator::Pair(s, t) => Op::Pair(at[s], at[t]),
            Combinator::Take(t) => Op::Take(at[t]),
            Combinator::Drop(t) => Op::Drop(at[t]),
            Combinator::AssertL(s, root) => Op::Case(at[s], assembler.add(Op::Hidden(root.to_bytes()))),
            Combinator::AssertR(root, t) => Op::Case(assembler.add(Op::Hidden(root.to_bytes())), at[t]),
            Combinator::Witness(_) => Op::Witness(Vec::new()),
            Combinator::Disconnect(s, t) => Op::Disconnect(at[s], at[t]),
            Combinator::Word(ref word) => Op::Word(word.value().to_bits()),
            Combinator::Jet(jet) => {
                Op::Jet(simval_jets::bitcoin::jets().find(jet.name()).expect("it is deployed"))
            }
            Combinator::Fail(_) => return None,
            ref other => panic!("{} is not in the proofs", other.name()),
        };
        at.push(assembler.add(op));
    }
    Some(assembler.encode(at[term.root()]).code)
}
