//! Cuts a stream into documents: lines, pretty-printed objects, the elements of an array, or PSBTs.
//!
//! A damaged line must not take its neighbours with it, so a document goes on past its first line only if it plainly
//! has to.

use std::io::{self, Read};

use memchr::{memchr, memchr2_iter, memchr3};

use super::compiled;
use super::hoist::Hoisted;
use super::lookahead::Lookahead;

/// The most bytes of one document. A full block at verbosity 3, pretty-printed, takes well under half of it.
pub(super) const DOCUMENT_BYTES_MAX: usize = 128 << 20;

/// The deepest that arrays and objects may nest.
const NESTING_MAX: usize = 64;

pub(super) const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// What is read of a file of binary data that is no PSBT: enough for any block.
const BINARY_BYTES_MAX: usize = 1 << 22;

/// No transaction with a witness is this short, so a line of so few hex digits is a piece of something.
const WRAPPED_DIGITS_MAX: usize = 128;

/// How much of a line tells what it starts.
const START_LEN: usize = 32;

/// A PSBT or a PSET.
pub(super) fn is_psbt(bytes: &[u8]) -> bool {
    bytes.starts_with(b"psbt\xff") || bytes.starts_with(b"pset\xff")
}

pub(super) fn is_base64_psbt(text: &[u8]) -> bool {
    text.starts_with(b"cHNidP") || text.starts_with(b"cHNldP")
}

fn is_hex_psbt(line: &[u8]) -> bool {
    super::hex::strict(&Vec::from_iter(digits(line).take(10))).is_some_and(|bytes| is_psbt(&bytes))
}

/// The line without its spaces, and without a `0x` in front.
fn digits(line: &[u8]) -> impl Iterator<Item = u8> {
    let line = line.trim_ascii_start();
    line.strip_prefix(b"0x").unwrap_or(line).iter().copied().filter(|byte| !byte.is_ascii_whitespace())
}

/// Whether it starts with several control codes, other than spaces and the escapes of colours.
pub(super) fn is_binary(bytes: &[u8]) -> bool {
    let is_code = |byte: &&u8| byte.is_ascii_control() && !byte.is_ascii_whitespace() && **byte != 0x1b;
    !bytes.starts_with(b"{\"") && bytes.iter().take(256).filter(is_code).count() >= 4
}

fn is_hex(line: &[u8]) -> bool {
    digits(line).next().is_some() && digits(line).all(|digit| digit.is_ascii_hexdigit())
}

fn end_of_line(bytes: &[u8]) -> Option<usize> {
    memchr(b'\n', bytes).map(|at| at + 1)
}

pub(super) struct Document<'a> {
    /// Where it starts, counted from 1.
    pub(super) line: u64,
    pub(super) text: Result<&'a mut [u8], String>,
    pub(super) hoisted: Hoisted,
}

pub(super) struct Splitter<R> {
    stream: Lookahead<R>,
    line: u64,
    /// Of the current document.
    hoisted: Hoisted,
    is_in_array: bool,
    is_at_start: bool,
    is_finished: bool,
}

impl<R: Read> Splitter<R> {
    pub(super) fn new(stream: R) -> Self {
        Self {
            stream: Lookahead::new(stream),
            line: 1,
            hoisted: Hoisted::default(),
            is_in_array: false,
            is_at_start: true,
            is_finished: false,
        }
    }

    /// Whether the next document would have to be waited for.
    pub(super) fn has_caught_up(&self) -> bool {
        self.stream.buffered().is_empty()
    }

