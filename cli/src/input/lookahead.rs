//! A buffered stream that can show the start of its next line, and keeps what was consumed since a mark in one piece.

use std::io::{self, Read};
use std::ops::Range;

use super::OUT_OF_MEMORY;

/// What is read at a time stays in the CPU's cache while it is searched and decoded.
const READ_BYTES: usize = 1 << 16;

pub(super) struct Lookahead<R> {
    stream: R,
    buffer: Vec<u8>,
    mark: usize,
    start: usize,
    end: usize,
}

impl<R: Read> Lookahead<R> {
    pub(super) fn new(stream: R) -> Self {
        Self { stream, buffer: Vec::new(), mark: 0, start: 0, end: 0 }
    }

    /// What has been read and not consumed.
    pub(super) fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// At least `wanted` bytes, unless the line or the stream ends first.
    pub(super) fn peek(&mut self, wanted: usize) -> io::Result<&[u8]> {
        while self.buffered().len() < wanted && !self.buffered().contains(&b'\n') && self.read_more()? {}
        Ok(self.buffered())
    }

    fn read_more(&mut self) -> io::Result<bool> {
        if self.mark > 0 {
            self.buffer.copy_within(self.mark..self.end, 0);
            (self.mark, self.start, self.end) = (0, self.start - self.mark, self.end - self.mark);
        }
        let limit = self.end + READ_BYTES;
        if let Some(more) = limit.checked_sub(self.buffer.len()) {
            self.buffer.try_reserve(more).map_err(|_| io::Error::other(OUT_OF_MEMORY))?;
            self.buffer.resize(limit, 0);
        }
        let read = self.stream.read(&mut self.buffer[self.end..limit])?;
        self.end += read;
        Ok(read > 0)
    }

    pub(super) fn consume(&mut self, len: usize) {
        self.start += len;
    }

    /// Forgets what has been consumed.
    pub(super) fn mark(&mut self) {
        self.mark = self.start;
    }

    /// Removes a part of what was [taken](Self::taken).
    pub(super) fn cut(&mut self, part: Range<usize>) {
        self.buffer.copy_within(self.mark + part.end..self.end, self.mark + part.start);
        (self.start, self.end) = (self.start - part.len(), self.end - part.len());
    }

    /// What has been consumed since the mark.
    pub(super) fn taken(&mut self) -> &mut [u8] {
        &mut self.buffer[self.mark..self.start]
    }
}
