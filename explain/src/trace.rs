//! The observer that writes down a stretch of a run's jet calls and branches.

use std::ops::Range;

use simval_bitmachine::{Observer, Side, Value};
use simval_jets::JetCall;
use simval_language::{Bounded, Node, NodeId};

use crate::show;

const EVENTS_MAX: usize = 1000;

pub(crate) struct Tracer<'a> {
    program: &'a Bounded<'a>,
    /// The events to write down.
    wanted: Range<usize>,
    fails: bool,
    events: usize,
    lines: Vec<String>,
}

impl<'a> Tracer<'a> {
    /// For the last events of a run that fails after so many, or else for the first.
    pub(crate) fn new(program: &'a Bounded<'a>, events_to_failure: Option<usize>) -> Self {
        let start = events_to_failure.map_or(0, |events| events.saturating_sub(EVENTS_MAX));
        let lines = Vec::from_iter((start > 0).then(|| format!("… after {start} earlier events")));
        Self {
            program,
            wanted: start..start + EVENTS_MAX,
            fails: events_to_failure.is_some(),
            events: 0,
            lines,
        }
    }

    pub(crate) fn into_lines(mut self) -> Vec<String> {
        if let more @ 1.. = self.events.saturating_sub(self.wanted.end) {
            self.lines.push(format!("… and {more} more events"));
        }
        self.lines
    }

    fn note(&mut self, event: impl FnOnce() -> String) {
        if self.wanted.contains(&self.events) {
            self.lines.push(event());
        }
        self.events += 1;
    }
}

impl Observer for Tracer<'_> {
    fn enter(&mut self, id: NodeId, input: Value) {
        let (program, types) = (self.program, self.program.types());
        if let Node::Case(..) | Node::AssertL(..) | Node::AssertR(..) = program.nodes()[id.index()] {
            self.note(|| {
                let choice = show::value(types, types.halves(input.ty())[0], |at| input.cell(at));
                let side = if input.cell(0) { Side::Right } else { Side::Left };
                format!("{} goes {side} on {choice}", show::numbered_node(program, id))
            });
        }
    }

    fn jet(&mut self, call: JetCall, input: Value, output: Option<Value>) {
        let (program, fails, cell) = (self.program, self.fails, |at| input.cell(at));
        self.note(|| {
            // A run that succeeds shows each value as the machine holds it.
            let arguments = if fails {
                show::arguments(program, call.node, cell)
            } else {
                show::value(program.types(), input.ty(), cell)
            };
            show::call(program, call.node, &arguments, output.map(|output| move |at| output.cell(at)))
        });
    }
}
