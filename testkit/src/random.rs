//! Random well-typed programs, most of them valid, and damage to programs.
//!
//! A program is grown from its types. simval then shares and prunes it, as a spender's tools would. Its result goes
//! into `case` nodes that run once, so pruning turns the bits that simval computed into assertions for the oracle.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use rand::Rng as _;
use rand::seq::IndexedRandom;
use simval_bitmachine::{Machine, Observer, Side};
use simval_consensus::ScriptSigs;
use simval_jets::Context;
use simval_language::{CostWindow, NodeId, Type, TypeId, Types, Workspace};
use simval_primitives::TransactionEnv;

use crate::assembler::unpack;
use crate::{Assembler, Case, Expr, Op, Program, Rng};

#[derive(PartialEq, Eq, Hash)]
enum Shape {
    Unit,
    Word(u8),
    Sum(Ty, Ty),
    Product(Ty, Ty),
}

type Ty = Rc<Shape>;

fn product(a: &Ty, b: &Ty) -> Ty {
    Rc::new(match **a {
        Shape::Word(log) if a == b => Shape::Word(log + 1),
        _ => Shape::Product(a.clone(), b.clone()),
    })
}

fn sum(a: &Ty, b: &Ty) -> Ty {
    Rc::new(if **a == Shape::Unit && a == b { Shape::Word(0) } else { Shape::Sum(a.clone(), b.clone()) })
}

/// Shows a word as the sum or product that it is.
fn unfold(ty: &Ty) -> Shape {
    match &**ty {
        Shape::Unit => Shape::Unit,
        Shape::Word(0) => Shape::Sum(Shape::Unit.into(), Shape::Unit.into()),
        Shape::Word(log) => Shape::Product(Shape::Word(log - 1).into(), Shape::Word(log - 1).into()),
        Shape::Sum(a, b) => Shape::Sum(a.clone(), b.clone()),
        Shape::Product(a, b) => Shape::Product(a.clone(), b.clone()),
    }
}

fn shape_of(types: &Types, id: TypeId) -> Ty {
    match (id.as_word(), types.get(id)) {
        (Some(log), _) => Shape::Word(log).into(),
        (_, Type::Unit) => Shape::Unit.into(),
        (_, Type::Sum(a, b)) => sum(&shape_of(types, a), &shape_of(types, b)),
        (_, Type::Product(a, b)) => product(&shape_of(types, a), &shape_of(types, b)),
    }
}

struct Grower<'a> {
    rng: &'a mut Rng,
    nodes: Assembler,
    grown: HashMap<(Ty, Ty), Vec<Expr>>,
}

