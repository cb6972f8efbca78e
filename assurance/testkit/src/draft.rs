//! Turns a generated expression into a program that can be valid. simval shares and prunes it, as a spender's tools would.

use foldhash::{HashMap, HashMapExt};
use simval_bitmachine::{Machine, Observer, Side, Value};
use simval_consensus::ScriptSigs;
use simval_jets::{Context, JetCall};
use simval_language::{CostWindow, JetId, Node, NodeId, Type, TypeId, Types, Workspace};

use crate::assembler::{Assembler, Expr, Op, Program};
use crate::liquid;
use crate::shapes::{Shape, Ty};
use crate::spends::{Case, Input};
use crate::table::Table;

/// A wider witness is left without a value.
const WITNESS_BITS_MAX: usize = 1 << 16;

/// In weight units.
const USUAL_BUDGET: u64 = 200_000;

/// An expression, whose witnesses get their bits only once their types are final.
pub struct Draft {
    /// Its nodes.
    pub nodes: Assembler,
    /// In weight units. A dearer program is not run, and so not pruned, and no witness is drawn longer.
    budget: u64,
    values: HashMap<Expr, Source>,
}

/// Where a witness gets its bits.
enum Source {
    /// A value in the padded layout, which is cut or filled up to fit.
    Fitted(Ty, Vec<bool>),
    /// As many compact bits as its type takes, from an endless repetition of these.
    Drawn(Vec<bool>),
}

impl Draft {
    pub(crate) fn new(table: Table) -> Self {
        Self::with_budget(table, USUAL_BUDGET)
    }

    /// An empty draft of a spend of at most `budget` weight units.
    pub fn with_budget(table: Table, budget: u64) -> Self {
        Self { nodes: Assembler::new(table), budget, values: HashMap::new() }
    }

    /// Adds a witness of any type, whose compact bits repeat `pattern`.
    pub fn drawn_witness(&mut self, pattern: Vec<bool>) -> Expr {
        let node = self.nodes.add(Op::Witness(vec![]));
        self.values.insert(node, Source::Drawn(pattern));
        node
    }

    /// The program whose root is `root`, shared, and pruned if it has a branch to prune.
    pub fn finish(mut self, root: Expr) -> Program {
        self.share(root);
        if self.nodes.ops.iter().any(|op| matches!(op, Op::Case(..))) {
            self.prune(root, None);
        }
        self.nodes.encode(root)
    }

    pub(crate) fn witness(&mut self, ty: &Ty, padded: Vec<bool>) -> Expr {
        let node = self.nodes.add(Op::Witness(vec![]));
        self.values.insert(node, Source::Fitted(ty.clone(), padded));
        node
    }

    /// Merges equal nodes, and gives each witness its value. It leaves an ill-typed expression as it is.
    pub(crate) fn share(&mut self, root: Expr) {
        while self.merge(root) == Some(true) {}
    }

    /// Whether any nodes were merged, which can shrink types.
    fn merge(&mut self, root: Expr) -> Option<bool> {
        let (mut workspace, code) = (Workspace::default(), self.nodes.encode(root).code);
        let typed = workspace.decode(&code, self.nodes.table.jets()).ok()?.infer_types().ok()?;
        // A class stands for an identity root, which ignores the types inside an expression.
        let (mut classes, mut class_of) = (HashMap::new(), vec![0; self.nodes.ops.len()]);
        let (mut firsts, mut first_of, mut has_merged) = (HashMap::new(), class_of.clone(), false);
        let mut steps_left = 32 * self.budget;
        for (place, node) in self.nodes.order(root).into_iter().enumerate() {
            let (op, arrow) = (&mut self.nodes.ops[node], typed.arrow(NodeId(place as u32)));
            if let Op::Witness(value) = op {
                value.clear();
                match self.values.entry(node).or_insert_with(|| Source::Fitted(Shape::Unit.into(), vec![])) {
                    Source::Fitted(..) if typed.types().size(arrow.target).bits() > WITNESS_BITS_MAX => {}
                    Source::Fitted(shape, padded) => shape.fit(padded, typed.types(), arrow.target, value),
                    Source::Drawn(pattern) => {
                        *value = draw(pattern, typed.types(), arrow.target, &mut steps_left)
                    }
                }
            }
            let mut key = (op.clone(), matches!(op, Op::Witness(_)).then_some(arrow.target));
            key.0.children_mut().into_iter().flatten().for_each(|child| *child = class_of[*child]);
            op.children_mut().into_iter().flatten().for_each(|child| *child = first_of[*child]);
            class_of[node] = *classes.entry(key).or_insert(node);
            first_of[node] = *firsts.entry((class_of[node], arrow.source, arrow.target)).or_insert(node);
            has_merged |= first_of[node] != node;
        }
        Some(has_merged)
    }

