//! Every small expression, on inputs of a few types, with its subroutines chosen in several ways.

use simval_bitmachine::listing::Listing;
use simval_flat_proof::validate;
use simval_jets::bitcoin;
use simval_language::{Node, NodeId, Workspace};
use simval_testkit::programs::assemble;
use simval_testkit::{Assembler, Expr, Op, Program};

use crate::load;

/// Not counting hidden nodes, and counting a child that is used twice once.
const NODES_MAX: usize = 5;

/// A leaf, or a combinator over the expressions before it in a list. The last one is the root.
#[derive(Clone, Copy)]
enum Part {
    Leaf(fn(&mut Assembler) -> Expr),
    Unary(fn(&mut Assembler, Expr) -> Op),
    Binary(fn(Expr, Expr) -> Op),
    /// A combinator whose two children are one node.
    Twice(fn(Expr, Expr) -> Op),
}

const LEAVES: [fn(&mut Assembler) -> Expr; 6] = [
    |a| a.add(Op::Iden),
    |a| a.add(Op::Unit),
    |a| a.add(Op::Word(vec![true])),
    |a| a.jet("complement_1"),
    |a| a.jet("current_annex_hash"),
    |a| a.jet("sha_256_ctx_8_add_1"),
];

const UNARY: [fn(&mut Assembler, Expr) -> Op; 6] = [
    |_, s| Op::InjL(s),
    |_, s| Op::InjR(s),
    |_, s| Op::Take(s),
    |_, s| Op::Drop(s),
    |a, s| Op::Case(s, a.add(Op::Hidden([1; 32]))),
    |a, t| Op::Case(a.add(Op::Hidden([2; 32])), t),
];

const BINARY: [fn(Expr, Expr) -> Op; 4] = [Op::Comp, Op::Pair, Op::Case, Op::Disconnect];

/// Chains of jets that give the two halves of an input. Between them they have sums with padding, sums within sums,
/// values that straddle words, and a value that is large enough to be copied in bulk.
const INPUTS: [[&[&str]; 2]; 3] = [
    [&["current_index", "input_annex_hash"], &["tx_is_final"]],
    [&["tx_is_final"], &["current_index", "increment_32"]],
    [&["sha_256_ctx_8_init"], &["tapleaf_version"]],
];

pub(crate) fn check() -> String {
    let (mut workspace, jets, mut programs, mut listings) = (Workspace::default(), bitcoin::jets(), 0, 0);
    for_each_expression(&mut Vec::new(), 0, &mut |parts| {
        for program in INPUTS.map(|input| program_of(parts, input)) {
            let Some(program) = load(&mut workspace, &program.code, &[], jets) else { continue };
            // The last three nodes are the `unit` that takes the expression's result, and two `comp`s.
            let (nodes, sink, expression) = (program.nodes(), program.root().0 - 1, program.root().0 - 3);
            let uses = |id: NodeId| {
                nodes.iter().flat_map(|node| node.children()).filter(|&child| child == Some(id)).count()
            };
            let plans: [&dyn Fn(NodeId) -> bool; 4] =
                [&|_| false, &|id| id.0 == expression, &|id| uses(id) > 1, &|id| {
                    nodes[id.index()].children()[0].is_some() || matches!(nodes[id.index()], Node::Jet(_))
                }];
            for plan in plans {
                // A call of the last `unit` makes the code show the result.
                let is_subroutine =
                    |id: NodeId| id.0 == sink || plan(id) && !matches!(nodes[id.index()], Node::Hidden(_));
                let listing = Listing::compile(&program, jets, Some(&is_subroutine)).expect("it is small");
                validate(&program, jets, &listing).unwrap_or_else(|mismatch| panic!("{mismatch}: {nodes:?}"));
                listings += 1;
            }
            programs += 1;
        }
    });
    assert!(programs > 10_000, "only {programs} small programs have types");
    format!(
        "the code of all {programs} programs around up to {NODES_MAX} nodes is right, in {listings} forms"
    )
}

/// Extends `parts`, which so far make `open` expressions side by side, in every way that makes them one.
fn for_each_expression(parts: &mut Vec<Part>, open: usize, visit: &mut impl FnMut(&[Part])) {
    if open == 1 {
        visit(parts);
    }
    let leaves = LEAVES.map(|leaf| (Part::Leaf(leaf), 0));
    let unary = UNARY.map(Part::Unary).into_iter().chain(BINARY.map(Part::Twice)).map(|part| (part, 1));
    for (part, children) in leaves.into_iter().chain(unary).chain(BINARY.map(|op| (Part::Binary(op), 2))) {
        // Each expression but one takes another node to join it.
        if children <= open && parts.len() + 1 + (open - children) <= NODES_MAX {
            parts.push(part);
            for_each_expression(parts, open - children + 1, visit);
            parts.pop();
        }
    }
}

fn program_of(parts: &[Part], input: [&[&str]; 2]) -> Program {
    assemble(|a| {
        let [first, second] = input.map(|names| {
            let jets = Vec::from_iter(names.iter().map(|name| a.jet(name)));
            a.chain(&jets)
        });
        let mut open = vec![a.add(Op::Pair(first, second))];
        for &part in parts {
            let mut child = || open.pop().expect("it was counted");
            let op = match part {
                Part::Leaf(leaf) => {
                    open.push(leaf(a));
                    continue;
                }
                Part::Unary(op) => op(a, child()),
                Part::Binary(op) => {
                    let second = child();
                    op(child(), second)
                }
                Part::Twice(op) => {
                    let both = child();
                    op(both, both)
                }
            };
            open.push(a.add(op));
        }
        open.push(a.add(Op::Unit));
        a.chain(&open)
    })
}
