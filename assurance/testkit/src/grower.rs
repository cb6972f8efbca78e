//! Grows expressions from their types.

use std::collections::HashMap;

use simval_language::JetId;

use crate::assembler::{Expr, Op};
use crate::choices::Choices;
use crate::draft::Draft;
use crate::shapes::{Shape, Ty, product, shape_of, sum};
use crate::table::Table;
use crate::values::value;
use crate::words::word;

/// From this many nodes on only leaves grow, and from twice as many only witnesses.
const NODES_ENOUGH: usize = 700;

/// Dearer jets, in milli weight units, mostly fail on whatever bits come by.
const CHEAP_JET_COST: u32 = 400;

/// What may be grown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    /// Every combinator, and the cheap jets.
    Common,
    /// Also every jet, more sizes and offsets of words, inner loops, and branches on the input's own tags.
    Full,
}

pub(crate) struct Grower<'a, 'b> {
    pub(crate) choices: &'a mut Choices<'b>,
    pub(crate) draft: Draft,
    reach: Reach,
    grown: HashMap<(Ty, Ty), Vec<Expr>>,
}

impl<'a, 'b> Grower<'a, 'b> {
    pub(crate) fn new(choices: &'a mut Choices<'b>, reach: Reach, table: Table) -> Self {
        Self { choices, draft: Draft::new(table), reach, grown: HashMap::new() }
    }

    pub(crate) fn add(&mut self, op: Op) -> Expr {
        self.draft.nodes.add(op)
    }

    pub(crate) fn witness(&mut self, ty: &Ty) -> Expr {
        self.draft.witness(ty, value(ty, self.choices))
    }

    pub(crate) fn ty(&mut self, depth: u32) -> Ty {
        if self.reach == Reach::Full && depth > 0 && self.choices.one_in(6) {
            return product(&self.spacer(), &Shape::Word(self.choices.pick(&[6, 8, 9, 9, 10])).into());
        }
        let logs = &[0, 0, 1, 3, 5, 6, 7, 9, 2, 4, 6, 8][..if self.reach == Reach::Full { 12 } else { 8 }];
        match self.choices.below(if depth == 0 { 4 } else { 10 }) {
            0 => Shape::Unit.into(),
            1..4 => Shape::Word(self.choices.pick(logs)).into(),
            4..6 => sum(&self.ty(depth - 1), &self.ty(depth - 1)),
            _ => product(&self.ty(depth - 1), &self.ty(depth - 1)),
        }
    }

    /// Of any size below 64 bits, to put what follows it at that offset.
    fn spacer(&mut self) -> Ty {
        let size = self.choices.below(64);
        let parts = (0..6).filter(|log| size >> log & 1 == 1);
        parts.fold(Shape::Unit.into(), |rest, log| product(&Shape::Word(log).into(), &rest))
    }

    /// An expression from `source` to `target`, with up to `fuel` levels of combinators above its leaves.
    pub(crate) fn expr(&mut self, source: &Ty, target: &Ty, fuel: u32) -> Expr {
        let key = (source.clone(), target.clone());
        if let Some(known) = self.grown.get(&key).filter(|_| self.choices.below(10) < 3) {
            return self.choices.pick(known);
        }
        let op = match self.draft.nodes.ops.len() / NODES_ENOUGH {
            0 if fuel > 0 => Some(self.combinator(source, target, fuel - 1)),
            0 | 1 => self.leaf(source, target),
            _ => None,
        };
        let node = match op {
            Some(op) => self.add(op),
            None => self.witness(target),
        };
        self.grown.entry(key).or_default().push(node);
        node
    }

