//! The observer of a run that fails: the path to the failure, the sides taken, and where each value came from.
//!
//! It keeps a stack of frames as the machine does, but a frame holds *marks* in place of bits: each says which leaf
//! wrote a stretch of cells. `iden` copies marks along with the cells, so they follow a value through any variable.

use std::ops::Range;
use std::rc::Rc;

use simval_bitmachine::{Observer, Side, Value};
use simval_consensus::OutOfMemory;
use simval_jets::JetCall;
use simval_language::{Bounded, Node, NodeId, TypeId};
use simval_platform::TryVec;

use crate::show;

/// A frame keeps only its newest marks.
const MARKS_MAX: usize = 32;

/// A place in a frame that no mark reaches. What passes through a `disconnect` is not followed.
const UNMARKED: usize = usize::MAX / 2;

/// One call of a jet, with its values in the padded layout.
pub(crate) struct Call {
    pub(crate) node: NodeId,
    pub(crate) input: Vec<bool>,
    pub(crate) output: Vec<bool>,
    /// The leaves that wrote the two halves of the input.
    pub(crate) origins: [Option<NodeId>; 2],
}

#[derive(Clone)]
struct Mark {
    cells: Range<usize>,
    leaf: NodeId,
    /// When the leaf ran.
    step: u64,
    /// If the leaf is a jet whose result can be tested.
    call: Option<Rc<Call>>,
}

/// A node being evaluated.
#[derive(Clone, Copy)]
struct Step {
    node: NodeId,
    /// How many of its children have been entered.
    entered: u8,
    /// Where its input lies in the top read frame, and its output in the top write frame.
    from: usize,
    to: usize,
}

pub(crate) struct Watcher<'a> {
    program: &'a Bounded<'a>,
    /// From the root down.
    path: Vec<Step>,
    reads: Vec<Vec<Mark>>,
    writes: Vec<Vec<Mark>>,
    steps: u64,
    /// The side that the last branch took.
    is_right: bool,
    /// For each node, whether it went left and whether it went right.
    pub(crate) sides: Vec<[bool; 2]>,
    pub(crate) failed: Option<Call>,
    /// How many jet calls and branches there were.
    pub(crate) events: usize,
}

impl<'a> Watcher<'a> {
    pub(crate) fn new(program: &'a Bounded<'a>) -> Result<Self, OutOfMemory> {
        // No stack grows higher than this.
        let nodes = program.nodes().len();
        Ok(Self {
            program,
            path: Vec::try_with_room(nodes)?,
            reads: Vec::try_with_room(nodes)?,
            writes: Vec::try_with_room(nodes)?,
            steps: 0,
            is_right: false,
            sides: Vec::try_collect(std::iter::repeat_n([false; 2], nodes))?,
            failed: None,
            events: 0,
        })
    }

    /// The nodes from the root to the last one entered, without the middle of a long path.
    pub(crate) fn path(&self) -> String {
        const END: usize = 12;
        let name = |step: &Step| format!("{} {}", step.node.0, show::node(self.program, step.node));
        let (first, rest) = self.path.split_at(self.path.len().min(END));
        let (middle, last) = rest.split_at(rest.len().saturating_sub(END));
        let gap = (!middle.is_empty()).then(|| format!("… ({} more nodes)", middle.len()));
        first.iter().map(name).chain(gap).chain(last.iter().map(name)).collect::<Vec<_>>().join(" → ")
    }

    /// The call that decided the first cell of the input of the last node entered.
    pub(crate) fn source_of_tag(&self) -> Option<&Call> {
        self.tag_mark()?.call.as_deref()
    }

    fn tag_mark(&self) -> Option<&Mark> {
        let at = self.path.last()?.from;
        self.reads.last()?.iter().rfind(|mark| mark.call.is_some() && mark.cells.contains(&at))
    }

    fn origin(&self, cells: Range<usize>) -> Option<NodeId> {
        let covers = |mark: &&Mark| mark.cells.start <= cells.start && cells.end <= mark.cells.end;
        self.reads.last()?.iter().rfind(covers).map(|mark| mark.leaf)
    }

    fn size(&self, ty: TypeId) -> usize {
        self.program.types().size(ty).bits()
    }

    /// Marks the output of the leaf just entered.
    fn mark_output(&mut self, call: Option<Rc<Call>>) {
        let Some(&Step { node: leaf, to, .. }) = self.path.last() else { return };
        let cells = to..to + self.size(self.program.arrow(leaf).target);
        add(self.writes.last_mut(), Mark { cells, leaf, step: self.steps, call });
    }

