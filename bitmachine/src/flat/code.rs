//! The instructions of flat code, and the memory that they address.

use simval_jets::{JetCall, Native, VALUE_WORDS_MAX};
use simval_language::NodeId;
use simval_platform::TryVec;
use simval_platform::work::{Work, count};

use super::GiveUp;
use super::fragment::{Fragment, Source};
use super::meter::{COPY_WORD, Meter, RUN_INSTRUCTION, RUN_MOVE, SHIFT_WORD, Ticks, WRITE_CODE, ZERO_WORD};

/// Every value has a place of its own, so the memory can exceed the program's cells. This caps it at 8 MiB.
const MEMORY_WORDS_MAX: usize = 1 << 20;

/// This caps the moves and the instructions at some tens of MiB.
const CODE_LEN_MAX: usize = 1 << 21;

/// From this length on, one instruction copies faster than a move for each word.
pub(super) const BULK_BITS_MIN: u32 = 6 * 64;

/// Where the input of a jet is gathered. It lies below every other slot.
pub(super) const JET_INPUT_SLOT: u32 = 0;

/// Sets the word `to`, from its bit `offset` to its end, to the word `from` rotated left.
///
/// The bits before `offset` come from the move before this one: a word is always assembled from first bit to last.
#[derive(Clone, Copy)]
pub struct Move {
    pub from: u32,
    pub to: u32,
    pub rotation: u8,
    pub offset: u8,
}

/// A *slot* is the index of a word of memory, a *bit* that of a bit, and a *target* that of an instruction.
#[derive(Clone, Copy)]
pub enum Action {
    Copy {
        from_bit: u32,
        slot: u32,
        words: u32,
    },
    /// The input lies below the output.
    Jet {
        native: Native,
        call: JetCall,
        input_slot: u32,
        output_slot: u32,
    },
    Branch {
        case: NodeId,
        bit: u32,
        right_target: u32,
    },
    /// A `case` whose tag was known when it was lowered.
    Cover {
        case: NodeId,
        is_right: bool,
    },
    Assert {
        assertion: NodeId,
        bit: u32,
        is_right: bool,
    },
    Fail {
        assertion: NodeId,
    },
    Jump {
        target: u32,
    },
    /// A subroutine is never active twice, so one word of memory holds its return address.
    Call {
        target: u32,
        link_slot: u32,
    },
    Return {
        link_slot: u32,
    },
    Halt,
}

/// A run of moves, then an action.
#[derive(Clone, Copy)]
pub struct Instruction {
    pub first_move: u32,
    pub end_move: u32,
    pub action: Action,
}

#[derive(Default)]
pub(super) struct Code {
    pub(super) instructions: Vec<Instruction>,
    pub(super) moves: Vec<Move>,
    /// It starts out with the constants in place.
    pub(super) memory: Vec<u64>,
    pub(super) entry: u32,
    pub(super) meter: Meter,
    /// How much longer the subroutine being written takes than its nodes are allowed, on the path where that is most.
    /// Calls and branches copy values that no cost pays for.
    pub(super) excess: Ticks,
}

impl Code {
    pub(super) fn restart(&mut self, meter: Meter) -> Result<(), GiveUp> {
        self.meter = meter;
        self.instructions.clear();
        self.moves.clear();
        self.memory.clear();
        self.allocate(64 * VALUE_WORDS_MAX as u32).map(drop)
    }

    /// A fresh slot for a value of `bits` bits.
    #[inline]
    pub(super) fn allocate(&mut self, bits: u32) -> Result<u32, GiveUp> {
        let (slot, words) = (self.memory.len(), bits.div_ceil(64) as usize);
        if slot + words > MEMORY_WORDS_MAX {
            return Err(GiveUp);
        }
        self.meter.pay_with_memory(ZERO_WORD * words, 8 * words)?;
        count(Work::SlotWord, words);
        self.memory.try_resize(slot + words, 0)?;
        Ok(slot as u32)
    }

    /// A fresh slot that holds `words`.
    pub(super) fn constant(&mut self, words: &[u64]) -> Result<u32, GiveUp> {
        let slot = self.allocate(64 * words.len() as u32)?;
        self.memory[slot as usize..].copy_from_slice(words);
        Ok(slot)
    }

