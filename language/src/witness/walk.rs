//! Following a compact value through its type.
//!
//! A sender chooses the tags, so the CPU cannot guess them. The walk therefore looks up a [`Step`] for each type, in
//! which a tag only selects numbers, and branches only on the kind of step.

use std::hint::select_unpredictable as select;
use std::ops::Range;

use simval_platform::work::{Work, count};
use simval_platform::{OutOfMemory, TryVec};

use super::step::{Arm, DONE, Step};
use crate::{TypeId, Types, bits};

/// One compact value, which starts `range` of `stream`. Its type has at most `CELLS_MAX` cells, and some padding.
pub(super) struct Compact<'a> {
    pub(super) types: &'a Types,
    pub(super) ty: TypeId,
    pub(super) stream: &'a [u64],
    pub(super) range: Range<usize>,
}

/// What the walks of one program's values share.
#[derive(Default)]
pub(super) struct Walks {
    /// By type id. Each is made when a walk first meets its type.
    steps: Vec<Step>,
    /// The types that are still to come, but for the next of them. Those past the top are stale.
    pending: Vec<TypeId>,
}

impl Walks {
    /// Where the value ends, or `None` if that is past the end of its range.
    pub(super) fn end(&mut self, value: &Compact) -> Result<Option<usize>, OutOfMemory> {
        self.walk(value, |_, _, _, _| {})
    }

    /// The same, and writes the value in the padded layout from the bit `to` on. Padding cells may get any bits.
    pub(super) fn pad(
        &mut self,
        value: &Compact,
        target: &mut [u64],
        to: usize,
    ) -> Result<Option<usize>, OutOfMemory> {
        self.walk(
            value,
            #[inline(always)]
            |at, cell, first_bit, Arm { bits, cells, .. }| {
                bits::put(target, to + cell, first_bit);
                let rest = bits as usize - 1;
                bits::copy(target, to + cell + cells as usize - rest, value.stream, at + 1, rest);
            },
        )
    }

    /// `visit` gets each step's place in the stream and in the padded layout, its first bit, and its arm.
    ///
    /// Every step consumes a bit or splits a type into two halves that each will, so the walk is linear in the compact
    /// length.
    #[inline(always)]
    fn walk(
        &mut self,
        value: &Compact,
        mut visit: impl FnMut(usize, usize, bool, Arm),
    ) -> Result<Option<usize>, OutOfMemory> {
        let Compact { types, mut ty, stream, range: Range { start, end } } = *value;
        // The halves of a type have smaller ids.
        self.steps.try_resize(self.steps.len().max(ty.index() + 1), Step::UNKNOWN)?;
        self.pending.try_resize(self.pending.len().max(1), DONE)?;
        let (steps, pending) = (&mut self.steps[..], &mut self.pending);
        let (mut cursor, mut waiting, mut top) = (Cursor { at: start, end, cell: 0 }, DONE, 0);
        while ty != DONE {
            count(Work::WitnessStep, 1);
            let step = &mut steps[ty.index()];
            if step.times != 1 {
                if step.times == 0 {
                    *step = Step::of(types, ty);
                }
                let Step { arms: [left, right], times, .. } = *step;
                for _ in 1..times {
                    let bit = bits::get(stream, cursor.at);
                    if !cursor.take(bit, Arm { bits: select(bit, right.bits, left.bits), ..left }, &mut visit)
                    {
                        return Ok(None);
                    }
                }
            }
            if step.then != DONE {
                top += 1;
                if top == pending.len() {
                    pending.try_push(DONE)?;
                }
                pending[top] = std::mem::replace(&mut waiting, step.then);
                if step.arms[0].bits == 0 {
                    ty = step.arms[0].inner;
                    continue;
                }
            }
            // The stream has a spare word, so a bit can be read before it is known to be there.
            let bit = bits::get(stream, cursor.at);
            let arm = step.arms[usize::from(bit)];
            if !cursor.take(bit, arm, &mut visit) {
                return Ok(None);
            }
            let is_over = arm.inner == DONE;
            (ty, waiting) = (select(is_over, waiting, arm.inner), select(is_over, pending[top], waiting));
            // It passes below the bottom only as the walk ends.
            top = top.wrapping_sub(usize::from(is_over));
        }
        Ok(Some(cursor.at))
    }

