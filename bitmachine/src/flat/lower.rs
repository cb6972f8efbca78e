//! From nodes to flat code, by running each subroutine once on symbolic values.
//!
//! Each slot is written by one place in the code (or by the two arms of one branch) before anything refers to it, so
//! a fragment stays true for as long as it exists. The slots of a subroutine are the exception, since the next call
//! reuses them: its caller copies the result out at once. The room after a jet's result is no part of any fragment.

use simval_jets::{JetCall, Jets, Native};
use simval_language::{Bounded, JetId, Node, NodeId, TypeId, WitnessId};
use simval_platform::TryVec;
use simval_platform::work::{Work, count};

use super::GiveUp;
use super::code::{Action, BULK_BITS_MIN, Code, JET_INPUT_SLOT};
use super::fragment::{Cursor, Fragment, Inputs, Outer, Outputs, Source};
use super::meter::{COPY_WORD, LOWER_NODE, Meter, NODE_ALLOWED, READ_FRAGMENT, RUN_MOVE, Ticks};
use super::plan::Plan;

/// A value in more fragments than this is gathered into one before it is read. That bounds the moves for each reader.
const INPUT_FRAGMENTS_MAX: usize = 24;

/// A large result of a jet has room for this many bits after it. Hashing jets take the context that the last one gave,
/// followed by their message, and that context then need not move.
const ROOM_BITS: u32 = 512;

/// A node to lower. `slot` is given if its output is all of a value that is bound for that slot.
#[derive(Clone, Copy)]
struct Job {
    node: NodeId,
    input: Cursor,
    slot: Option<u32>,
}

/// What to do when the node being lowered has produced its output.
#[derive(Clone, Copy)]
enum Pending {
    Lower(Job),
    /// The value is the input of `next`, but for its first `passed` bits, which join the outer value.
    Compose {
        outer: Outer,
        next: NodeId,
        slot: Option<u32>,
        passed: u32,
    },
    /// Nothing reads the inputs above this height any more.
    DropInputs(usize),
    /// The value is the result of the left arm of `branch`.
    RightArm {
        outer: Outer,
        right: Job,
        slot: u32,
        branch: u32,
        excess_before: Ticks,
    },
    /// The value is the result of the right arm, and the left one ended in `jump`.
    Join {
        outer: Outer,
        slot: u32,
        len: u32,
        jump: u32,
        left_excess: Ticks,
    },
}

/// What a node has been given once, for all its uses.
#[derive(Clone, Copy)]
enum Place {
    Nowhere,
    Constant { slot: u32 },
    Subroutine { target: u32, input_slot: u32, output_slot: u32, link_slot: u32, excess: Ticks },
}

#[derive(Default)]
pub(super) struct Lowering {
    pub(super) code: Code,
    places: Vec<Place>,
    inputs: Inputs,
    outputs: Outputs,
    pending: Vec<Pending>,
    /// The latest value with `ROOM_BITS` after it, which only the input of a jet may use.
    roomy: Option<Fragment>,
    /// The witnesses of more than a word, with their slots. They are written last.
    unwritten: Vec<(WitnessId, u32)>,
    /// The most fragments that the two stacks have held together.
    peak_fragments: usize,
}

impl Lowering {
    pub(super) fn lower(
        &mut self,
        program: &Bounded,
        jets: &Jets,
        plan: &Plan,
        meter: Meter,
    ) -> Result<(), GiveUp> {
        self.code.restart(meter)?;
        (self.roomy, self.peak_fragments, self.inputs.unpaid) = (None, 0, 0);
        self.unwritten.clear();
        self.places.clear();
        self.places.try_resize(program.nodes().len(), Place::Nowhere)?;

        let root = program.root();
        for node in (0..=root.0).map(NodeId).filter(|&node| node == root || plan.is_subroutine(node)) {
            let (arrow, target) = (program.arrow(node), self.code.next_target());
            let input_slot = self.code.allocate(size(program, arrow.source))?;
            let output_slot = self.code.allocate(size(program, arrow.target))?;
            let link_slot = self.code.allocate(64)?;
            self.inputs.fragments.clear();
            self.outputs.clear();
            self.pending.clear();
            self.code.excess = Ticks::default();

            let input = self.inputs.push(&[Fragment::in_slot(input_slot, size(program, arrow.source))])?;
            self.body(program, jets, Job { node, input, slot: Some(output_slot) })?;
            self.code.gather(self.outputs.value(), output_slot)?;
            self.code.emit(if node == root { Action::Halt } else { Action::Return { link_slot } })?;
            self.code.shorten_jumps(target);
            self.places[node.index()] =
                Place::Subroutine { target, input_slot, output_slot, link_slot, excess: self.code.excess };
            self.code.entry = target;
        }
        // The root was last, so this is the excess of the whole run.
        self.code.meter.pay(self.code.excess.max(Ticks::default()))?;
        // Padding a witness can take a walk of its type, which the walker would have to repeat if this had given up.
        for &(witness, slot) in &self.unwritten {
            program.write_witness(witness, &mut self.code.memory[slot as usize..], 0)?;
        }
        Ok(())
    }

