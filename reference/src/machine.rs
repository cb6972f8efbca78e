//! The Bit Machine, literally: it crashes at anything that resembles undefined behaviour.

use std::fmt;
use std::ops::Range;

use crate::{Cause, Type, Value};

/// A cell holds 0, 1, or an undefined value.
pub type Cell = Option<bool>;

impl Value {
    /// ⌜v⌝: its cells as a value of `ty`.
    ///
    /// # Errors
    ///
    /// If it lacks a sum or a product that `ty` has, or if the cells do not fit in memory.
    pub fn to_cells(&self, ty: &Type) -> Result<Vec<Cell>, Cause> {
        let tags = self.tags(ty).ok_or(Cause::IllTyped)?;
        let mut frame = Frame::undefined(ty.bit_size()).map_err(|_| Cause::OutOfMemory)?;
        for (tag, padding) in tags {
            frame.cells[frame.cursor] = Some(tag);
            frame.cursor += 1 + padding as usize;
        }
        Ok(frame.cells)
    }
}

/// An array of cells, with a cursor that is at one of them or just past the last.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// The cells.
    pub cells: Vec<Cell>,
    /// The position of the cursor.
    pub cursor: usize,
}

impl Frame {
    fn undefined(len: u64) -> Result<Self, Crash> {
        let (mut cells, len) = (Vec::new(), usize::try_from(len).map_err(|_| Crash::OutOfMemory)?);
        cells.try_reserve_exact(len).map_err(|_| Crash::OutOfMemory)?;
        cells.resize(len, None);
        Ok(Self { cells, cursor: 0 })
    }

    /// The `n` cells from the cursor on, if there are that many.
    fn ahead(&self, n: u64) -> Option<Range<usize>> {
        (n <= (self.cells.len() - self.cursor) as u64).then(|| self.cursor..self.cursor + n as usize)
    }

    fn fill(&mut self, cells: &[Cell]) -> Result<(), Crash> {
        let range = self.ahead(cells.len() as u64).ok_or(Crash::PastWriteFrame)?;
        if self.cells[range.clone()].iter().any(Option::is_some) {
            return Err(Crash::Overwrite);
        }
        self.cursor = range.end;
        self.cells[range].copy_from_slice(cells);
        Ok(())
    }
}

/// As the paper writes it, but with `^` before the cursor's cell: `[01^0?1]`.
impl fmt::Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let symbols = self.cells.iter().map(|cell| cell.map_or('?', |bit| if bit { '1' } else { '0' }));
        let before: String = symbols.clone().take(self.cursor).collect();
        write!(f, "[{before}^{}]", symbols.skip(self.cursor).collect::<String>())
    }
}

/// Why the machine crashed. A crash changes no frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what it is")]
pub enum Crash {
    #[error("the instruction `crash` was executed")]
    Explicit,
    #[error("the value to write is neither 0 nor 1")]
    WriteUndefined,
    #[error("a cell to be written is already defined")]
    Overwrite,
    #[error("the active write frame has too few cells after its cursor")]
    PastWriteFrame,
    #[error("the active read frame has too few cells after its cursor")]
    PastReadFrame,
    #[error("the active read frame has too few cells before its cursor")]
    BeforeReadFrame,
    #[error("the cell to read is undefined")]
    ReadUndefined,
    #[error("no write frame would be left")]
    LastWriteFrame,
    #[error("no read frame would be left")]
    LastReadFrame,
    #[error("the frame does not fit in memory")]
    OutOfMemory,
}

/// The paper's four measures of a run, or bounds on them. Bounds stop growing at `u64::MAX`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Measures {
    /// The instructions executed.
    pub instructions: u64,
    /// The cells copied.
    pub cells_copied: u64,
    /// The most cells in both stacks at any point.
    pub peak_cells: u64,
    /// The most frames in both stacks at any point.
    pub peak_frames: u64,
}

/// Two stacks of frames, neither of them ever empty. The last frame of each is the active one.
#[derive(Clone, Debug)]
pub struct Machine {
    read_frames: Vec<Frame>,
    write_frames: Vec<Frame>,
    cells: u64,
    measures: Measures,
}

fn active(stack: &mut [Frame]) -> &mut Frame {
    stack.last_mut().expect("no instruction empties a stack")
}

