//! Static bounds on a program's cost and memory. Nothing is metered while it runs.

use simval_platform::{OutOfMemory, TryVec};

use crate::dag::Dag;
use crate::infer::Typing;
use crate::{Cells, JetTable, MilliWeight, Node, NodeId, ProgramError};

/// The most working memory that a program may need.
pub const CELLS_MAX: Cells = Cells(5 << 20);

/// The most budget that counts, in weight units.
pub const BUDGET_MAX: u32 = 4_000_050;

/// The budget that a spend gets beyond the size of its witness, in weight units.
pub const FREE_BUDGET: u32 = 50;

/// What every evaluation of a node pays.
const OVERHEAD: MilliWeight = MilliWeight(100);

// A cost that has stopped growing must exceed every budget, and likewise for cells.
const _: () = assert!(1000 * (BUDGET_MAX as u64) < u32::MAX as u64 && CELLS_MAX.0 < u32::MAX);

/// The worst case of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounds {
    /// Its cost.
    pub cost: MilliWeight,
    /// Its working memory.
    pub cells: Cells,
}

/// The costs that a spend's size allows: above a floor, and at most its budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CostWindow {
    floor: MilliWeight,
    budget: MilliWeight,
}

impl CostWindow {
    /// Every cost that some spend allows.
    pub const WIDEST: Self = Self::from_weight_units(0, BUDGET_MAX as u64);

    /// Both figures are capped at [`BUDGET_MAX`], which is no error.
    pub const fn from_weight_units(floor: u64, budget: u64) -> Self {
        const fn capped(weight: u64) -> MilliWeight {
            MilliWeight(1000 * if weight < BUDGET_MAX as u64 { weight as u32 } else { BUDGET_MAX })
        }
        Self { floor: capped(floor), budget: capped(budget) }
    }

    /// # Consensus
    ///
    /// cells ≤ `CELLS_MAX`, then cost ≤ budget, then cost > floor.
    pub(crate) fn check(self, Bounds { cost, cells }: Bounds) -> Result<(), ProgramError> {
        if cells > CELLS_MAX {
            Err(ProgramError::TooManyCells { cells })
        } else if cost > self.budget {
            Err(ProgramError::OverBudget { cost, budget: self.budget })
        } else if cost <= self.floor {
            Err(ProgramError::Overweight { cost, floor: self.floor })
        } else {
            Ok(())
        }
    }
}

/// A node that may free r cells of input needs max(`x` − r, `y`) cells beyond those already in use.
#[derive(Clone, Copy, Default)]
pub(crate) struct NodeBounds {
    pub(crate) cost: MilliWeight,
    x: Cells,
    y: Cells,
}

/// # Consensus
///
/// A child counts in full at each use, and every sum stops at 2^32 − 1.
pub(crate) fn compute(
    dag: &Dag,
    typing: &Typing,
    jets: &JetTable,
    table: &mut Vec<NodeBounds>,
) -> Result<Bounds, OutOfMemory> {
    let types = &typing.types;
    let source = |node: NodeId| types.size(typing.arrow(node).source);
    let target = |node: NodeId| types.size(typing.arrow(node).target);
    let copying = |cells: Cells| MilliWeight(cells.0);
    let leaf = |work: MilliWeight| (work, Cells(0), Cells(0));

    table.try_reset(dag.nodes.len())?;
    for (id, node) in dag.iter() {
        let of = |child: NodeId| table[child.index()];
        let (work, x, y) = match node {
            Node::Hidden(_) => {
                table.push(NodeBounds::default());
                continue;
            }
            Node::Unit => leaf(MilliWeight(0)),
            Node::Iden | Node::Witness(_) | Node::Word { .. } => leaf(copying(target(id))),
            Node::Jet(jet) => leaf(jets.spec(jet).cost),
            Node::InjL(s) | Node::InjR(s) | Node::Take(s) | Node::Drop(s) => (of(s).cost, of(s).x, of(s).y),
            Node::Case(s, t) | Node::AssertL(s, t) | Node::AssertR(s, t) => {
                let (s, t) = (of(s), of(t));
                (s.cost.max(t.cost), s.x.max(t.x), s.y.max(t.y))
            }
            Node::Pair(s, t) => {
                let (s, t) = (of(s), of(t));
                (s.cost + t.cost, t.x, s.x.max(s.y).max(t.y))
            }
            Node::Comp(s, t) => {
                let (b, s, t) = (target(s), of(s), of(t));
                (copying(b) + s.cost + t.cost, (b + s.x.max(t.y)).max(t.x), b + s.y)
            }
            Node::Disconnect(s, t) => {
                let b = types.size(types.halves(typing.arrow(s).target)[0]);
                let (p, q, s, t) = (source(s), target(s), of(s), of(t));
                (copying(p + p + q + b) + s.cost + t.cost, (q + (p + s.y).max(s.x).max(t.y)).max(t.x), p)
            }
        };
        table.push(NodeBounds { cost: OVERHEAD + work, x, y });
    }
    let root = dag.root();
    let NodeBounds { cost, x, y } = table[root.index()];
    Ok(Bounds { cost, cells: source(root) + target(root) + x.max(y) })
}