    fn combinator(&mut self, source: &Ty, target: &Ty, fuel: u32) -> Op {
        let kinds = if self.reach == Reach::Full { 22 } else { 14 };
        match (self.choices.below(kinds), source.unfold(), target.unfold()) {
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
                let sides = [self.ty(0), self.ty(0)];
                let choice = self.expr(source, &sum(&sides[0], &sides[1]), fuel / 2);
                self.branch(choice, sides, source, target, fuel)
            }
            (14..17, ..) => {
                let sides = self.sum_within(source);
                let choice = self.expr(source, &sum(&sides[0], &sides[1]), 0);
                self.branch(choice, sides, source, target, fuel)
            }
            (kind @ (9..11 | 17..19), ..) => {
                let table = self.draft.nodes.table.jets();
                let jets = table.ids().filter(|&jet| kind > 11 || table.spec(jet).cost.0 < CHEAP_JET_COST);
                let jet = self.choices.pick(&jets.collect::<Vec<_>>());
                self.call(jet, source, target, fuel)
            }
            (19, ..) => {
                let (step, rounds) = (self.expr(source, source, fuel / 2), 2 + self.choices.below(7));
                Op::Comp(self.draft.nodes.repeat(step, rounds as u64), self.expr(source, target, fuel))
            }
            (20.., ..) => {
                let (moved, rest) = (self.displace(source), Op::Drop(self.expr(source, target, fuel)));
                Op::Comp(moved, self.add(rest))
            }
            _ => {
                let middle = self.ty(2);
                Op::Comp(self.expr(source, &middle, fuel), self.expr(&middle, target, fuel))
            }
        }
    }

    /// Puts the input after a spacer. It does so in a branch, where flat code must really copy it.
    fn displace(&mut self, source: &Ty) -> Expr {
        let (spacer, choice) = (self.spacer(), self.expr(source, &Shape::Word(0).into(), 0));
        let iden = self.add(Op::Iden);
        let [left, right] = [(); 2].map(|()| {
            let both = Op::Pair(self.expr(source, &spacer, 0), iden);
            let arm = Op::Drop(self.add(both));
            self.add(arm)
        });
        let steps = [Op::Pair(choice, iden), Op::Case(left, right)].map(|op| self.add(op));
        self.draft.nodes.chain(&steps)
    }

    /// The two sides of some sum in `ty`, or of a bit.
    fn sum_within(&mut self, ty: &Ty) -> [Ty; 2] {
        match &**ty {
            Shape::Sum(a, b) => [a.clone(), b.clone()],
            Shape::Product(a, b) => {
                let half = self.choices.pick(&[a, b]);
                self.sum_within(half)
            }
            _ => [Shape::Unit.into(), Shape::Unit.into()],
        }
    }

    fn branch(&mut self, choice: Expr, sides: [Ty; 2], source: &Ty, target: &Ty, fuel: u32) -> Op {
        let [left, right] = sides.map(|side| self.expr(&product(&side, source), target, fuel));
        let iden = self.add(Op::Iden);
        Op::Comp(self.add(Op::Pair(choice, iden)), self.add(Op::Case(left, right)))
    }

    /// Calls `jet`, and goes on with its output beside the input.
    fn call(&mut self, jet: JetId, source: &Ty, target: &Ty, fuel: u32) -> Op {
        let table = self.draft.nodes.table.jets();
        let [given, made] =
            [table.arrow(jet).source, table.arrow(jet).target].map(|id| shape_of(table.types(), id));
        let is_choosy = table.spec(jet).cost.0 >= CHEAP_JET_COST || *made == Shape::Unit;
        let input = if self.reach == Reach::Full && is_choosy != self.choices.one_in(6) {
            self.draft.witness(&given, self.draft.nodes.table.jet_input(jet, self.choices))
        } else {
            self.expr(source, &given, fuel / 2)
        };
        let (jet, iden) = (self.add(Op::Jet(jet)), self.add(Op::Iden));
        let call = self.add(Op::Comp(input, jet));
        Op::Comp(self.add(Op::Pair(call, iden)), self.expr(&product(&made, source), target, fuel))
    }

    /// Prefers moving bits of the input to making new ones. `None` asks for a witness.
    fn leaf(&mut self, source: &Ty, target: &Ty) -> Option<Op> {
        fn holds(whole: &Ty, part: &Ty) -> bool {
            match (&**whole, &**part) {
                (Shape::Word(big), Shape::Word(small)) => big >= small,
                (Shape::Product(a, b), _) => whole == part || holds(a, part) || holds(b, part),
                _ => whole == part,
            }
        }
        Some(match (source.unfold(), &**target) {
            (_, Shape::Unit) => Op::Unit,
            (_, &Shape::Word(log @ 1..)) if source == target && self.choices.one_in(2) => {
                let half = Shape::Word(log - 1).into();
                let (first, second) =
                    (Op::Drop(self.expr(&half, &half, 0)), Op::Take(self.expr(&half, &half, 0)));
                Op::Pair(self.add(first), self.add(second))
            }
            _ if source == target => Op::Iden,
            (Shape::Product(a, b), _)
                if holds(&a, target) && (!holds(&b, target) || self.choices.one_in(2)) =>
            {
                Op::Take(self.expr(&a, target, 0))
            }
            (Shape::Product(_, b), _) if holds(&b, target) => Op::Drop(self.expr(&b, target, 0)),
            (_, Shape::Product(b, c)) if !self.choices.one_in(5) => {
                Op::Pair(self.expr(source, b, 0), self.expr(source, c, 0))
            }
            (_, &Shape::Word(log)) if self.choices.one_in(2) => {
                let word = Op::Word(word(log, self.choices));
                Op::Comp(self.add(Op::Unit), self.add(word))
            }
            _ => return None,
        })
    }

    /// Branches on some tags of a value, with arms that are shared with nothing.
    pub(crate) fn sink(&mut self, ty: &Ty, tags: usize) -> Expr {
        let op = match ty.unfold() {
            Shape::Product(a, b) if tags > 0 => {
                let share = if tags == 1 { self.choices.below(2) } else { tags / 2 };
                let halves = [Op::Take(self.sink(&a, share)), Op::Drop(self.sink(&b, tags - share))]
                    .map(|op| self.add(op));
                Op::Comp(self.add(Op::Pair(halves[0], halves[1])), self.add(Op::Unit))
            }
            Shape::Sum(a, b) if tags > 0 => {
                let [left, right] = [a, b].map(|side| {
                    let (inner, mark) = (Op::Take(self.sink(&side, tags)), Op::Word(self.choices.bits(16)));
                    let steps = [inner, mark, Op::Unit].map(|op| self.add(op));
                    self.draft.nodes.chain(&steps)
                });
                let paired = Op::Pair(self.add(Op::Iden), self.add(Op::Unit));
                Op::Comp(self.add(paired), self.add(Op::Case(left, right)))
            }
            _ => Op::Unit,
        };
        self.add(op)
    }
}
