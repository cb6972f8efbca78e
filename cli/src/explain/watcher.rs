//! The observer behind `explain`: the path to the current node, the sides taken, the failed jet, and the trace.

use simval_bitmachine::{Observer, Side, Value};
use simval_jets::JetCall;
use simval_language::{Bounded, Node, NodeId};

use crate::show;

const TRACE_EVENTS_MAX: usize = 1000;

pub(super) struct Watcher<'a> {
    program: &'a Bounded<'a>,
    /// From the root down, each node with the number of its children that are still to be entered.
    path: Vec<(NodeId, u8)>,
    /// For each node, whether it went left and whether it went right.
    pub(super) sides: Vec<[bool; 2]>,
    /// The input of the jet that failed.
    pub(super) failed_input: Option<Vec<bool>>,
    trace: Option<Vec<String>>,
    events: usize,
}

impl<'a> Watcher<'a> {
    pub(super) fn new(program: &'a Bounded<'a>, traces: bool) -> Self {
        Self {
            program,
            path: Vec::new(),
            sides: vec![[false; 2]; program.nodes().len()],
            failed_input: None,
            trace: traces.then(Vec::new),
            events: 0,
        }
    }

    /// The nodes from the root to the last one entered, without the middle of a long path.
    pub(super) fn path(&self) -> String {
        const END: usize = 12;
        let name = |&(node, _): &(NodeId, u8)| format!("{} {}", node.0, show::node(self.program, node));
        let (first, rest) = self.path.split_at(self.path.len().min(END));
        let (middle, last) = rest.split_at(rest.len().saturating_sub(END));
        let gap = (!middle.is_empty()).then(|| format!("… ({} more nodes)", middle.len()));
        first.iter().map(name).chain(gap).chain(last.iter().map(name)).collect::<Vec<_>>().join(" → ")
    }

    pub(super) fn into_trace(self) -> Vec<String> {
        let left_out = self.events.saturating_sub(TRACE_EVENTS_MAX);
        let ending = (left_out > 0).then(|| format!("… and {left_out} more events"));
        self.trace.map(|trace| trace.into_iter().chain(ending).collect()).unwrap_or_default()
    }

    fn note(&mut self, event: impl FnOnce() -> String) {
        self.events += 1;
        if let Some(trace) = self.trace.as_mut().filter(|trace| trace.len() < TRACE_EVENTS_MAX) {
            trace.push(event());
        }
    }
}

impl Observer for Watcher<'_> {
    fn enter(&mut self, id: NodeId, input: Value) {
        while self.path.pop_if(|&mut (_, children)| children == 0).is_some() {}
        if let Some((_, children)) = self.path.last_mut() {
            *children -= 1;
        }
        let (program, node) = (self.program, self.program.nodes()[id.index()]);
        let branches = matches!(node, Node::Case(..) | Node::AssertL(..) | Node::AssertR(..));
        self.path.push((id, if branches { 1 } else { node.children().iter().flatten().count() as u8 }));
        if branches {
            self.note(|| {
                let choice =
                    show::value(program.types(), program.types().halves(input.ty())[0], |at| input.cell(at));
                format!(
                    "{} goes {} on {choice}",
                    show::numbered_node(program, id),
                    if input.cell(0) { Side::Right } else { Side::Left }
                )
            });
        }
    }

    fn branch(&mut self, node: NodeId, side: Side) {
        self.sides[node.index()][side as usize] = true;
    }

    fn jet(&mut self, call: JetCall, input: Value, output: Option<Value>) {
        let program = self.program;
        let text = |value: Value| show::value(program.types(), value.ty(), |at| value.cell(at));
        self.note(|| {
            format!(
                "{} on {} {}",
                show::numbered_node(program, call.node),
                text(input),
                output.map_or("fails".into(), |output| format!("gives {}", text(output)))
            )
        });
        if output.is_none() {
            self.failed_input =
                Some((0..program.types().size(input.ty()).bits()).map(|at| input.cell(at)).collect());
        }
    }
}