    pub(super) fn next_document(&mut self) -> Option<Document<'_>> {
        if self.is_finished {
            return None;
        }
        let first = self.skip_separators().transpose()?;
        let line = self.line;
        let taken = first.and_then(|first| self.take_document(first)).unwrap_or_else(|error| {
            self.is_finished = true;
            Err(format!("{error}; the rest of the file was not read"))
        });
        Some(Document {
            line,
            hoisted: std::mem::take(&mut self.hoisted),
            text: taken.map(|()| self.stream.taken()),
        })
    }

    /// Moves to the next document, and returns its first byte.
    fn skip_separators(&mut self) -> io::Result<Option<u8>> {
        if std::mem::take(&mut self.is_at_start) && is_binary(self.stream.peek(256)?) {
            self.is_finished = true;
            return Ok(self.stream.buffered().first().copied());
        }
        loop {
            self.stream.mark();
            match self.stream.peek(1)?.first().copied() {
                None if self.is_in_array => return Err(io::Error::other("the array is not closed")),
                Some(b'\n') => self.line += 1,
                Some(b'[') if !self.is_in_array => self.is_in_array = true,
                Some(b']') if self.is_in_array => self.is_in_array = false,
                Some(b',') if self.is_in_array => {}
                Some(byte) if byte.is_ascii_whitespace() || BYTE_ORDER_MARK.contains(&byte) => {}
                first => return Ok(first),
            }
            self.stream.consume(1);
        }
    }

    /// An error of the outer result ends the file, and one of the inner result only this document.
    fn take_document(&mut self, first: u8) -> io::Result<Result<(), String>> {
        let mut nesting = Nesting::default();
        if self.is_finished && !is_psbt(self.stream.buffered()) {
            let mut left = BINARY_BYTES_MAX;
            self.take_until(|bytes| {
                left = left.saturating_sub(bytes.len());
                (left == 0).then_some(bytes.len())
            })?;
        } else if self.is_in_array && first == b'{' {
            self.take_lines_until(|bytes| nesting.find_end(bytes))?;
            if nesting.depth > 0 {
                return Err(io::Error::other("an element of the array is cut short"));
            }
        } else if self.is_in_array {
            // A line that only looks like the start of an array must not end the file.
            self.is_in_array = false;
            self.take_line()?;
            return Ok(Err("an array may hold only objects".into()));
        } else if first == b'{' {
            self.take_object(&mut nesting)?;
        } else {
            self.take_text()?;
        }
        Ok(if nesting.deepest > NESTING_MAX {
            Err(format!("the JSON is nested more than {NESTING_MAX} deep"))
        } else {
            Ok(())
        })
    }

    fn take_object(&mut self, nesting: &mut Nesting) -> io::Result<()> {
        while !self.take_piece(end_of_line)? {
            if let Some(digits) = self.hoisted.absorb(self.stream.taken()) {
                self.stream.cut(digits);
            }
        }
        self.count_line();
        let line = self.stream.taken();
        if line.trim_ascii_end().ends_with(b"}") && memchr2_iter(b'{', b'[', line).count() <= NESTING_MAX {
            return Ok(());
        }
        let mut scanned = 0;
        while nesting.find_end(&self.stream.taken()[scanned..]).is_none()
            && self.next_line_continues(|line| !line.starts_with(b"{\""))?
        {
            scanned = self.stream.taken().len();
            self.take_line()?;
        }
        Ok(())
    }

    fn take_text(&mut self) -> io::Result<()> {
        self.take_line()?;
        let line = &*self.stream.taken();
        let magic = compiled::MAGIC.as_bytes();
        if is_psbt(line) {
            self.take_lines_until(|_| None)?;
        } else if is_base64_psbt(line) || line.starts_with(magic) {
            let is_start =
                |line: &[u8]| is_base64_psbt(line) || line.starts_with(magic) || line.starts_with(b"{");
            while self.next_line_continues(|line| !is_start(line))? {
                self.take_line()?;
            }
        } else if (digits(line).nth(WRAPPED_DIGITS_MAX).is_none() || is_hex_psbt(line)) && is_hex(line) {
            // Only the last line of wrapped hex is shorter than the first.
            let (width, mut last) = (digits(line).count(), 0);
            while digits(&self.stream.taken()[last..]).count() >= width
                && self.next_line_continues(|line| is_hex(line) && !is_hex_psbt(line))?
            {
                last = self.stream.taken().len();
                self.take_line()?;
            }
        }
        Ok(())
    }

    /// `continues` sees the start of the line.
    fn next_line_continues(&mut self, continues: impl Fn(&[u8]) -> bool) -> io::Result<bool> {
        let next = self.stream.peek(START_LEN)?;
        let start = next[..next.len().min(START_LEN)].split_inclusive(|&byte| byte == b'\n').next();
        Ok(start.is_some_and(continues))
    }

    fn take_line(&mut self) -> io::Result<()> {
        self.take_until(end_of_line).map(|()| self.count_line())
    }

    fn count_line(&mut self) {
        self.line += u64::from(self.stream.taken().ends_with(b"\n"));
    }

    fn take_lines_until(&mut self, find_end: impl FnMut(&[u8]) -> Option<usize>) -> io::Result<()> {
        let start = self.stream.taken().len();
        self.take_until(find_end)?;
        self.line += memchr::memchr_iter(b'\n', &self.stream.taken()[start..]).count() as u64;
        Ok(())
    }

    /// Takes the bytes up to the end that `find_end` sees, or that of the stream.
    fn take_until(&mut self, mut find_end: impl FnMut(&[u8]) -> Option<usize>) -> io::Result<()> {
        while !self.take_piece(&mut find_end)? {}
        Ok(())
    }

    /// The same, as far as one read goes. Returns whether that reached the end.
    fn take_piece(&mut self, find_end: impl FnOnce(&[u8]) -> Option<usize>) -> io::Result<bool> {
        let bytes = self.stream.peek(1)?;
        let end = find_end(bytes);
        let len = end.unwrap_or(bytes.len());
        self.stream.consume(len);
        if self.stream.taken().len() + 2 * self.hoisted.bytes.len() > DOCUMENT_BYTES_MAX {
            return Err(io::Error::other(format!(
                "a record is larger than {} MiB",
                DOCUMENT_BYTES_MAX >> 20
            )));
        }
        Ok(end.is_some() || len == 0)
    }
}

