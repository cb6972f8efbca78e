//! A buffered stream that can show the start of its next line, however the reads fall.

use std::io::{self, Read};

const CAPACITY: usize = 1 << 17;

pub(super) struct Lookahead<R> {
    stream: R,
    buffer: Box<[u8]>,
    start: usize,
    end: usize,
}

impl<R: Read> Lookahead<R> {
    pub(super) fn new(stream: R) -> Self {
        Self { stream, buffer: vec![0; CAPACITY].into(), start: 0, end: 0 }
    }

    /// What has been read and not consumed.
    pub(super) fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// At least `wanted` bytes, unless the line or the stream ends first.
    pub(super) fn peek(&mut self, wanted: usize) -> io::Result<&[u8]> {
        while self.buffered().len() < wanted && !self.buffered().contains(&b'\n') {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
            match self.stream.read(&mut self.buffer[self.end..])? {
                0 => break,
                read => self.end += read,
            }
        }
        Ok(self.buffered())
    }

    pub(super) fn consume(&mut self, len: usize) {
        self.start += len;
    }
}