    fn body(&mut self, program: &Bounded, jets: &Jets, first: Job) -> Result<(), GiveUp> {
        let mut next = Some(first);
        loop {
            next = match next {
                Some(job) => self.enter(program, jets, job)?,
                None => match self.pending.pop() {
                    Some(pending) => self.resume(program, pending)?,
                    None => return Ok(()),
                },
            };
        }
    }

    /// Returns the child to lower next, or `None` once the node's output is on `outputs`.
    #[inline(always)]
    fn enter(&mut self, program: &Bounded, jets: &Jets, job: Job) -> Result<Option<Job>, GiveUp> {
        let Job { node: id, input, slot } = job;
        let (node, arrow, types) = (program.nodes()[id.index()], program.arrow(id), program.types());
        let len = size(program, arrow.target);
        self.pay_for_node()?;
        if let Place::Subroutine { target, input_slot, output_slot, link_slot, excess } =
            self.places[id.index()]
        {
            self.gather_input(input, size(program, arrow.source), input_slot)?;
            self.code.emit(Action::Call { target, link_slot })?;
            self.code.excess += excess;
            let slot = self.slot_or_fresh(slot, len)?;
            self.code.gather(&[Fragment::in_slot(output_slot, len)], slot)?;
            self.outputs.push(Fragment::in_slot(slot, len))?;
            return Ok(None);
        }
        self.code.excess -= NODE_ALLOWED;
        match node {
            Node::InjL(s) | Node::InjR(s) => {
                let is_right = matches!(node, Node::InjR(_));
                self.outputs.push(Fragment::literal(u64::from(is_right) << 63, 1))?;
                self.outputs
                    .push(Fragment::padding(types.payload_offset(arrow.target, is_right) as u32 - 1))?;
                return Ok(Some(Job { node: s, input, slot: None }));
            }
            Node::Take(s) => return Ok(Some(Job { node: s, input, slot })),
            Node::Drop(s) => {
                return Ok(Some(Job {
                    node: s,
                    input: input.skip(size(program, types.halves(arrow.source)[0])),
                    slot,
                }));
            }
            Node::Case(s, t) | Node::AssertL(s, t) | Node::AssertR(s, t) => {
                return self.choose(program, job, [s, t]);
            }
            Node::Pair(s, t) => {
                self.pending.try_push(Pending::Lower(Job { node: t, input, slot: None }))?;
                return Ok(Some(Job { node: s, input, slot: None }));
            }
            Node::Comp(s, t) => {
                self.allow(COPY_WORD, size(program, program.arrow(s).target));
                self.pending.try_push(Pending::Compose {
                    outer: self.outputs.begin(),
                    next: t,
                    slot,
                    passed: 0,
                })?;
                return Ok(Some(Job { node: s, input, slot: None }));
            }
            Node::Disconnect(s, t) => {
                self.allow(
                    COPY_WORD,
                    size(program, program.arrow(s).source) + size(program, program.arrow(s).target),
                );
                let hash = self.code.constant(&program.disconnected_cmr(id).ok_or(GiveUp)?.to_words())?;
                let outer = self.outputs.begin();
                self.outputs.push(Fragment::in_slot(hash, 256))?;
                self.outputs.extend(self.inputs.slice(input, size(program, arrow.source)))?;
                let input = self.make_input(outer)?;
                let passed = size(program, types.halves(arrow.target)[0]);
                self.pending.try_push(Pending::Compose {
                    outer: self.outputs.begin(),
                    next: t,
                    slot: None,
                    passed,
                })?;
                return Ok(Some(Job { node: s, input, slot: None }));
            }
            Node::Unit | Node::Hidden(_) => {}
            Node::Iden => {
                self.allow(COPY_WORD, len);
                self.outputs.extend(self.inputs.slice(input, len))?
            }
            Node::Word { .. } | Node::Witness(_) => self.constant(program, id, len)?,
            Node::Jet(jet) => self.jet(job, jet, jets.native(jet), size(program, arrow.source), len)?,
        }
        Ok(None)
    }