/// Each instruction returns the [`Crash`] that the paper prescribes for it, if there is one.
impl Machine {
    /// A machine with one frame on each stack, both with the cursor at the start.
    pub fn new(read: Vec<Cell>, write: Vec<Cell>) -> Self {
        let cells = (read.len() + write.len()) as u64;
        let [read_frames, write_frames] = [read, write].map(|cells| vec![Frame { cells, cursor: 0 }]);
        let measures = Measures { peak_cells: cells, peak_frames: 2, ..Measures::default() };
        Self { read_frames, write_frames, cells, measures }
    }

    /// The state in which a translation starts.
    pub(crate) fn start(input: Vec<Cell>, output_len: u64) -> Result<Self, Crash> {
        Ok(Self::new(input, Frame::undefined(output_len)?.cells))
    }

    /// The read-frame stack.
    pub fn read_frames(&self) -> &[Frame] {
        &self.read_frames
    }

    /// The write-frame stack.
    pub fn write_frames(&self) -> &[Frame] {
        &self.write_frames
    }

    /// The measures so far.
    pub fn measures(&self) -> Measures {
        self.measures
    }

    fn count(&mut self) {
        self.measures.instructions += 1;
    }

    /// Changes nothing.
    pub fn nop(&mut self) {
        self.count();
    }

    /// Writes a bit to an undefined cell, and advances the write cursor.
    pub fn write(&mut self, bit: Cell) -> Result<(), Crash> {
        self.count();
        active(&mut self.write_frames).fill(&[Some(bit.ok_or(Crash::WriteUndefined)?)])
    }

    /// Copies `n` cells, defined or not, to undefined cells, and advances the write cursor only.
    pub fn copy(&mut self, n: u64) -> Result<(), Crash> {
        self.count();
        let source = active(&mut self.read_frames);
        active(&mut self.write_frames).fill(&source.cells[source.ahead(n).ok_or(Crash::PastReadFrame)?])?;
        self.measures.cells_copied += n;
        Ok(())
    }

    /// Advances the write cursor.
    pub fn skip(&mut self, n: u64) -> Result<(), Crash> {
        self.count();
        let frame = active(&mut self.write_frames);
        frame.cursor = frame.ahead(n).ok_or(Crash::PastWriteFrame)?.end;
        Ok(())
    }

    /// Moves the read cursor forward.
    pub fn fwd(&mut self, n: u64) -> Result<(), Crash> {
        self.count();
        let frame = active(&mut self.read_frames);
        frame.cursor = frame.ahead(n).ok_or(Crash::PastReadFrame)?.end;
        Ok(())
    }

    /// Moves the read cursor back.
    pub fn bwd(&mut self, n: u64) -> Result<(), Crash> {
        self.count();
        let frame = active(&mut self.read_frames);
        frame.cursor = (frame.cursor as u64).checked_sub(n).ok_or(Crash::BeforeReadFrame)? as usize;
        Ok(())
    }

    /// Pushes a write frame of `n` undefined cells.
    pub fn new_frame(&mut self, n: u64) -> Result<(), Crash> {
        self.count();
        self.write_frames.push(Frame::undefined(n)?);
        self.cells += n;
        let frames = (self.read_frames.len() + self.write_frames.len()) as u64;
        self.measures.peak_cells = self.measures.peak_cells.max(self.cells);
        self.measures.peak_frames = self.measures.peak_frames.max(frames);
        Ok(())
    }

    /// Moves the active write frame to the read-frame stack, with its cursor back at the start.
    pub fn move_frame(&mut self) -> Result<(), Crash> {
        self.count();
        let frame = pop(&mut self.write_frames).ok_or(Crash::LastWriteFrame)?;
        self.read_frames.push(Frame { cursor: 0, ..frame });
        Ok(())
    }

    /// Frees the active read frame.
    pub fn drop_frame(&mut self) -> Result<(), Crash> {
        self.count();
        self.cells -= pop(&mut self.read_frames).ok_or(Crash::LastReadFrame)?.cells.len() as u64;
        Ok(())
    }

    /// The bit under the read cursor.
    pub fn read(&mut self) -> Result<bool, Crash> {
        self.count();
        let frame = active(&mut self.read_frames);
        frame.cells.get(frame.cursor).ok_or(Crash::PastReadFrame)?.ok_or(Crash::ReadUndefined)
    }

    /// Crashes: the instruction that assertions and `fail` add to the paper's ten.
    pub fn crash(&mut self) -> Crash {
        self.count();
        Crash::Explicit
    }
}

/// Takes the active frame, unless it is the only one.
fn pop(stack: &mut Vec<Frame>) -> Option<Frame> {
    if stack.len() > 1 { stack.pop() } else { None }
}
