//! Witness values: read from their stream in the compact layout, and given to the machine in the padded one.
//!
//! The compact layout of a sum is its tag and its payload; the padded one has padding between the two.

mod step;
mod walk;

use std::cell::Cell;
use std::ops::Range;

use simval_platform::{Digest, OutOfMemory, TryVec};

use self::walk::{Compact, Walks};
use crate::dag::{Dag, Pool};
use crate::infer::Typing;
use crate::wire::{Leftover, leftover};
use crate::{CELLS_MAX, Constant, Failure, ProgramError, TypeId, Types, WitnessId, bits};

/// A value is padded ahead of the run if that makes it at most this many times longer.
///
/// One bit of stream can stand for `CELLS_MAX` cells, so not all can be. For the others, the walk of their type at
/// each use is short next to the cost that their size is charged.
const PADDING_AHEAD_RATIO: usize = 32;

/// Values are padded in the walk that reads them, before their lengths are known, until they have taken this many cells
/// for each bit of the stream and [`EAGER_CELLS_FREE`] more. Beyond that, fresh memory costs more than a second walk.
const EAGER_CELLS_PER_BIT: usize = 16;
const EAGER_CELLS_FREE: usize = 1 << 12;

#[derive(Clone, Copy)]
struct Value {
    /// Where it lies in the stream.
    start: usize,
    len: u32,
    padded: Padded,
}

#[derive(Clone, Copy)]
enum Padded {
    SameAsCompact,
    Ahead(Constant),
    OnUse,
}

#[derive(Default)]
pub(crate) struct Witnesses {
    values: Vec<Value>,
    padded: Pool,
    stream: Vec<u64>,
    /// A run only reads the values, and yet needs this.
    walks: Cell<Walks>,
}

impl Witnesses {
    /// # Consensus
    ///
    /// The stream holds the values of the witness nodes in order. Each node's type must fit in `CELLS_MAX`, and then
    /// its value must be complete, before the next node is looked at. Leftover bits come last.
    pub(crate) fn read(
        &mut self,
        bytes: &[u8],
        dag: &Dag,
        typing: &Typing,
    ) -> Result<(), Failure<ProgramError>> {
        let stream_bits = bytes.len().checked_mul(8).ok_or(OutOfMemory)?;
        let (whole, rest) = bytes.as_chunks();
        self.stream.try_reset(whole.len() + 1)?;
        self.stream.extend(whole.iter().copied().map(u64::from_be_bytes));
        self.stream.push(u64::from_be_bytes(std::array::from_fn(|i| rest.get(i).copied().unwrap_or(0))));
        self.values.try_reset(dag.witnesses.len())?;

        let (types, walks) = (&typing.types, self.walks.get_mut());
        let mut eager_cells =
            stream_bits.saturating_mul(EAGER_CELLS_PER_BIT).saturating_add(EAGER_CELLS_FREE);
        let mut start = 0;
        for &node in &dag.witnesses {
            let ty = typing.arrow(node).target;
            let size = types.size(ty);
            if size > CELLS_MAX {
                return Err(ProgramError::WitnessTooLarge { node, size }.into());
            }
            let value = Compact { types, ty, stream: &self.stream, range: start..stream_bits };
            let mut pad_ahead = |walks: &mut Walks| -> Result<_, OutOfMemory> {
                let (padded, target) = self.padded.add(size.bits())?;
                Ok((walks.pad(&value, target, 0)?, Padded::Ahead(padded)))
            };
            let (end, padded) = if types.is_dense(ty) {
                ((size.bits() <= stream_bits - start).then_some(start + size.bits()), Padded::SameAsCompact)
            } else if size.bits() <= eager_cells {
                eager_cells -= size.bits();
                pad_ahead(walks)?
            } else {
                match walks.end(&value)? {
                    Some(end) if end - start == size.bits() => (Some(end), Padded::SameAsCompact),
                    Some(end) if size.bits() <= PADDING_AHEAD_RATIO * (end - start) => pad_ahead(walks)?,
                    end => (end, Padded::OnUse),
                }
            };
            let len = end.ok_or(ProgramError::WitnessEof { node, start: start as u64 })? - start;
            self.values.push(Value { start, len: len as u32, padded });
            start += len;
        }

        let end = start as u64;
        match leftover(bytes, end) {
            Some(Leftover::Bytes { unread }) => {
                Err(ProgramError::WitnessTrailingBytes { end, unread }.into())
            }
            Some(Leftover::NonzeroBits) => Err(ProgramError::WitnessIllegalPadding { end }.into()),
            None => Ok(()),
        }
    }

    /// A value in the compact layout, 64 bits at a time, with zeros after its end.
    #[inline]
    pub(crate) fn compact(&self, id: WitnessId) -> impl Iterator<Item = u64> {
        let Range { start, end } = self.range(id);
        let word = move |at: usize| bits::window(&self.stream, at) & u64::MAX << (64 - (end - at).min(64));
        (start..end).step_by(64).map(word)
    }

    /// The SHA-256 of a value in the compact layout.
    pub(crate) fn digest(&self, id: WitnessId) -> Digest {
        let (len, mut words) = (self.range(id).len(), self.compact(id));
        let mut next_block = || std::array::from_fn(|_| words.next().unwrap_or(0));
        let state = (0..len / 512).fold(Digest::INITIAL, |state, _| state.compress_block(&next_block()));
        state.finish((len / 512) as u64, &next_block(), len % 512)
    }

    #[inline]
    fn range(&self, id: WitnessId) -> Range<usize> {
        let Value { start, len, .. } = self.values[id.0 as usize];
        start..start + len as usize
    }

    /// Writes a value of the type `ty` in the padded layout.
    #[inline]
    pub(crate) fn write(
        &self,
        id: WitnessId,
        types: &Types,
        ty: TypeId,
        target: &mut [u64],
        to: usize,
    ) -> Result<(), OutOfMemory> {
        let (ready, from) = match self.values[id.0 as usize].padded {
            Padded::SameAsCompact => (&self.stream[..], self.range(id).start),
            Padded::Ahead(padded) => (self.padded.get(padded), 0),
            Padded::OnUse => {
                let mut walks = self.walks.take();
                let written = walks.pad(
                    &Compact { types, ty, stream: &self.stream, range: self.range(id) },
                    target,
                    to,
                );
                self.walks.set(walks);
                return written.map(drop);
            }
        };
        bits::copy(target, to, ready, from, types.size(ty).bits());
        Ok(())
    }

    pub(crate) fn release(&mut self) {
        self.values.release();
        self.padded.release();
        self.stream.release();
        self.walks.get_mut().release();
    }
}