    /// Allows the run this much for each word of `bits`, which the walker would move too.
    #[inline(always)]
    fn allow(&mut self, per_word: Ticks, bits: u32) {
        self.code.excess -= per_word * bits.div_ceil(64) as usize;
    }

    /// Also pays for the fragments that the node before it read and left, of which there are a few dozen at most.
    #[inline(always)]
    fn pay_for_node(&mut self) -> Result<(), GiveUp> {
        count(Work::CompilerStep, 1);
        let added =
            (self.inputs.fragments.len() + self.outputs.fragments.len()).saturating_sub(self.peak_fragments);
        self.peak_fragments += added;
        let price = LOWER_NODE + READ_FRAGMENT * std::mem::take(&mut self.inputs.unpaid);
        self.code.meter.pay_with_memory(price, added * size_of::<Fragment>())
    }

    #[inline(always)]
    fn resume(&mut self, program: &Bounded, pending: Pending) -> Result<Option<Job>, GiveUp> {
        Ok(match pending {
            Pending::Lower(job) => Some(job),
            Pending::Compose { outer, next, slot, passed } => {
                let input = self.make_input(outer)?;
                self.outputs.extend(self.inputs.slice(input, passed))?;
                Some(Job { node: next, input: input.skip(passed), slot })
            }
            Pending::DropInputs(height) => {
                self.inputs.fragments.truncate(height);
                None
            }
            Pending::RightArm { outer, right, slot, branch, excess_before } => {
                self.store(outer, slot)?;
                let jump = self.code.emit(Action::Jump { target: 0 })?;
                self.code.land(branch);
                let left_excess = std::mem::replace(&mut self.code.excess, excess_before);
                let len = size(program, program.arrow(right.node).target);
                self.pending.try_push(Pending::Join {
                    outer: self.outputs.begin(),
                    slot,
                    len,
                    jump,
                    left_excess,
                })?;
                Some(right)
            }
            Pending::Join { outer, slot, len, jump, left_excess } => {
                self.store(outer, slot)?;
                // The right arm's moves need an instruction of their own, since the left arm must skip them.
                if self.code.has_loose_moves() {
                    self.code.emit(Action::Jump { target: self.code.next_target() + 1 })?;
                }
                self.code.land(jump);
                self.code.excess = self.code.excess.max(left_excess);
                self.outputs.push(Fragment::in_slot(slot, len))?;
                None
            }
        })
    }

    /// Lowers a `case` or an assertion.
    fn choose(&mut self, program: &Bounded, job: Job, children: [NodeId; 2]) -> Result<Option<Job>, GiveUp> {
        let (id, arrow, types) = (job.node, program.arrow(job.node), program.types());
        let arm = |is_right: bool, slot: Option<u32>| {
            let offset = types.payload_offset(types.halves(arrow.source)[0], is_right);
            Job { node: children[usize::from(is_right)], input: job.input.skip(offset as u32), slot }
        };
        let only_side = match program.nodes()[id.index()] {
            Node::AssertL(..) => Some(false),
            Node::AssertR(..) => Some(true),
            _ => None,
        };
        let tag = self.inputs.bit(job.input);
        let known_side = tag == Source::Literal(1 << 63);
        match (tag, only_side) {
            (Source::Memory(bit), None) => {
                let slot = self.slot_or_fresh(job.slot, size(program, arrow.target))?;
                let branch = self.code.emit(Action::Branch { case: id, bit, right_target: 0 })?;
                let (outer, right, excess_before) =
                    (self.outputs.begin(), arm(true, Some(slot)), self.code.excess);
                self.pending.try_push(Pending::RightArm { outer, right, slot, branch, excess_before })?;
                Ok(Some(arm(false, Some(slot))))
            }
            (Source::Memory(bit), Some(is_right)) => {
                self.code.emit(Action::Assert { assertion: id, bit, is_right })?;
                Ok(Some(arm(is_right, job.slot)))
            }
            (_, None) => {
                self.code.emit(Action::Cover { case: id, is_right: known_side })?;
                Ok(Some(arm(known_side, job.slot)))
            }
            (_, Some(is_right)) if is_right == known_side => Ok(Some(arm(is_right, job.slot))),
            (_, Some(_)) => {
                self.code.emit(Action::Fail { assertion: id })?;
                self.outputs.push(Fragment::padding(size(program, arrow.target)))?;
                Ok(None)
            }
        }
    }