/// Follows the brackets of one JSON value, given piece by piece.
#[derive(Default)]
struct Nesting {
    depth: usize,
    deepest: usize,
    is_in_string: bool,
    is_escaped: bool,
}

impl Nesting {
    /// Where in `bytes` the value ends: after its last bracket, or at a line break inside a string.
    fn find_end(&mut self, bytes: &[u8]) -> Option<usize> {
        let mut at = 0;
        loop {
            if self.is_in_string && !self.is_escaped {
                at += memchr3(b'"', b'\\', b'\n', &bytes[at..])?;
            }
            let byte = *bytes.get(at)?;
            at += 1;
            match byte {
                b'\n' if self.is_in_string => return Some(at),
                _ if self.is_escaped => self.is_escaped = false,
                b'\\' => self.is_escaped = self.is_in_string,
                b'"' => self.is_in_string = !self.is_in_string,
                b'{' | b'[' => {
                    self.depth += 1;
                    self.deepest = self.deepest.max(self.depth);
                }
                b'}' | b']' => {
                    self.depth = self.depth.saturating_sub(1);
                    if self.depth == 0 {
                        return Some(at);
                    }
                }
                _ => {}
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn documents_do_not_depend_on_where_reads_end() {
        let documents = [
            "cHNidP8A\nAAAA\n",
            "cHNidP8B\n",
            "{\"cut\":\n",
            "{\"a\": 1}\n",
            "{\n}\n",
            "00ff\n00ff\n00\n",
            "Program:\nJA==\n",
        ];
        let text = documents.concat().into_bytes();
        for at in 0..text.len() {
            let mut splitter = Splitter::new(text[..at].chain(&text[at..]));
            let found = std::iter::from_fn(|| {
                String::from_utf8(splitter.next_document()?.text.unwrap().to_vec()).ok()
            });
            assert_eq!(found.collect::<Vec<_>>(), documents, "{at}");
        }
    }
}