impl Grower<'_> {
    fn ty(&mut self, depth: u32) -> Ty {
        match self.rng.random_range(0..if depth == 0 { 4 } else { 10 }) {
            0 => Shape::Unit.into(),
            1..4 => Shape::Word(*[0, 0, 1, 3, 5, 6, 7, 9].choose(self.rng).expect("there are some")).into(),
            4..6 => sum(&self.ty(depth - 1), &self.ty(depth - 1)),
            _ => product(&self.ty(depth - 1), &self.ty(depth - 1)),
        }
    }

    fn expr(&mut self, source: &Ty, target: &Ty, fuel: u32) -> Expr {
        let key = (source.clone(), target.clone());
        if let Some(&known) = self
            .grown
            .get(&key)
            .and_then(|known| known.choose(self.rng))
            .filter(|_| self.rng.random_bool(0.3))
        {
            return known;
        }
        let op =
            if fuel == 0 { self.leaf(source, target) } else { self.combinator(source, target, fuel - 1) };
        let node = self.nodes.add(op);
        self.grown.entry(key).or_default().push(node);
        node
    }

    fn combinator(&mut self, source: &Ty, target: &Ty, fuel: u32) -> Op {
        match (self.rng.random_range(0..14), unfold(source), unfold(target)) {
            (0..3, _, Shape::Product(b, c)) => {
                Op::Pair(self.expr(source, &b, fuel), self.expr(source, &c, fuel))
            }
            (0..2, _, Shape::Sum(b, _)) => Op::InjL(self.expr(source, &b, fuel)),
            (2..4, _, Shape::Sum(_, c)) => Op::InjR(self.expr(source, &c, fuel)),
            (3, _, Shape::Product(b, d)) => {
                let c = self.ty(1);
                Op::Disconnect(
                    self.expr(&product(&Shape::Word(8).into(), source), &product(&b, &c), fuel),
                    self.expr(&c, &d, fuel / 2),
                )
            }
            (4, Shape::Product(a, _), _) => Op::Take(self.expr(&a, target, fuel)),
            (5, Shape::Product(_, b), _) => Op::Drop(self.expr(&b, target, fuel)),
            (6..9, ..) => {
                let (a, b) = (self.ty(0), self.ty(0));
                let (choice, iden) = (self.expr(source, &sum(&a, &b), fuel / 2), self.nodes.add(Op::Iden));
                let case = Op::Case(
                    self.expr(&product(&a, source), target, fuel),
                    self.expr(&product(&b, source), target, fuel),
                );
                Op::Comp(self.nodes.add(Op::Pair(choice, iden)), self.nodes.add(case))
            }
            (9..11, ..) => {
                let table = simval_jets::table();
                let cheap: Vec<_> = table.ids().filter(|&jet| table.spec(jet).cost.0 < 400).collect();
                let jet = *cheap.choose(self.rng).expect("there are cheap jets");
                let [given, made] =
                    [table.arrow(jet).source, table.arrow(jet).target].map(|id| shape_of(table.types(), id));
                let steps = [self.expr(source, &given, fuel / 2), self.nodes.add(Op::Jet(jet))];
                let (call, iden) = (self.nodes.chain(&steps), self.nodes.add(Op::Iden));
                Op::Comp(
                    self.nodes.add(Op::Pair(call, iden)),
                    self.expr(&product(&made, source), target, fuel),
                )
            }
            _ => {
                let middle = self.ty(2);
                Op::Comp(self.expr(source, &middle, fuel), self.expr(&middle, target, fuel))
            }
        }
    }

    /// Prefers moving bits of the input to making new ones.
    fn leaf(&mut self, source: &Ty, target: &Ty) -> Op {
        fn holds(whole: &Ty, part: &Ty) -> bool {
            match (&**whole, &**part) {
                (Shape::Word(big), Shape::Word(small)) => big >= small,
                (Shape::Product(a, b), _) => whole == part || holds(a, part) || holds(b, part),
                _ => whole == part,
            }
        }
        match (unfold(source), &**target) {
            (_, Shape::Unit) => Op::Unit,
            (_, &Shape::Word(log @ 1..)) if source == target && self.rng.random() => {
                let half = Shape::Word(log - 1).into();
                let (first, second) =
                    (Op::Drop(self.expr(&half, &half, 0)), Op::Take(self.expr(&half, &half, 0)));
                Op::Pair(self.nodes.add(first), self.nodes.add(second))
            }
            _ if source == target => Op::Iden,
            (Shape::Product(a, b), _) if holds(&a, target) && (!holds(&b, target) || self.rng.random()) => {
                Op::Take(self.expr(&a, target, 0))
            }
            (Shape::Product(_, b), _) if holds(&b, target) => Op::Drop(self.expr(&b, target, 0)),
            (_, Shape::Product(b, c)) if self.rng.random_bool(0.8) => {
                Op::Pair(self.expr(source, b, 0), self.expr(source, c, 0))
            }
            (_, Shape::Word(log)) if self.rng.random() => {
                let word = Op::Word((0..1 << log).map(|_| self.rng.random()).collect());
                Op::Comp(self.nodes.add(Op::Unit), self.nodes.add(word))
            }
            _ => Op::Witness(vec![]),
        }
    }

    /// Branches on some tags of a value, with arms that are shared with nothing.
    fn sink(&mut self, ty: &Ty, tags: u32) -> Expr {
        let op = match unfold(ty) {
            Shape::Product(a, b) if tags > 0 => {
                let share = if tags == 1 { self.rng.random_range(0..2) } else { tags / 2 };
                let halves = [Op::Take(self.sink(&a, share)), Op::Drop(self.sink(&b, tags - share))]
                    .map(|op| self.nodes.add(op));
                Op::Comp(self.nodes.add(Op::Pair(halves[0], halves[1])), self.nodes.add(Op::Unit))
            }
            Shape::Sum(a, b) if tags > 0 => {
                let [left, right] = [a, b].map(|side| {
                    let (inner, mark) =
                        (Op::Take(self.sink(&side, tags)), Op::Word(unpack(&self.rng.random::<[u8; 2]>())));
                    let steps = [inner, mark, Op::Unit].map(|op| self.nodes.add(op));
                    self.nodes.chain(&steps)
                });
                let paired = Op::Pair(self.nodes.add(Op::Iden), self.nodes.add(Op::Unit));
                Op::Comp(self.nodes.add(paired), self.nodes.add(Op::Case(left, right)))
            }
            _ => Op::Unit,
        };
        self.nodes.add(op)
    }
}

/// A well-typed program. About half loop, and so are compiled to flat code.
pub fn random_program(rng: &mut Rng) -> Program {
    let mut grower = Grower { rng, nodes: Assembler::default(), grown: HashMap::new() };
    let (state, fuel) = (product(&grower.ty(2), &grower.ty(2)), grower.rng.random_range(1..6));
    let rounds = if grower.rng.random() { 1 } else { grower.rng.random_range(60..400) };
    let (start, step) = (grower.nodes.add(Op::Witness(vec![])), grower.expr(&state, &state, fuel));
    let steps = [start, grower.nodes.repeat(step, rounds), grower.sink(&state, 6)];
    let root = grower.nodes.chain(&steps);
    let (mut nodes, seed) = (grower.nodes, grower.rng.random());
    while share(&mut nodes, root, seed) || prune(&mut nodes, root) {}
    nodes.encode(root)
}

