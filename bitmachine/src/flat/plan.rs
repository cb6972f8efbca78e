//! Whether compiling pays, and which shared nodes become subroutines.

use simval_language::{Bounded, Node, NodeId};
use simval_platform::TryVec;

use super::GiveUp;
use super::meter::{EARNED_BY_NODE, EARNED_BY_SPEND, EARNED_BY_STEP, Ticks, WALKER_STEP};

/// Lowering a node takes about as long as this many steps of the walker, less what flat code spends on them.
const STEPS_PER_LOWERED_NODE: u64 = 8;

/// A run shorter than this is over before the compiler has started.
const STEPS_MIN: u64 = 200;

/// The most nodes to lower for one program, copies included. It bounds the compiler's memory.
const LOWERED_NODES_MAX: u64 = 1 << 20;

/// A call takes about as long to lower as this many nodes, so smaller expressions are always inlined.
const CALL_SIZE: u32 = 6;

/// Larger expressions gain nothing from being inlined, and would crowd the caches.
const INLINE_SIZE_MAX: u32 = 1024;

/// Each node that inlining copies must save this many calls.
const CALLS_PER_COPIED_NODE: u64 = 4;

#[derive(Clone, Copy, Default)]
struct Entry {
    parents: u32,
    /// The most nodes that one evaluation of it can enter.
    steps: u32,
    /// The fewest that it can enter without failing.
    sure_steps: u32,
    /// A guess at how often it runs. A `case` favours its longer branch, as a loop does over its exit.
    runs: u32,
    /// How many nodes one use of it adds to the code.
    size: u32,
    is_subroutine: bool,
}

#[derive(Default)]
pub(super) struct Plan {
    entries: Vec<Entry>,
    steps: u64,
    is_forced: bool,
}

impl Plan {
    /// Returns what the compiler may spend on the program.
    pub(super) fn make(&mut self, program: &Bounded, is_forced: bool) -> Result<Ticks, GiveUp> {
        self.is_forced = is_forced;
        let nodes = program.nodes();
        // The cost bounds the steps, and rules out most programs without a look at their nodes.
        self.steps = u64::from(program.bounds().cost.0) / 100;
        self.afford(nodes.len() as u64)?;

        self.entries.clear();
        self.entries.try_resize(nodes.len(), Entry::default())?;
        self.count_steps(nodes);
        self.steps = self.entries[program.root().index()].steps.into();
        self.afford(nodes.len() as u64)?;
        self.entries[program.root().index()].runs = 1;
        self.count_runs(nodes);

        let allowance = self.allowance(program);
        // Half of the allowance is kept for the nodes that have to be lowered in any case.
        let mut copies_left = allowance.buys(WALKER_STEP) / STEPS_PER_LOWERED_NODE / 2;
        let mut lowered = 0;
        for (index, node) in nodes.iter().enumerate() {
            let size = node
                .children()
                .into_iter()
                .flatten()
                .fold(1u32, |size, child| size.saturating_add(self.entries[child.index()].size));
            let entry = &mut self.entries[index];
            let copied = u64::from(size) * u64::from(entry.parents.saturating_sub(1));
            let pays = size <= INLINE_SIZE_MAX && CALLS_PER_COPIED_NODE * copied <= u64::from(entry.runs);
            entry.is_subroutine = entry.parents > 1 && size > CALL_SIZE && !(pays && copied <= copies_left);
            if !entry.is_subroutine && size > CALL_SIZE {
                copies_left -= copied;
            }
            entry.size = if entry.is_subroutine { CALL_SIZE } else { size };
            if entry.is_subroutine || entry.parents == 0 {
                lowered += u64::from(size);
            }
        }
        self.afford(lowered).map(|()| allowance)
    }

    /// What the program has earned, and no more than could pay: twice its longest run on the walker.
    fn allowance(&self, program: &Bounded) -> Ticks {
        let Entry { steps, sure_steps, .. } = self.entries[program.root().index()];
        let earned =
            EARNED_BY_SPEND + EARNED_BY_NODE * self.entries.len() + EARNED_BY_STEP * sure_steps as usize;
        if self.is_forced { earned } else { earned.min(WALKER_STEP * (2 * steps as usize)) }
    }

    /// Each step costs at least 100, so within a budget these sums stay below 2^26.
    fn count_steps(&mut self, nodes: &[Node]) {
        for (index, node) in nodes.iter().enumerate() {
            let of = |child: NodeId| &self.entries[child.index()];
            let (steps, sure_steps) = match *node {
                Node::Comp(s, t) | Node::Pair(s, t) | Node::Disconnect(s, t) => {
                    (of(s).steps + of(t).steps, of(s).sure_steps + of(t).sure_steps)
                }
                Node::InjL(s) | Node::InjR(s) | Node::Take(s) | Node::Drop(s) => {
                    (of(s).steps, of(s).sure_steps)
                }
                Node::AssertL(s, _) | Node::AssertR(_, s) => (of(s).steps, of(s).sure_steps),
                Node::Case(s, t) => (of(s).steps.max(of(t).steps), of(s).sure_steps.min(of(t).sure_steps)),
                Node::Hidden(_) => continue,
                Node::Iden | Node::Unit | Node::Witness(_) | Node::Word { .. } | Node::Jet(_) => (0, 0),
            };
            let entry = &mut self.entries[index];
            (entry.steps, entry.sure_steps) = (1 + steps, 1 + sure_steps);
        }
    }

    fn count_runs(&mut self, nodes: &[Node]) {
        for (index, node) in nodes.iter().enumerate().rev() {
            let runs = self.entries[index].runs;
            let children = node.children();
            let steps =
                children.map(|child| child.map_or(0, |child| u64::from(self.entries[child.index()].steps)));
            for (child, share) in children.into_iter().flatten().zip(steps) {
                let entry = &mut self.entries[child.index()];
                entry.parents += 1;
                entry.runs = entry.runs.saturating_add(match node {
                    Node::Case(..) => (u64::from(runs) * share / (steps[0] + steps[1])) as u32,
                    _ => runs,
                });
            }
        }
    }

    fn afford(&self, lowered_nodes: u64) -> Result<(), GiveUp> {
        let pays = self.steps >= STEPS_MIN.max(STEPS_PER_LOWERED_NODE * lowered_nodes);
        if (pays || self.is_forced) && lowered_nodes <= LOWERED_NODES_MAX { Ok(()) } else { Err(GiveUp) }
    }

    #[inline]
    pub(super) fn is_subroutine(&self, node: NodeId) -> bool {
        self.entries[node.index()].is_subroutine
    }

    #[cfg(feature = "listing")]
    pub(super) fn set_subroutines(&mut self, is_subroutine: impl Fn(NodeId) -> bool) {
        (0..)
            .zip(&mut self.entries)
            .for_each(|(node, entry)| entry.is_subroutine = is_subroutine(NodeId(node)));
    }

    pub(super) fn release(&mut self) {
        self.entries.release();
    }
}
