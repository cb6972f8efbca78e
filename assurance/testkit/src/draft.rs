//! Turns a generated expression into a program that can be valid. simval shares and prunes it, as a spender's tools would.

use std::collections::HashMap;

use simval_bitmachine::{Machine, Observer, Side, Value};
use simval_consensus::ScriptSigs;
use simval_jets::{Context, JetCall};
use simval_language::{CostWindow, JetId, Node, NodeId, Workspace};

use crate::assembler::{Assembler, Expr, Op};
use crate::liquid;
use crate::shapes::{Shape, Ty};
use crate::spends::{Case, Input};
use crate::table::Table;

/// A wider witness is left without a value.
const WITNESS_BITS_MAX: usize = 1 << 16;

/// In weight units. A dearer program is not run, and so not pruned.
const BUDGET: u64 = 200_000;

/// An expression, whose witnesses get their bits only once their types are final.
pub(crate) struct Draft {
    pub(crate) nodes: Assembler,
    /// In the padded layout.
    values: HashMap<Expr, (Ty, Vec<bool>)>,
}

impl Draft {
    pub(crate) fn new(table: Table) -> Self {
        Self { nodes: Assembler::new(table), values: HashMap::new() }
    }

    pub(crate) fn witness(&mut self, ty: &Ty, padded: Vec<bool>) -> Expr {
        let node = self.nodes.add(Op::Witness(vec![]));
        self.values.insert(node, (ty.clone(), padded));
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
        for (place, node) in self.nodes.order(root).into_iter().enumerate() {
            let (op, arrow) = (&mut self.nodes.ops[node], typed.arrow(NodeId(place as u32)));
            if let Op::Witness(value) = op {
                let (shape, padded) = self.values.entry(node).or_insert_with(|| (Shape::Unit.into(), vec![]));
                value.clear();
                if typed.types().size(arrow.target).bits() <= WITNESS_BITS_MAX {
                    shape.fit(padded, typed.types(), arrow.target, value);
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
                .check_bounds(CostWindow::from_weight_units(0, BUDGET))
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
            self.values.insert(expected, (Shape::Word(6).into(), run.operand.into()));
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