    fn jet(
        &mut self,
        job: Job,
        jet: JetId,
        native: Native,
        input_len: u32,
        output_len: u32,
    ) -> Result<(), GiveUp> {
        self.allow(RUN_MOVE, input_len);
        self.allow(COPY_WORD, output_len);
        let is_roomy = job.slot.is_none() && output_len >= BULK_BITS_MIN;
        let output_slot = self.slot_or_fresh(job.slot, output_len + u32::from(is_roomy) * ROOM_BITS)?;
        let input_slot = match self.inputs.slice(job.input, input_len).next() {
            Some(first @ Fragment { source: Source::Memory(at), len })
                if at.is_multiple_of(64)
                    && at + input_len <= 64 * output_slot
                    && input_len - len <= u32::from(self.roomy == Some(first)) * ROOM_BITS =>
            {
                at / 64
            }
            _ => JET_INPUT_SLOT,
        };
        self.gather_input(job.input, input_len, input_slot)?;
        if is_roomy {
            self.roomy = Some(Fragment::in_slot(output_slot, output_len));
        }
        let call = JetCall { node: job.node, jet };
        self.code.emit(Action::Jet { native, call, input_slot, output_slot })?;
        self.outputs.push(Fragment::in_slot(output_slot, output_len))
    }

    /// Lowers a word or a witness.
    fn constant(&mut self, program: &Bounded, id: NodeId, len: u32) -> Result<(), GiveUp> {
        self.allow(COPY_WORD, len);
        let slot = match self.places[id.index()] {
            Place::Constant { slot } => slot,
            _ => {
                let slot = self.code.allocate(len)?;
                let words = &mut self.code.memory[slot as usize..];
                match program.nodes()[id.index()] {
                    Node::Witness(witness) if len > 64 => self.unwritten.try_push((witness, slot))?,
                    Node::Witness(witness) => program.write_witness(witness, words, 0)?,
                    Node::Word { bits, .. } => words.copy_from_slice(&program.constant(bits)[..words.len()]),
                    _ => return Err(GiveUp),
                }
                self.places[id.index()] = Place::Constant { slot };
                slot
            }
        };
        self.outputs.push(match len {
            1..=64 => Fragment::literal(self.code.memory[slot as usize], len),
            _ => Fragment::in_slot(slot, len),
        })
    }

    /// Turns the innermost value into an input, which lasts until whatever is lowered next has finished.
    #[inline]
    fn make_input(&mut self, outer: Outer) -> Result<Cursor, GiveUp> {
        self.pending.try_push(Pending::DropInputs(self.inputs.fragments.len()))?;
        let value = self.outputs.value();
        let input = if value.len() > INPUT_FRAGMENTS_MAX {
            let len = value.iter().map(|fragment| fragment.len).sum();
            let slot = self.code.allocate(len)?;
            self.code.gather(value, slot)?;
            self.inputs.push(&[Fragment::in_slot(slot, len)])?
        } else {
            self.inputs.push(value)?
        };
        self.outputs.end(outer);
        Ok(input)
    }

    fn gather_input(&mut self, input: Cursor, len: u32, slot: u32) -> Result<(), GiveUp> {
        let outer = self.outputs.begin();
        self.outputs.extend(self.inputs.slice(input, len))?;
        self.store(outer, slot)
    }

    fn store(&mut self, outer: Outer, slot: u32) -> Result<(), GiveUp> {
        self.code.gather(self.outputs.value(), slot)?;
        self.outputs.end(outer);
        Ok(())
    }

    fn slot_or_fresh(&mut self, slot: Option<u32>, len: u32) -> Result<u32, GiveUp> {
        slot.map_or_else(|| self.code.allocate(len), Ok)
    }

    #[cfg(feature = "listing")]
    pub(super) fn subroutines(&self) -> impl Iterator<Item = super::listing::Subroutine> {
        (0..).map(NodeId).zip(&self.places).filter_map(|(node, &place)| {
            let Place::Subroutine { target, input_slot, output_slot, link_slot, .. } = place else {
                return None;
            };
            Some(super::listing::Subroutine { node, target, input_slot, output_slot, link_slot })
        })
    }

    pub(super) fn release(&mut self) {
        self.code.release();
        self.places.release();
        self.unwritten.release();
        self.inputs.fragments.release();
        self.outputs.fragments.release();
        self.pending.release();
    }
}

#[inline]
fn size(program: &Bounded, ty: TypeId) -> u32 {
    program.types().size(ty).0
}