    /// Leaves the nodes that are done.
    fn unwind(&mut self) {
        let nodes = self.program.nodes();
        let is_done = |step: &mut Step| match nodes[step.node.index()] {
            Node::Case(..) | Node::AssertL(..) | Node::AssertR(..) => step.entered == 1,
            node => usize::from(step.entered) == node.children().iter().flatten().count(),
        };
        while let Some(step) = self.path.pop_if(is_done) {
            if let Node::Comp(..) | Node::Disconnect(..) = nodes[step.node.index()] {
                self.reads.pop();
            }
        }
    }

    /// Where the next child of `parent` reads and writes.
    fn descend(&mut self, Step { node, entered, from, to }: Step) -> (usize, usize) {
        let (types, arrow) = (self.program.types(), self.program.arrow(node));
        let (node, first_half) = (self.program.nodes()[node.index()], types.halves(arrow.source)[0]);
        match node {
            Node::InjL(_) | Node::InjR(_) => {
                (from, to + types.payload_offset(arrow.target, matches!(node, Node::InjR(_))))
            }
            Node::Drop(_) => (from + self.size(first_half), to),
            Node::Case(..) | Node::AssertL(..) | Node::AssertR(..) => {
                (from + types.payload_offset(first_half, self.is_right), to)
            }
            Node::Pair(first, _) if entered == 1 => (from, to + self.size(self.program.arrow(first).target)),
            Node::Comp(..) | Node::Disconnect(..) if entered == 0 => {
                self.writes.push(Vec::new());
                (if matches!(node, Node::Comp(..)) { from } else { UNMARKED }, 0)
            }
            Node::Comp(..) => {
                self.reads.extend(self.writes.pop());
                (0, to)
            }
            Node::Disconnect(..) => {
                self.reads.extend(self.writes.pop());
                (UNMARKED, to + self.size(types.halves(arrow.target)[0]))
            }
            _ => (from, to),
        }
    }
}

fn add(frame: Option<&mut Vec<Mark>>, mark: Mark) {
    let Some(frame) = frame.filter(|_| !mark.cells.is_empty()) else { return };
    // A mark that does not fit only leaves a source unnamed.
    if frame.try_push(mark).is_ok() && frame.len() > MARKS_MAX {
        let oldest = (0..frame.len()).min_by_key(|&at| frame[at].step);
        frame.remove(oldest.unwrap_or(0));
    }
}

impl Observer for Watcher<'_> {
    fn enter(&mut self, node: NodeId, input: Value) {
        self.steps += 1;
        self.unwind();
        let parent = self
            .path
            .last_mut()
            .map(|parent| std::mem::replace(parent, Step { entered: parent.entered + 1, ..*parent }));
        let (from, to) = parent.map_or((0, 0), |parent| self.descend(parent));
        self.path.push(Step { node, entered: 0, from, to });
        match self.program.nodes()[node.index()] {
            Node::Word { .. } | Node::Witness(_) => self.mark_output(None),
            Node::Iden => {
                let end = from + self.size(input.ty());
                let marks = self.reads.last().into_iter().flatten();
                for mark in marks.filter(|mark| mark.cells.start < end && from < mark.cells.end) {
                    let moved = |at: usize| at.clamp(from, end) - from + to;
                    add(
                        self.writes.last_mut(),
                        Mark { cells: moved(mark.cells.start)..moved(mark.cells.end), ..mark.clone() },
                    );
                }
            }
            _ => {}
        }
    }

    fn branch(&mut self, node: NodeId, side: Side) {
        self.events += 1;
        self.sides[node.index()][side as usize] = true;
        self.is_right = side == Side::Right;
        // A bit that a branch chooses, as in `not` and `and`, goes back to what chose the branch.
        if self.program.arrow(node).target == TypeId::word(0)
            && let Some((mark, step)) = self.tag_mark().zip(self.path.last())
        {
            let mark = Mark { cells: step.to..step.to + 1, ..mark.clone() };
            add(self.writes.last_mut(), mark);
        }
    }

    fn jet(&mut self, call: JetCall, input: Value, output: Option<Value>) {
        self.events += 1;
        let record = || {
            let cells = |value: Value| Vec::from_iter((0..self.size(value.ty())).map(|at| value.cell(at)));
            let (from, half) = (self.path.last().map_or(0, |step| step.from), self.size(input.ty()) / 2);
            let origins = [from, from + half].map(|start| self.origin(start..start + half));
            Call {
                node: call.node,
                input: cells(input),
                output: output.map(cells).unwrap_or_default(),
                origins,
            }
        };
        match output.map(|output| output.ty()) {
            None => self.failed = Some(record()),
            Some(ty) => {
                let has_tag = ty != TypeId::UNIT && ty.as_word().is_none_or(|log_bits| log_bits == 0);
                self.mark_output(has_tag.then(|| Rc::new(record())));
            }
        }
    }
}