/// Gives each witness a value of its present type, and merges equal nodes. Returns whether any were merged.
fn share(nodes: &mut Assembler, root: Expr, seed: u64) -> bool {
    let mut workspace = Workspace::default();
    let decoded = workspace
        .decode(&nodes.encode(root).code, simval_jets::table())
        .expect("the assembler writes canonical order");
    let typed = decoded.infer_types().expect("the program was grown from its types");
    let (mut firsts, mut merged) = (HashMap::new(), HashMap::new());
    for (place, node) in nodes.order(root).into_iter().enumerate() {
        let (op, arrow) = (&mut nodes.ops[node], typed.arrow(NodeId(place as u32)));
        if let Op::Witness(value) = op {
            value.clear();
            witness_value(typed.types(), arrow.target, mix(seed, node), value);
        }
        op.children_mut()
            .into_iter()
            .flatten()
            .for_each(|child| *child = *merged.get(child).unwrap_or(child));
        let first = *firsts.entry((op.clone(), arrow.source, arrow.target)).or_insert(node);
        if first != node {
            merged.insert(node, first);
        }
    }
    !merged.is_empty()
}

/// Each tag depends only on its place in the value, so the value survives the shrinking of its type.
fn witness_value(types: &Types, ty: TypeId, place: u64, value: &mut Vec<bool>) {
    match types.get(ty) {
        Type::Unit => {}
        Type::Sum(a, b) => {
            value.push(place % 2 == 1);
            witness_value(types, if place % 2 == 1 { b } else { a }, mix(place, 0), value);
        }
        Type::Product(a, b) => [a, b]
            .into_iter()
            .enumerate()
            .for_each(|(half, ty)| witness_value(types, ty, mix(place, half), value)),
    }
}

fn mix(seed: u64, step: usize) -> u64 {
    let mut hasher = DefaultHasher::new();
    (seed, step as u64).hash(&mut hasher);
    hasher.finish()
}

#[derive(Default)]
struct SidesTaken(HashMap<NodeId, [bool; 2]>);

impl Observer for SidesTaken {
    fn branch(&mut self, node: NodeId, side: Side) {
        self.0.entry(node).or_default()[side as usize] = true;
    }
}

/// Hides each branch that a run leaves out. Returns whether there was any.
fn prune(nodes: &mut Assembler, root: Expr) -> bool {
    let (program, mut workspace, mut taken) =
        (nodes.encode(root), Workspace::default(), SidesTaken::default());
    let bounded = workspace.decode(&program.code, simval_jets::table()).and_then(|decoded| {
        decoded
            .infer_types()?
            .read_witness(&program.witness)?
            .check_sharing()?
            .check_bounds(CostWindow::from_weight_units(0, 200_000))
    });
    let Ok(bounded) = bounded else { return false };
    let case = Case::of(&program);
    let shared = TransactionEnv::new(&case.transaction, &case.spent, ScriptSigs::Real);
    let _ = Machine::default().observe(&bounded, &mut Context::new(&case.input_env(&shared, 0)), &mut taken);
    let mut has_pruned = false;
    for (place, node) in nodes.order(root).into_iter().enumerate() {
        let id = NodeId(place as u32);
        if let (
            simval_language::Node::Case(..),
            &Op::Case(s, t),
            Some(sides @ ([true, false] | [false, true])),
        ) = (bounded.nodes()[place], &nodes.ops[node], taken.0.get(&id))
        {
            let mut root = [0; 32];
            root[..8].copy_from_slice(&(node as u64).to_be_bytes());
            let hidden = nodes.add(Op::Hidden(root));
            nodes.ops[node] = if sides[0] { Op::Case(s, hidden) } else { Op::Case(hidden, t) };
            has_pruned = true;
        }
    }
    has_pruned
}

/// The program with one small fault in its code or its witness.
pub fn damage(program: &Program, rng: &mut Rng) -> Program {
    let mut damaged = program.clone();
    let bytes = if rng.random_bool(0.7) { &mut damaged.code } else { &mut damaged.witness };
    let at = rng.random_range(0..bytes.len().max(1));
    match rng.random_range(0..12) {
        _ if bytes.is_empty() => bytes.push(rng.random()),
        0 => bytes.truncate(at),
        1 => bytes.push(0),
        2 => *bytes.last_mut().expect("there are bytes") ^= 1,
        3 => bytes[at] = rng.random(),
        _ => bytes[at] ^= 1 << rng.random_range(0..8),
    }
    damaged
}