    /// Runs a shared expression on the walker, as [`Case::of`] would spend it, and hides each branch that is left out.
    /// The witness `expected` is set to the first operand of the last `eq_64`.
    pub(crate) fn prune(&mut self, root: Expr, expected: Option<Expr>) {
        let (program, mut workspace) = (self.nodes.encode(root), Workspace::default());
        let bounded = workspace.decode(&program.code, self.nodes.table.jets()).and_then(|decoded| {
            decoded
                .infer_types()?
                .read_witness(&program.witness)?
                .check_sharing()?
                .check_bounds(CostWindow::from_weight_units(0, self.budget))
        });
        let Ok(bounded) = bounded else { return };
        let script = bounded.cmr().to_bytes();
        let case = match self.nodes.table {
            Table::Bitcoin => Case::new([Input::committing_to(script, &program, 0)]).serialised(),
            Table::Liquid => {
                liquid::Case::new([liquid::Input::committing_to(&script, &program, 0)]).serialised()
            }
        };
        let equality = self.nodes.table.jets().find("eq_64").expect("the jet exists");
        let mut run = Run { sides: vec![[false; 2]; bounded.nodes().len()], equality, operand: [false; 64] };
        let _ = case.with_env(0, ScriptSigs::Real, |env| {
            Machine::default().observe(&bounded, &mut Context::new(env).expect("there is memory"), &mut run)
        });
        for (place, node) in self.nodes.order(root).into_iter().enumerate() {
            if let (Node::Case(..), &Op::Case(s, t), [left, right]) =
                (bounded.nodes()[place], &self.nodes.ops[node], run.sides[place])
                && left != right
            {
                let hidden = self.hide(if left { t } else { s });
                self.nodes.ops[node] = if left { Op::Case(s, hidden) } else { Op::Case(hidden, t) };
            }
        }
        if let Some(expected) = expected {
            self.values.insert(expected, Source::Fitted(Shape::Word(6).into(), run.operand.into()));
        }
        self.share(root);
    }

    /// It keeps the CMR, which a program can see.
    fn hide(&mut self, node: Expr) -> Expr {
        let (mut workspace, code) = (Workspace::default(), self.nodes.encode(node).code);
        let decoded =
            workspace.decode(&code, self.nodes.table.jets()).expect("it is a part of what was decoded");
        self.nodes.add(Op::Hidden(decoded.cmr().to_bytes()))
    }
}

/// A compact value of the type `ty`, cut short if it takes more steps than are left.
fn draw(pattern: &[bool], types: &Types, ty: TypeId, steps_left: &mut u64) -> Vec<bool> {
    let (mut bits, mut value, mut pending) = (pattern.iter().copied().cycle(), Vec::new(), vec![ty]);
    while let Some(ty) = pending.pop().filter(|_| *steps_left > 0) {
        *steps_left -= 1;
        match types.get(ty) {
            Type::Sum(left, right) => {
                let is_right = bits.next() == Some(true);
                value.push(is_right);
                pending
                    .extend(Some(if is_right { right } else { left }).filter(|&side| side != TypeId::UNIT));
            }
            Type::Product(first, second) if types.size(ty).0 > 0 => pending.extend([second, first]),
            _ => {}
        }
    }
    value
}

struct Run {
    sides: Vec<[bool; 2]>,
    equality: JetId,
    operand: [bool; 64],
}

impl Observer for Run {
    fn branch(&mut self, node: NodeId, side: Side) {
        self.sides[node.index()][side as usize] = true;
    }

    fn jet(&mut self, call: JetCall, input: Value, _: Option<Value>) {
        if call.jet == self.equality {
            self.operand = std::array::from_fn(|offset| input.cell(offset));
        }
    }
}
