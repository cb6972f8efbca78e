//! Following a compact value through its type.

use std::hint::select_unpredictable;
use std::ops::Range;

use simval_platform::work::{Work, count};
use simval_platform::{OutOfMemory, TryVec};

use crate::{Type, TypeId, Types, bits};

/// Values of one type that follow one another.
#[derive(Clone, Copy)]
pub(super) struct Row {
    ty: TypeId,
    len: u32,
}

/// One compact value, which starts `range` of `stream`. Its type has at most `CELLS_MAX` cells.
pub(super) struct Compact<'a> {
    pub(super) types: &'a Types,
    pub(super) ty: TypeId,
    pub(super) stream: &'a [u64],
    pub(super) range: Range<usize>,
}

impl Compact<'_> {
    /// Where the value ends, or `None` if that is past the end of its range. `pending` is scratch space.
    pub(super) fn end(&self, pending: &mut Vec<Row>) -> Result<Option<usize>, OutOfMemory> {
        self.walk(pending, &mut Nowhere)
    }

    /// The same, and writes the value in the padded layout from the bit `to` on. Padding cells may get any bits.
    pub(super) fn pad(
        &self,
        target: &mut [u64],
        to: usize,
        pending: &mut Vec<Row>,
    ) -> Result<Option<usize>, OutOfMemory> {
        self.walk(pending, &mut Padded { target, to, stream: self.stream })
    }

    /// Every step consumes a bit or splits a type into two halves that each will, so the walk is linear in the compact
    /// length. A product of two equal halves only doubles the length of a row, so an array takes few steps.
    #[inline(always)]
    fn walk(&self, pending: &mut Vec<Row>, sink: &mut impl Sink) -> Result<Option<usize>, OutOfMemory> {
        let Self { types, stream, range: Range { start: mut at, end }, .. } = *self;
        let (mut row, mut cell) = (Row { ty: self.ty, len: 1 }, 0);
        pending.clear();
        loop {
            count(Work::WitnessStep, 1);
            let (ty, len) = (types.essence(row.ty), row.len);
            let size = types.size(ty).bits();
            match types.get(ty) {
                _ if types.is_dense(ty) => {
                    let bits = size * len as usize;
                    if bits > end - at {
                        return Ok(None);
                    }
                    sink.bits(cell, at, bits);
                    (at, cell) = (at + bits, cell + bits);
                }
                Type::Sum(left, right) if types.is_dense(left) && types.is_dense(right) => {
                    let [left, right] = [left, right].map(|side| types.size(side).bits());
                    count(Work::WitnessTag, len as usize);
                    for _ in 0..len {
                        // The stream has a spare word, so a tag can be read before it is known to be there.
                        let is_right = bits::get(stream, at);
                        let payload = select_unpredictable(is_right, right, left);
                        if payload >= end - at {
                            return Ok(None);
                        }
                        sink.tag(cell, is_right);
                        sink.bits(cell + size - payload, at + 1, payload);
                        (at, cell) = (at + 1 + payload, cell + size);
                    }
                }
                Type::Product(first, second) if first == second => {
                    row = Row { ty: first, len: 2 * len };
                    continue;
                }
                shape => {
                    if len > 1 {
                        pending.try_push(Row { ty, len: len - 1 })?;
                    }
                    let inner = match shape {
                        Type::Product(first, second) => {
                            pending.try_push(Row { ty: second, len: 1 })?;
                            first
                        }
                        Type::Sum(left, right) if at < end => {
                            count(Work::WitnessTag, 1);
                            let is_right = bits::get(stream, at);
                            let side = select_unpredictable(is_right, right, left);
                            sink.tag(cell, is_right);
                            (at, cell) = (at + 1, cell + size - types.size(side).bits());
                            side
                        }
                        _ => return Ok(None),
                    };
                    row = Row { ty: inner, len: 1 };
                    continue;
                }
            }
            let Some(next) = pending.pop() else { return Ok(Some(at)) };
            row = next;
        }
    }
}

/// Takes the parts of a value in order, each with its place in the padded layout.
trait Sink {
    fn tag(&mut self, cell: usize, is_right: bool);

    /// `len` bits of the stream, from `at` on.
    fn bits(&mut self, cell: usize, at: usize, len: usize);
}

struct Nowhere;

impl Sink for Nowhere {
    fn tag(&mut self, _: usize, _: bool) {}

    fn bits(&mut self, _: usize, _: usize, _: usize) {}
}

struct Padded<'a> {
    target: &'a mut [u64],
    to: usize,
    stream: &'a [u64],
}

impl Sink for Padded<'_> {
    #[inline(always)]
    fn tag(&mut self, cell: usize, is_right: bool) {
        bits::put(self.target, self.to + cell, is_right);
    }

    #[inline(always)]
    fn bits(&mut self, cell: usize, at: usize, len: usize) {
        bits::copy(self.target, self.to + cell, self.stream, at, len);
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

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
        for _ in 0..3000 {
            let mut types = Types::with_words().unwrap();
            let mut made = vec![TypeId::UNIT, TypeId::word(0), TypeId::word(rng.random_range(1..8))];
            for _ in 0..rng.random_range(1..9) {
                let (last, any) = (made[made.len() - 1], made[rng.random_range(0..made.len())]);
                let (a, b) = [(last, last), (last, any), (any, last)][rng.random_range(0..3)];
                made.push(
                    types
                        .intern(if rng.random() { Type::Sum(a, b) } else { Type::Product(a, b) }, None)
                        .unwrap(),
                );
            }
            let (ty, start, to) = (made[made.len() - 1], rng.random_range(0..70), rng.random_range(0..70));
            let range = start..start + rng.random_range(0..=types.size(ty).bits() + 1);
            let stream = Vec::from_iter((0..=range.end / 64).map(|_| rng.random::<u64>()));

            let (mut unread, mut cells) = (range.clone().map(|at| bits::get(&stream, at)), Vec::new());
            let end = plain(&types, ty, &mut unread, &mut cells).map(|()| range.end - unread.count());
            let (value, before) =
                (Compact { types: &types, ty, stream: &stream, range }, rng.random::<u64>());
            let mut target = vec![before; (to + types.size(ty).bits()).div_ceil(64)];
            assert_eq!(
                [value.end(&mut Vec::new()), value.pad(&mut target, to, &mut Vec::new())],
                [Ok(end); 2]
            );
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
