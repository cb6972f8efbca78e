//! The engine that follows the graph node by node.
//!
//! Frames being written lie on one stack and frames being read on another, each starting on a word boundary. A
//! node's input is a position on the read stack, and its output goes to a cursor on the write stack.
//!
//! The static bound on cells assumes that a frame is freed once its last reader is done. So each node also gets a
//! *floor*: the height of the read stack that later nodes still need. A finished frame moves down to that floor.

mod short_results;
mod stack;

use std::hint::black_box;

use simval_jets::{Context, JetCall, VALUE_WORDS_MAX};
use simval_language::{Bounded, Failure, Node, NodeId, bits};
use simval_platform::{OutOfMemory, TryVec};

use self::short_results::ShortResults;
use self::stack::Stack;
use crate::coverage::Coverage;
use crate::error::{failed_assertion, halted};
use crate::{Observer, RunError, Side, Value};

/// From this many words on, moving a frame takes longer than asking whether it will be read.
const WIDE_WORDS: usize = 64;

/// What to do when the first child of a node has finished. Each stack holds far fewer than 2^32 bits.
#[derive(Clone, Copy)]
enum Pending {
    /// Run `next` on the same input.
    Pair { next: NodeId, input: u32, floor: u32 },
    /// Run `next` on the finished frame, after passing its first `passed` bits on to `output`.
    Compose { next: NodeId, frame: u32, output: u32, passed: u32 },
}

#[derive(Default)]
pub(crate) struct Walker {
    reads: Stack,
    writes: Stack,
    pending: Vec<Pending>,
    short_results: ShortResults,
}

impl Walker {
    pub(crate) fn walk<O: Observer>(
        &mut self,
        program: &Bounded,
        context: &mut Context,
        coverage: &mut Coverage,
        observer: &mut O,
    ) -> Result<(), Failure<RunError>> {
        let (nodes, types, calls) = (program.nodes(), program.types(), context.jets().calls());
        let target_size = |node: NodeId| types.size(program.arrow(node).target);
        let first_half = |node: NodeId| types.halves(program.arrow(node).source)[0];
        let (mut argument, mut result) = ([0; VALUE_WORDS_MAX], [0; VALUE_WORDS_MAX + 1]);
        self.reads.restart();
        self.writes.restart();
        let mut depth = 0;
        self.short_results.restart(calls.len());
        let (mut id, mut input, mut output, mut floor) = (program.root(), 0, 0, 0);
        loop {
            if O::IS_WATCHING {
                observer.enter(
                    id,
                    Value { words: &self.reads.words, start: input, ty: program.arrow(id).source },
                );
            }
            // Pairs and jets can be the whole of a long run. The CPU guesses a test far better than a jump through a table,
            // and `black_box` keeps the compiler from making one table of all three.
            let node = &nodes[id.index()];
            if let Node::Pair(s, t) = *node {
                self.defer(&mut depth, Pending::Pair { next: t, input: input as u32, floor: floor as u32 })?;
                (id, floor) = (s, self.reads.top);
                continue;
            }
            // A combinator goes on to a child. A leaf writes its output, and gives its size.
            output += if let Node::Jet(jet) = *node {
                let (call, code) = (JetCall { node: id, jet }, calls[jet.index()]);
                let given = self.reads.aligned(input, code.input, &mut argument);
                let outcome = if code.input.bits() > 0 {
                    context.set_caller(call);
                    self.writes.call(code.native, given, output, &mut result, context)
                } else if let Some(known) = self.short_results.get(jet) {
                    bits::copy_from_start(&mut self.writes.words, output, &[known.word, 0], known.bits);
                    Ok(())
                } else {
                    context.set_caller(call);
                    self.writes.call(code.native, given, output, &mut result, context).map(|()| {
                        if let bits @ 1.. = context.written_bits() {
                            self.short_results.keep(jet, bits::window(&self.writes.words, output), bits);
                        }
                    })
                };
                if O::IS_WATCHING {
                    let arrow = program.arrow(id);
                    let made = Value { words: &self.writes.words, start: output, ty: arrow.target };
                    observer.jet(
                        call,
                        Value { words: given, start: 0, ty: arrow.source },
                        outcome.is_ok().then_some(made),
                    );
                }
                outcome.map_err(|halt| halted(halt, call, program.jets()))?;
                code.output.bits()
            } else {
                match *black_box(node) {
                    // Both were taken above.
                    Node::Pair(..) | Node::Jet(_) => continue,
                    node @ (Node::InjL(s) | Node::InjR(s)) => {
                        let is_right = matches!(node, Node::InjR(_));
                        bits::put(&mut self.writes.words, output, is_right);
                        output += target_size(id).bits() - target_size(s).bits();
                        id = s;
                        continue;
                    }
                    Node::Take(s) => {
                        id = s;
                        continue;
                    }
                    Node::Drop(s) => {
                        input += types.size(first_half(id)).bits();
                        id = s;
                        continue;
                    }
                    node @ (Node::Case(s, t) | Node::AssertL(s, t) | Node::AssertR(s, t)) => {
                        let is_right = bits::get(&self.reads.words, input);
                        observer.branch(id, Side::of_tag(is_right));
                        if matches!((node, is_right), (Node::AssertL(..), true) | (Node::AssertR(..), false))
                        {
                            return Err(failed_assertion(program, id));
                        }
                        coverage.record(id, is_right);
                        input += types.payload_offset(first_half(id), is_right);
                        id = if is_right { t } else { s };
                        continue;
                    }
                    Node::Comp(s, t) => {
                        output = self.open_frame(&mut depth, target_size(s).words(), t, output, 0)?;
                        id = s;
                        continue;
                    }
                    Node::Disconnect(s, t) => {
                        let (arrow, hash) = (
                            program.arrow(id),
                            program.disconnected_cmr(id).map_or([0; 4], |cmr| cmr.to_words()),
                        );
                        input = self.prepend(hash, input, types.size(arrow.source).words(), floor)?;
                        let passed = types.size(types.halves(arrow.target)[0]).bits();
                        output = self.open_frame(&mut depth, target_size(s).words(), t, output, passed)?;
                        id = s;
                        continue;
                    }
                    Node::Unit | Node::Hidden(_) => 0,
                    Node::Iden => {
                        let len = target_size(id).bits();
                        bits::copy(&mut self.writes.words, output, &self.reads.words, input, len);
                        len
                    }
                    Node::Word { log_bits, bits: word } => {
                        bits::copy(&mut self.writes.words, output, program.constant(word), 0, 1 << log_bits);
                        1 << log_bits
                    }
                    Node::Witness(witness) => {
                        program.write_witness(witness, &mut self.writes.words, output)?;
                        target_size(id).bits()
                    }
                }
            };

            // The floor is now that of the first child that has just finished.
            depth = depth.wrapping_sub(1);
            match self.pending.get(depth).copied() {
                None => return Ok(()),
                Some(Pending::Pair { next, input: same_input, floor: outer_floor }) => {
                    self.reads.top = floor;
                    (id, input, floor) = (next, same_input as usize, outer_floor as usize);
                }
                // `unit` reads nothing, and a wide frame that is not moved leaves the other stack out of the CPU's cache.
                Some(Pending::Compose { next, frame, output: outer_output, passed: 0 })
                    if self.writes.top - frame as usize >= WIDE_WORDS
                        && !O::IS_WATCHING
                        && nodes[next.index()] == Node::Unit =>
                {
                    (self.writes.top, self.reads.top) = (frame as usize, floor);
                    (id, input, output) = (next, 64 * floor, outer_output as usize);
                }
                Some(Pending::Compose { next, frame, output: outer_output, passed }) => {
                    let (start, passed) = (self.move_frame(frame as usize, floor)?, passed as usize);
                    bits::copy(
                        &mut self.writes.words,
                        outer_output as usize,
                        &self.reads.words,
                        start,
                        passed,
                    );
                    (id, input, output) = (next, start + passed, outer_output as usize + passed);
                }
            }
        }
    }

