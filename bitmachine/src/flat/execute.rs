//! The loop that runs flat code.

use simval_jets::Context;
use simval_language::{Bounded, Failure, bits};
use simval_platform::work::{Work, count};

use super::code::{Action, Code, Instruction, Move};
use crate::RunError;
use crate::coverage::Coverage;
use crate::error::{failed_assertion, halted};

pub(super) fn execute(
    code: &mut Code,
    program: &Bounded,
    context: &mut Context,
    coverage: &mut Coverage,
) -> Result<(), Failure<RunError>> {
    let (instructions, moves, memory) = (&code.instructions[..], &code.moves[..], &mut code.memory[..]);
    let mut next = code.entry as usize;
    loop {
        let instruction = &instructions[next];
        next += 1;
        count(Work::MovedWord, (instruction.end_move - instruction.first_move) as usize);
        make_moves(instruction, moves, memory);
        match instruction.action {
            Action::Copy { from_bit, slot, words } => {
                count(Work::MovedWord, words as usize);
                copy(memory, from_bit as usize, slot as usize, words as usize)
            }
            Action::Jet { native, call, input_slot, output_slot } => {
                let (below, output) = memory.split_at_mut(output_slot as usize);
                context.set_caller(call);
                native(&below[input_slot as usize..], output, context)
                    .map_err(|halt| halted(halt, call, program.jets()))?;
            }
            Action::Branch { case, bit, right_target } => {
                if bits::get(memory, bit as usize) {
                    coverage.record(case, true);
                    next = right_target as usize;
                } else {
                    coverage.record(case, false);
                }
            }
            Action::Cover { case, is_right } => coverage.record(case, is_right),
            Action::Assert { bit, is_right, .. } if bits::get(memory, bit as usize) == is_right => {}
            Action::Assert { assertion, .. } | Action::Fail { assertion } => {
                return Err(failed_assertion(program, assertion));
            }
            Action::Jump { target } => next = target as usize,
            Action::Call { target, link_slot } => {
                memory[link_slot as usize] = next as u64;
                next = target as usize;
            }
            Action::Return { link_slot } => next = memory[link_slot as usize] as usize,
            Action::Halt => return Ok(()),
        }
    }
}

#[inline(always)]
pub(super) fn make_moves(instruction: &Instruction, moves: &[Move], memory: &mut [u64]) {
    let mut word = 0;
    for &Move { from, to, rotation, offset } in
        &moves[instruction.first_move as usize..instruction.end_move as usize]
    {
        let mask = u64::MAX >> offset;
        word = word & !mask | memory[from as usize].rotate_left(rotation.into()) & mask;
        memory[to as usize] = word;
    }
}

/// Only the end of the last word may lie in the target or past the memory, and nothing reads that end.
#[inline]
pub(super) fn copy(memory: &mut [u64], from_bit: usize, slot: usize, words: usize) {
    if from_bit < 64 * slot {
        let (source, target) = memory.split_at_mut(slot);
        bits::fill_long(&mut target[..words], source, from_bit);
    } else {
        let (target, source) = memory.split_at_mut(slot + words);
        bits::fill_long(&mut target[slot..], source, from_bit - 64 * (slot + words));
    }
}