    /// The target that the next instruction will have.
    pub(super) fn next_target(&self) -> u32 {
        self.instructions.len() as u32
    }

    /// Adds an instruction, with all moves made since the last one, and returns its target.
    #[inline]
    pub(super) fn emit(&mut self, action: Action) -> Result<u32, GiveUp> {
        self.make_room::<Instruction>(RUN_INSTRUCTION)?;
        let target = self.next_target();
        let first_move = self.instructions.last().map_or(0, |last| last.end_move);
        self.instructions.try_push(Instruction { first_move, end_move: self.moves.len() as u32, action })?;
        Ok(target)
    }

    /// Points the branch or jump at `from` to the next instruction.
    pub(super) fn land(&mut self, from: u32) {
        let next = self.next_target();
        if let Action::Branch { right_target: target, .. } | Action::Jump { target } =
            &mut self.instructions[from as usize].action
        {
            *target = next;
        }
    }

    /// Whether moves have been made since the last instruction.
    pub(super) fn has_loose_moves(&self) -> bool {
        self.instructions.last().map_or(0, |last| last.end_move as usize) < self.moves.len()
    }

    /// Lets each jump from `start` on skip the jumps that it lands on, and return at once if it lands on a return.
    pub(super) fn shorten_jumps(&mut self, start: u32) {
        for at in (start as usize..self.instructions.len()).rev() {
            if let Action::Jump { target } = self.instructions[at].action
                && let Instruction { first_move, end_move, action } = self.instructions[target as usize]
                && first_move == end_move
                && matches!(action, Action::Jump { .. } | Action::Return { .. })
            {
                self.instructions[at].action = action;
            }
        }
    }

    /// Adds the code that assembles `value` in `slot`. No part of it may lie there, unless its first already does.
    pub(super) fn gather(&mut self, value: &[Fragment], slot: u32) -> Result<(), GiveUp> {
        let mut to = 64 * slot;
        for (index, &Fragment { source, len }) in value.iter().enumerate() {
            let is_last = index + 1 == value.len();
            match source {
                Source::Memory(from) if from == to && is_last => {}
                // The next move takes the start of its word from this one.
                Source::Memory(from) if from == to => {
                    self.transfer(from + len / 64 * 64, to + len / 64 * 64, len % 64)?
                }
                // Nothing follows in the last word, so one copy can do it all.
                Source::Memory(from) if is_last && len >= BULK_BITS_MIN + 64 => {
                    self.transfer(from, to, (to + len).next_multiple_of(64) - to)?
                }
                Source::Memory(from) => self.transfer(from, to, len)?,
                Source::Literal(bits) => {
                    let from = 64 * self.constant(&[bits])?;
                    self.transfer(from, to, len)?;
                }
                Source::Padding => {}
            }
            to += len;
        }
        Ok(())
    }

    #[inline]
    fn transfer(&mut self, mut from: u32, mut to: u32, mut len: u32) -> Result<(), GiveUp> {
        while len > 0 {
            let done = if to.is_multiple_of(64) && len >= BULK_BITS_MIN {
                let each = if from.is_multiple_of(64) { COPY_WORD } else { SHIFT_WORD };
                self.excess += each * (len / 64) as usize;
                self.emit(Action::Copy { from_bit: from, slot: to / 64, words: len / 64 })?;
                len / 64 * 64
            } else {
                self.make_room::<Move>(RUN_MOVE)?;
                let rotation = (from.wrapping_sub(to) % 64) as u8;
                self.moves.try_push(Move {
                    from: from / 64,
                    to: to / 64,
                    rotation,
                    offset: (to % 64) as u8,
                })?;
                len.min(64 - from % 64).min(64 - to % 64)
            };
            (from, to, len) = (from + done, to + done, len - done);
        }
        Ok(())
    }

    /// Pays for one more move or instruction, which will take `to_run`.
    #[inline]
    fn make_room<T>(&mut self, to_run: Ticks) -> Result<(), GiveUp> {
        if self.instructions.len() + self.moves.len() >= CODE_LEN_MAX {
            return Err(GiveUp);
        }
        self.excess += to_run;
        count(Work::CompilerStep, 1);
        self.meter.pay_with_memory(WRITE_CODE, size_of::<T>())
    }

    pub(super) fn release(&mut self) {
        self.instructions.release();
        self.moves.release();
        self.memory.release();
    }
}