    /// Adds to the `depth` entries of `pending` that hold. The caller keeps that number, where it can stay in a register.
    #[inline(always)]
    fn defer(&mut self, depth: &mut usize, entry: Pending) -> Result<(), OutOfMemory> {
        match self.pending.get_mut(*depth) {
            Some(stale) => *stale = entry,
            None => self.pending.try_push(entry)?,
        }
        *depth += 1;
        Ok(())
    }

    /// Makes the frame that `next` will read, and returns its first bit.
    #[inline(always)]
    fn open_frame(
        &mut self,
        depth: &mut usize,
        words: usize,
        next: NodeId,
        output: usize,
        passed: usize,
    ) -> Result<usize, OutOfMemory> {
        let frame = self.writes.push(words)?;
        self.defer(
            depth,
            Pending::Compose { next, frame: frame as u32, output: output as u32, passed: passed as u32 },
        )?;
        Ok(64 * frame)
    }

    /// Moves the top write frame, which starts at the word `frame`, to the read stack, and returns its first bit.
    #[inline(always)]
    fn move_frame(&mut self, frame: usize, floor: usize) -> Result<usize, OutOfMemory> {
        let finished = &self.writes.words[frame..self.writes.top];
        self.writes.top = frame;
        self.reads.top = floor;
        self.reads.push(finished.len())?;
        match finished {
            [] => {}
            [word] => self.reads.words[floor] = *word,
            _ => bits::copy_words(&mut self.reads.words[floor..self.reads.top], finished),
        }
        Ok(64 * floor)
    }

    /// Makes a read frame of `hash` and the `words` words of input, and returns its first bit.
    fn prepend(
        &mut self,
        hash: [u64; 4],
        input: usize,
        words: usize,
        floor: usize,
    ) -> Result<usize, OutOfMemory> {
        let frame = self.writes.push(hash.len() + words)?;
        let (first, rest) = self.writes.words[frame..self.writes.top].split_at_mut(hash.len());
        first.copy_from_slice(&hash);
        bits::fill_long(rest, &self.reads.words, input);
        self.move_frame(frame, floor)
    }

    pub(crate) fn release(&mut self) {
        self.reads.release();
        self.writes.release();
        self.pending.release();
    }
}