    /// Forgets the types of the last program, and frees whatever they made large.
    pub(super) fn release(&mut self) {
        self.steps.release();
        self.pending.release();
    }
}

/// How far a walk has got, in the stream and in the padded layout.
struct Cursor {
    at: usize,
    end: usize,
    cell: usize,
}

impl Cursor {
    /// Passes over an arm that starts with `bit`, and says whether the stream holds all of it.
    #[inline(always)]
    fn take(&mut self, bit: bool, arm: Arm, visit: &mut impl FnMut(usize, usize, bool, Arm)) -> bool {
        if arm.bits as usize > self.end - self.at {
            return false;
        }
        count(Work::WitnessRead, 1);
        visit(self.at, self.cell, bit, arm);
        self.at += arm.bits as usize;
        self.cell += arm.cells as usize;
        true
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::Type;

    /// Appends the cells of the value that `bits` start with, `None` for padding, by the definition of the layouts.
    fn plain(
        types: &Types,
        ty: TypeId,
        bits: &mut impl Iterator<Item = bool>,
        cells: &mut Vec<Option<bool>>,
    ) -> Option<()> {
        match types.get(ty) {
            Type::Unit => Some(()),
            Type::Product(first, second) => {
                [first, second].into_iter().try_for_each(|half| plain(types, half, bits, cells))
            }
            Type::Sum(left, right) => {
                let is_right = bits.next()?;
                cells.push(Some(is_right));
                cells.extend(std::iter::repeat_n(None, types.payload_offset(ty, is_right) - 1));
                plain(types, if is_right { right } else { left }, bits, cells)
            }
        }
    }

    #[test]
    fn a_walk_finds_the_end_and_the_cells_of_the_definition() {
        let (mut rng, mut ends) = (ChaCha8Rng::seed_from_u64(0), [0; 2]);
        for _ in 0..6000 {
            let mut types = Types::with_words().unwrap();
            let mut made = vec![TypeId::UNIT, TypeId::word(0), TypeId::word(rng.random_range(1..8))];
            for _ in 0..rng.random_range(1..11) {
                let (last, any) = (made[made.len() - 1], made[rng.random_range(0..made.len())]);
                let (a, b) = [(last, last), (last, any), (any, last)][rng.random_range(0..3)];
                made.push(
                    types
                        .intern(
                            if rng.random_ratio(1, 3) { Type::Sum(a, b) } else { Type::Product(a, b) },
                            None,
                        )
                        .unwrap(),
                );
            }
            let (ty, start, to) = (made[made.len() - 1], rng.random_range(0..70), rng.random_range(0..70));
            if types.is_dense(ty) {
                continue;
            }
            let range = start..start + rng.random_range(0..=types.size(ty).bits() + 1);
            let stream = Vec::from_iter((0..=range.end / 64).map(|_| rng.random::<u64>()));

            let (mut unread, mut cells) = (range.clone().map(|at| bits::get(&stream, at)), Vec::new());
            let end = plain(&types, ty, &mut unread, &mut cells).map(|()| range.end - unread.count());
            let (value, before) =
                (Compact { types: &types, ty, stream: &stream, range }, rng.random::<u64>());
            let mut target = vec![before; (to + types.size(ty).bits()).div_ceil(64)];
            let walks = &mut Walks::default();
            assert_eq!([walks.end(&value), walks.pad(&value, &mut target, to)], [Ok(end); 2]);
            if end.is_some() {
                assert!((0..to).all(|at| bits::get(&target, at) == bits::get(&[before], at % 64)));
                assert!(
                    cells
                        .iter()
                        .zip(to..)
                        .all(|(cell, at)| cell.is_none_or(|bit| bit == bits::get(&target, at)))
                );
            }
            ends[usize::from(end.is_some())] += 1;
        }
        assert!(ends.iter().all(|&count| count > 500), "{ends:?}");
    }
}
