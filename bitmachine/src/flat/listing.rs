//! Flat code as plain data, for the proofs about it. No program that validates spends needs this.

use simval_jets::Jets;
use simval_language::{Bounded, NodeId};

use super::code::Code;
pub use super::code::{Action, Instruction, Move};
use super::fragment::{Fragment, Source};
use super::meter::Meter;
use super::{FlatCode, execute};

/// The code of one program.
#[derive(Clone)]
pub struct Listing {
    /// The instructions of all subroutines.
    pub instructions: Vec<Instruction>,
    /// The moves of all instructions.
    pub moves: Vec<Move>,
    /// The memory when the run starts.
    pub memory: Vec<u64>,
    /// The instruction that the run starts at.
    pub entry: u32,
    /// The compiler's word on where the subroutines lie, in the order of their nodes. The root is the last.
    pub subroutines: Vec<Subroutine>,
}

/// A node that has code of its own.
#[derive(Clone, Copy)]
pub struct Subroutine {
    /// The node.
    pub node: NodeId,
    /// Its first instruction.
    pub target: u32,
    /// Where it finds its input.
    pub input_slot: u32,
    /// Where it leaves its output.
    pub output_slot: u32,
    /// Where it finds the instruction to go back to.
    pub link_slot: u32,
}

impl Listing {
    /// Compiles a program whether or not that pays, with other subroutines than the planned ones if they are given.
    pub fn compile(
        program: &Bounded,
        jets: &Jets,
        is_subroutine: Option<&dyn Fn(NodeId) -> bool>,
    ) -> Option<Self> {
        let FlatCode { mut plan, mut lowering } = FlatCode::default();
        plan.make(program, true).ok()?;
        is_subroutine.into_iter().for_each(|is_subroutine| plan.set_subroutines(is_subroutine));
        lowering.lower(program, jets, &plan, Meter::for_listing()).ok()?;
        let subroutines = lowering.subroutines().collect();
        Some(Self::of(lowering.code, subroutines))
    }

    /// The code that joins `parts` in `slot`. Each is given by its first bit in memory and its length.
    ///
    /// # Panics
    ///
    /// If memory runs out.
    pub fn gathering(parts: &[(u32, u32)], slot: u32) -> Self {
        let value =
            Vec::from_iter(parts.iter().map(|&(from, len)| Fragment { source: Source::Memory(from), len }));
        let mut code = Code { meter: Meter::for_listing(), ..Code::default() };
        assert!(code.gather(&value, slot).and_then(|()| code.emit(Action::Halt)).is_ok());
        Self::of(code, Vec::new())
    }

    /// Makes all moves and copies in order, by the functions that a run uses.
    #[inline]
    pub fn make_moves(&self, memory: &mut [u64]) {
        for instruction in &self.instructions {
            execute::make_moves(instruction, &self.moves, memory);
            if let Action::Copy { from_bit, slot, words } = instruction.action {
                execute::copy(memory, from_bit as usize, slot as usize, words as usize);
            }
        }
    }

    fn of(Code { instructions, moves, memory, entry, .. }: Code, subroutines: Vec<Subroutine>) -> Self {
        Self { instructions, moves, memory, entry, subroutines }
    }
}
