//! One subroutine and its node, run side by side.
//!
//! The meaning of the node leads. Wherever it does something that can be observed, the code is run up to its next
//! *event*, which is any instruction but a copy or a jump, and that must be the same thing.

use std::collections::BTreeSet;

use foldhash::HashMap;
use simval_bitmachine::listing::{Action, Listing, Move, Subroutine};
use simval_jets::{JetCall, Jets};
use simval_language::{Bounded, JetId, Node, NodeId, TypeId, bits};

use crate::Mismatch;
use crate::labels::{Label, Labels};
use crate::memory::{Memory, Words};

/// The subroutines that have been checked, each with the words that it and those it calls can write.
pub(crate) type Summaries = HashMap<NodeId, (Subroutine, BTreeSet<u32>)>;

/// What is wrong, and at which instruction.
type Problem = (usize, &'static str);

/// A value in the padded layout, or `None` if the run has failed.
type Outcome = Result<Option<Vec<Label>>, Problem>;

/// The code, somewhere on a path.
#[derive(Clone)]
struct Run {
    memory: Memory,
    at: usize,
    /// The moves of the instruction at `at` have been made.
    has_moved: bool,
}

impl Run {
    fn go_to(&mut self, target: usize) {
        (self.at, self.has_moved) = (target, false);
    }

    fn step(&mut self) {
        self.go_to(self.at + 1);
    }

    fn demand(&self, holds: bool, problem: &'static str) -> Result<(), Problem> {
        if holds { Ok(()) } else { Err((self.at, problem)) }
    }
}

const OUTSIDE: &str = "it reaches outside the memory or the code";

pub(crate) struct Lockstep<'a, 'w> {
    program: &'a Bounded<'w>,
    jets: &'a Jets,
    listing: &'a Listing,
    summaries: &'a Summaries,
    words: &'a mut Words,
    labels: Labels,
}

impl<'a, 'w> Lockstep<'a, 'w> {
    pub(crate) fn new(
        program: &'a Bounded<'w>,
        jets: &'a Jets,
        listing: &'a Listing,
        summaries: &'a Summaries,
        words: &'a mut Words,
    ) -> Self {
        Self { program, jets, listing, summaries, words, labels: Labels::new() }
    }

    /// Checks a subroutine that calls only those before it, and returns the words that it can write.
    pub(crate) fn check(
        mut self,
        subroutine: &Subroutine,
        start: &Memory,
    ) -> Result<BTreeSet<u32>, Mismatch> {
        self.run(subroutine, start)
            .map(|()| std::mem::take(&mut self.words.written))
            .map_err(|(instruction, problem)| Mismatch { subroutine: subroutine.node, instruction, problem })
    }

    fn run(&mut self, subroutine: &Subroutine, start: &Memory) -> Result<(), Problem> {
        let &Subroutine { node, target, input_slot, output_slot, link_slot } = subroutine;
        let run = &mut Run { memory: start.clone(), at: target as usize, has_moved: false };
        let input = self.labels.fresh(self.size(self.program.arrow(node).source));
        self.words.write(&mut run.memory, input_slot, &input).ok_or((run.at, OUTSIDE))?;
        self.words.written.clear();
        let Some(output) = self.evaluate(node, &input, run)? else { return Ok(()) };
        let ends = match self.next_event(run)? {
            Action::Halt => node == self.program.root(),
            Action::Return { link_slot: slot } => {
                node != self.program.root() && slot == link_slot && !self.words.written.contains(&link_slot)
            }
            _ => false,
        };
        run.demand(ends, "the subroutine should end here, and go back to its caller")?;
        self.compare(&output, 64 * output_slot as usize, run, "the output is wrong")
    }

    /// The semantics of Simplicity, on values in the padded layout.
    fn evaluate(&mut self, id: NodeId, input: &[Label], run: &mut Run) -> Outcome {
        stacker::maybe_grow(64 << 10, 1 << 20, || {
            if let Some(summary) = self.summaries.get(&id) {
                return self.call(summary, input, run);
            }
            let (program, arrow) = (self.program, self.program.arrow(id));
            let halves =
                |ty: TypeId| program.types().halves(ty).map(|half| program.types().size(half).bits());
            let constant =
                |words: &[u64], len| Vec::from_iter((0..len).map(|at| Label::of(bits::get(words, at))));
            let size = self.size(arrow.target);
            let node = program.nodes()[id.index()];
            match node {
                Node::Iden => Ok(Some(input.to_vec())),
                Node::Unit | Node::Hidden(_) => Ok(Some(Vec::new())),
                Node::InjL(s) | Node::InjR(s) => Ok(self.evaluate(s, input, run)?.map(|payload| {
                    let padding = vec![Label::PADDING; size - 1 - payload.len()];
                    [&[Label::of(matches!(node, Node::InjR(_)))], &padding[..], &payload].concat()
                })),
                Node::Take(s) => self.evaluate(s, &input[..halves(arrow.source)[0]], run),
                Node::Drop(s) => self.evaluate(s, &input[halves(arrow.source)[0]..], run),
                Node::Comp(s, t) => {
                    self.evaluate(s, input, run)?.map_or(Ok(None), |b| self.evaluate(t, &b, run))
                }
                Node::Pair(s, t) => {
                    let Some(first) = self.evaluate(s, input, run)? else { return Ok(None) };
                    Ok(self.evaluate(t, input, run)?.map(|second| [first, second].concat()))
                }
                Node::Disconnect(s, t) => {
                    let hash = constant(&program.disconnected_cmr(id).expect("it is one").to_words(), 256);
                    let Some(both) = self.evaluate(s, &[&hash, input].concat(), run)? else {
                        return Ok(None);
                    };
                    let (passed, rest) = both.split_at(halves(arrow.target)[0]);
                    Ok(self.evaluate(t, rest, run)?.map(|second| [passed, &second].concat()))
                }
                Node::Case(s, t) => self.case(id, [s, t], input, run),
                Node::AssertL(s, _) => self.assertion(id, false, s, input, run),
                Node::AssertR(_, t) => self.assertion(id, true, t, input, run),
                Node::Word { bits, .. } => Ok(Some(constant(program.constant(bits), size))),
                Node::Witness(witness) => {
                    let mut words = vec![0; size.div_ceil(64)];
                    program.write_witness(witness, &mut words, 0).expect("there is memory");
                    Ok(Some(constant(&words, size)))
                }
                Node::Jet(jet) => self.jet(id, jet, input, run),
            }
        })
    }

    /// A child of a `case` or an assertion reads the end of its input: the payload, and what follows the sum.
    fn arm(&mut self, child: NodeId, input: &[Label], run: &mut Run) -> Outcome {
        self.evaluate(child, &input[input.len() - self.size(self.program.arrow(child).source)..], run)
    }

    fn case(&mut self, id: NodeId, children: [NodeId; 2], input: &[Label], run: &mut Run) -> Outcome {
        let right_target = match self.next_event(run)? {
            Action::Cover { case, is_right }
                if case == id && self.labels.fits(input[0], Label::of(is_right)) =>
            {
                run.step();
                return self.arm(children[usize::from(is_right)], input, run);
            }
            Action::Branch { case, bit, right_target } if case == id => {
                self.compare(&input[..1], bit as usize, run, "it branches on another bit than the tag")?;
                right_target as usize
            }
            _ => return Err((run.at, "the case should be recorded here, with the side of its tag")),
        };
        let mut right_run = run.clone();
        run.step();
        right_run.go_to(right_target);
        let outcomes = (self.arm(children[0], input, run)?, self.arm(children[1], input, &mut right_run)?);
        let (left, right) = match outcomes {
            (Some(left), Some(right)) => (left, right),
            (left, None) => return Ok(left),
            (None, right) => {
                *run = right_run;
                return Ok(right);
            }
        };
        let meet = match (self.next_event(run)?, self.next_event(&mut right_run)?) {
            (Action::Return { link_slot: left }, Action::Return { link_slot: right }) => left == right,
            _ => run.at == right_run.at,
        };
        run.demand(meet, "the arms of a branch do not meet again")?;
        let branch = self.labels.next_branch();
        self.words.merge(&mut self.labels, branch, &mut run.memory, &right_run.memory);
        Ok(Some(left.into_iter().zip(right).map(|sides| self.labels.choose(branch, sides.into())).collect()))
    }

    fn assertion(
        &mut self,
        id: NodeId,
        side: bool,
        child: NodeId,
        input: &[Label],
        run: &mut Run,
    ) -> Outcome {
        let [passes, fails] = [side, !side].map(|side| self.labels.fits(input[0], Label::of(side)));
        match self.next_event(run)? {
            Action::Assert { assertion, bit, is_right }
                if (assertion, is_right) == (id, side)
                    && self.compare(&input[..1], bit as usize, run, "").is_ok() =>
            {
                run.step()
            }
            Action::Fail { assertion } if assertion == id && fails => return Ok(None),
            _ => run.demand(passes, "the assertion may fail, and its tag should be tested here")?,
        }
        self.arm(child, input, run)
    }

    fn jet(&mut self, id: NodeId, jet: JetId, input: &[Label], run: &mut Run) -> Outcome {
        let Action::Jet { native, call, input_slot, output_slot } = self.next_event(run)? else {
            return Err((run.at, "a jet should be called here"));
        };
        let is_same =
            call == JetCall { node: id, jet } && std::ptr::fn_addr_eq(native, self.jets.native(jet));
        run.demand(is_same, "it calls another jet")?;
        let input_end = input_slot as usize + input.len().div_ceil(64);
        run.demand(input_end <= output_slot as usize, "the jet's input does not lie below its output")?;
        self.compare(input, 64 * input_slot as usize, run, "the jet's input is wrong")?;
        self.give_result(id, output_slot, run)
    }

    fn call(
        &mut self,
        (callee, writes): &(Subroutine, BTreeSet<u32>),
        input: &[Label],
        run: &mut Run,
    ) -> Outcome {
        let is_called = matches!(
            self.next_event(run)?,
            Action::Call { target, link_slot } if (target, link_slot) == (callee.target, callee.link_slot)
        );
        run.demand(is_called, "a subroutine should be called here")?;
        self.words.spoil(&mut run.memory, callee.link_slot).ok_or((run.at, OUTSIDE))?;
        self.compare(input, 64 * callee.input_slot as usize, run, "the subroutine's input is wrong")?;
        writes
            .iter()
            .try_for_each(|&slot| self.words.spoil(&mut run.memory, slot))
            .ok_or((run.at, OUTSIDE))?;
        self.give_result(callee.node, callee.output_slot, run)
    }

    /// Ends a jet or a call: the program and the code get the same result, of which nothing is known.
    fn give_result(&mut self, id: NodeId, slot: u32, run: &mut Run) -> Outcome {
        let result = self.labels.fresh(self.size(self.program.arrow(id).target));
        self.words.write(&mut run.memory, slot, &result).ok_or((run.at, OUTSIDE))?;
        run.step();
        Ok(Some(result))
    }

    fn compare(
        &mut self,
        meant: &[Label],
        from: usize,
        run: &Run,
        problem: &'static str,
    ) -> Result<(), Problem> {
        let found = self.words.read(&run.memory, from, meant.len()).ok_or((run.at, OUTSIDE))?;
        run.demand(meant.iter().zip(found).all(|(&meant, found)| self.labels.fits(meant, found)), problem)
    }

    /// Runs the code up to its next event, moves included, and stays there.
    fn next_event(&mut self, run: &mut Run) -> Result<Action, Problem> {
        loop {
            let instruction = self.listing.instructions.get(run.at).ok_or((run.at, OUTSIDE))?;
            if !std::mem::replace(&mut run.has_moved, true) {
                let moves =
                    self.listing.moves.get(instruction.first_move as usize..instruction.end_move as usize);
                moves.and_then(|moves| self.make_moves(moves, &mut run.memory)).ok_or((run.at, OUTSIDE))?;
            }
            match instruction.action {
                Action::Copy { from_bit, slot, words } => {
                    let (from, len) = (from_bit as usize, 64 * words as usize);
                    // The last word may run on into the target, or past the memory, and gets junk from there.
                    let end = if from_bit < 64 * slot { slot as usize } else { self.listing.memory.len() };
                    let readable = len.min((64 * end).saturating_sub(from));
                    let is_apart = from_bit < 64 * slot || from_bit >= 64 * (slot + words);
                    run.demand(is_apart && readable + 64 > len, "the copy overlaps its source")?;
                    let bits = self.words.read(&run.memory, from, readable);
                    bits.and_then(|bits| self.words.write(&mut run.memory, slot, &bits))
                        .ok_or((run.at, OUTSIDE))?;
                    run.step();
                }
                Action::Jump { target } => {
                    run.demand(target as usize > run.at, "it jumps back")?;
                    run.go_to(target as usize);
                }
                event => return Ok(event),
            }
        }
    }

    fn make_moves(&mut self, moves: &[Move], memory: &mut Memory) -> Option<()> {
        let mut word = [Label::of(false); 64];
        for &Move { from, to, rotation, offset } in moves {
            let source = self.words.word(memory, from).filter(|_| offset < 64)?;
            for bit in usize::from(offset)..64 {
                word[bit] = source[(bit + usize::from(rotation)) % 64];
            }
            self.words.write(memory, to, &word)?;
        }
        Some(())
    }

    fn size(&self, ty: TypeId) -> usize {
        self.program.types().size(ty).bits()
    }
}
