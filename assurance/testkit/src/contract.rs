//! Programs of the form that a compiler makes: variables in nested pairs, read by chains of `take` and `drop`, few
//! jets among many combinators, pruned branches, and no loop.

use crate::assembler::{Assembler, Expr, Op, Program, unpack};
use crate::choices::{Choices, Rng};
use crate::draft::Draft;
use crate::keys::public_key;
use crate::shapes::{Shape, Ty, sum};
use crate::table::Table;

/// A variable is a number of 2^6 bits or a hash of 2^8.
const NUMBER: u8 = 6;
const HASH: u8 = 8;

/// A contract that checks a signature and then a list of statements. It needs no padding.
pub struct Contract {
    nodes: Assembler,
    root: Expr,
    key: Expr,
}

impl Contract {
    /// One of at least `len` nodes, and not many more.
    pub fn new(table: Table, len: usize, rng: &mut Rng) -> Self {
        let mut compiler =
            Compiler { draft: Draft::new(table), choices: Choices::random(rng), scope: Vec::new() };
        let nodes = &mut compiler.draft.nodes;
        let (key, message) = (nodes.add(Op::Word(unpack(&public_key(0)))), nodes.jet("sig_all_hash"));
        let operands = [
            nodes.add(Op::Pair(key, message)),
            compiler.draft.witness(&Shape::Word(9).into(), vec![false; 512]),
        ];
        let mut root = compiler.call("bip_0340_verify", &operands);
        // Sharing removes about half of what is added, so it takes a few rounds.
        while let missing @ 1.. = len.saturating_sub(compiler.draft.nodes.order(root).len()) {
            let goal = compiler.draft.nodes.ops.len() + missing;
            while compiler.draft.nodes.ops.len() < goal {
                let statements = 3 + compiler.choices.below(if len < 500 { 2 } else { 14 });
                let block = compiler.block(statements);
                root = compiler.add(Op::Comp(root, block));
            }
            compiler.draft.share(root);
        }
        Self { nodes: compiler.draft.nodes, root, key }
    }

    /// The program for the key with which a case signs for `seed`. The signature is left zero.
    pub fn for_seed(&mut self, seed: u64) -> Program {
        self.nodes.ops[self.key] = Op::Word(unpack(&public_key(!seed)));
        self.nodes.encode(self.root)
    }
}

struct Compiler {
    draft: Draft,
    choices: Choices<'static>,
    /// The kind of each variable, the newest last.
    scope: Vec<u8>,
}

impl Compiler {
    fn add(&mut self, op: Op) -> Expr {
        self.draft.nodes.add(op)
    }

    fn call(&mut self, jet: &str, operands: &[Expr]) -> Expr {
        let operands = operands.iter().copied().rev().reduce(|rest, first| self.add(Op::Pair(first, rest)));
        let steps = [operands.unwrap_or_else(|| self.add(Op::Unit)), self.draft.nodes.jet(jet)];
        self.draft.nodes.chain(&steps)
    }

    /// Statements, each of which binds a variable for those after it, or asserts something.
    fn block(&mut self, statements: usize) -> Expr {
        if statements == 0 {
            self.scope.clear();
            return self.add(Op::Unit);
        }
        let kind = self.choices.pick(&[NUMBER, NUMBER, HASH]);
        let is_assertion = self.scope.len() > 1 && self.choices.one_in(3);
        let value = if is_assertion { self.assertion(kind) } else { self.value(kind) };
        self.scope.extend((!is_assertion).then_some(kind));
        let (iden, rest) = (self.add(Op::Iden), self.block(statements - 1));
        let steps =
            [self.add(Op::Pair(value, iden)), if is_assertion { self.add(Op::Drop(rest)) } else { rest }];
        self.draft.nodes.chain(&steps)
    }

    fn assertion(&mut self, kind: u8) -> Expr {
        let operands = [self.operand(kind), self.operand(kind)];
        let truth = if kind == HASH {
            self.call("eq_256", &[operands[0]; 2])
        } else {
            let bounds = ["min_64", "max_64"].map(|jet| self.call(jet, &operands));
            self.call("le_64", &bounds)
        };
        self.call("verify", &[truth])
    }

    fn value(&mut self, kind: u8) -> Expr {
        match (kind, self.choices.below(6)) {
            (_, 0) => self.witness(&Shape::Word(kind).into()),
            (_, 1) => {
                let optional = self.witness(&sum(&Shape::Unit.into(), &Shape::Word(kind).into()));
                self.unwrap(optional)
            }
            (HASH, 2) => {
                let index = self.constant(vec![false; 32]);
                let optional = self.call("output_script_hash", &[index]);
                self.unwrap(optional)
            }
            (HASH, _) => {
                let operands = [self.call("sha_256_ctx_8_init", &[]), self.operand(HASH)];
                let operands = [self.call("sha_256_ctx_8_add_32", &operands), self.operand(NUMBER)];
                let context = self.call("sha_256_ctx_8_add_8", &operands);
                self.call("sha_256_ctx_8_finalize", &[context])
            }
            _ => {
                let (operands, jet) = (
                    [self.operand(NUMBER), self.operand(NUMBER)],
                    self.choices.pick(&["add_64", "subtract_64", "multiply_64"]),
                );
                let (wide, iden) = (self.call(jet, &operands), self.add(Op::Iden));
                let low_part = self.add(Op::Drop(iden));
                self.add(Op::Comp(wide, low_part))
            }
        }
    }

    /// A variable of this kind, or a constant.
    fn operand(&mut self, kind: u8) -> Expr {
        let depths: Vec<_> =
            (0..self.scope.len()).filter(|depth| self.scope[self.scope.len() - 1 - depth] == kind).collect();
        if depths.is_empty() || self.choices.one_in(8) {
            let bits = self.choices.bits(1 << kind);
            return self.constant(bits);
        }
        let iden = self.add(Op::Iden);
        let variable = self.add(Op::Take(iden));
        (0..self.choices.pick(&depths)).fold(variable, |inner, _| self.add(Op::Drop(inner)))
    }

    fn constant(&mut self, bits: Vec<bool>) -> Expr {
        let steps = [Op::Unit, Op::Word(bits)].map(|op| self.add(op));
        self.draft.nodes.chain(&steps)
    }

    /// Its first bit is set, so that an optional value is there.
    fn witness(&mut self, ty: &Ty) -> Expr {
        self.draft.witness(ty, [vec![true], self.choices.bits(ty.size() - 1)].concat())
    }

    fn unwrap(&mut self, optional: Expr) -> Expr {
        let [panic, iden, unit] = [Op::Hidden([7; 32]), Op::Iden, Op::Unit].map(|op| self.add(op));
        let arm = self.add(Op::Take(iden));
        let steps = [Op::Pair(optional, unit), Op::Case(panic, arm)].map(|op| self.add(op));
        self.draft.nodes.chain(&steps)
    }
}
