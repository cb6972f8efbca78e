//! Cuts a stream into documents: lines, pretty-printed objects, the elements of an array, or PSBTs.
//!
//! A damaged line must not take its neighbours with it, so a document goes on past its first line only if it plainly
//! has to.

use std::io::{self, Read};

use memchr::{memchr, memchr2_iter, memchr3};

use super::lookahead::Lookahead;
use super::psbt;

/// The most bytes of one document. A full block at verbosity 3, pretty-printed, takes well under half of it.
pub(super) const DOCUMENT_BYTES_MAX: usize = 128 << 20;

/// The deepest that arrays and objects may nest.
const NESTING_MAX: usize = 64;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub(super) struct Document {
    /// Where it starts, counted from 1.
    pub(super) line: u64,
    pub(super) text: Result<Vec<u8>, String>,
}

pub(super) struct Splitter<R> {
    stream: Lookahead<R>,
    line: u64,
    is_in_array: bool,
    is_finished: bool,
}

impl<R: Read> Splitter<R> {
    pub(super) fn new(stream: R) -> Self {
        Self { stream: Lookahead::new(stream), line: 1, is_in_array: false, is_finished: false }
    }

    /// Whether the next document would have to be waited for.
    pub(super) fn has_caught_up(&self) -> bool {
        self.stream.buffered().is_empty()
    }

    pub(super) fn next_document(&mut self) -> Option<Document> {
        if self.is_finished {
            return None;
        }
        let first = self.skip_separators().transpose()?;
        let line = self.line;
        let text = first.and_then(|first| self.document(first)).unwrap_or_else(|error| {
            self.is_finished = true;
            Err(format!("{error}; the rest of the file was not read"))
        });
        Some(Document { line, text })
    }

    /// Moves to the next document, and returns its first byte.
    fn skip_separators(&mut self) -> io::Result<Option<u8>> {
        loop {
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
    fn document(&mut self, first: u8) -> io::Result<Result<Vec<u8>, String>> {
        let (mut text, mut nesting) = (Vec::new(), Nesting::default());
        if self.is_in_array && first == b'{' {
            self.take_until(&mut text, |bytes| nesting.find_end(bytes))?;
            if nesting.depth > 0 {
                return Err(io::Error::other("an element of the array is cut short"));
            }
        } else if self.is_in_array {
            // A line that only looks like the start of an array must not end the file.
            self.is_in_array = false;
            self.take_line(&mut text)?;
            return Ok(Err("an array may hold only objects".into()));
        } else {
            self.take_line(&mut text)?;
            if text.starts_with(psbt::MAGIC) {
                self.take_until(&mut text, |_| None)?;
            } else if text.starts_with(psbt::BASE64_MAGIC) {
                while self.next_line_continues(|line| {
                    !line.starts_with(psbt::BASE64_MAGIC) && !line.starts_with(b"{")
                })? {
                    self.take_line(&mut text)?;
                }
            } else if first == b'{'
                && (!text.trim_ascii_end().ends_with(b"}")
                    || memchr2_iter(b'{', b'[', &text).count() > NESTING_MAX)
            {
                let mut scanned = 0;
                while nesting.find_end(&text[scanned..]).is_none()
                    && self.next_line_continues(|line| !line.starts_with(b"{\""))?
                {
                    scanned = text.len();
                    self.take_line(&mut text)?;
                }
            }
        }
        Ok(if nesting.deepest > NESTING_MAX {
            Err(format!("the JSON is nested more than {NESTING_MAX} deep"))
        } else {
            Ok(text)
        })
    }

    fn next_line_continues(&mut self, continues: impl Fn(&[u8]) -> bool) -> io::Result<bool> {
        self.stream.peek(psbt::BASE64_MAGIC.len()).map(|next| !next.is_empty() && continues(next))
    }

    fn take_line(&mut self, text: &mut Vec<u8>) -> io::Result<()> {
        self.take_until(text, |bytes| memchr(b'\n', bytes).map(|at| at + 1))
    }

    /// Appends bytes to `text` up to the end that `find_end` sees, or that of the stream.
    fn take_until(
        &mut self,
        text: &mut Vec<u8>,
        mut find_end: impl FnMut(&[u8]) -> Option<usize>,
    ) -> io::Result<()> {
        loop {
            let bytes = self.stream.peek(1)?;
            let end = find_end(bytes);
            let taken = &bytes[..end.unwrap_or(bytes.len())];
            let len = taken.len();
            if text.len() + len > DOCUMENT_BYTES_MAX {
                return Err(io::Error::other(format!(
                    "a record is larger than {} MiB",
                    DOCUMENT_BYTES_MAX >> 20
                )));
            }
            text.extend_from_slice(taken);
            self.line += memchr::memchr_iter(b'\n', taken).count() as u64;
            self.stream.consume(len);
            if end.is_some() || len == 0 {
                return Ok(());
            }
        }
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
        let documents = ["cHNidP8A\nAAAA\n", "cHNidP8B\n", "{\"cut\":\n", "{\"a\": 1}\n", "{\n}\n"];
        let text = documents.concat().into_bytes();
        for at in 0..text.len() {
            let mut splitter = Splitter::new(text[..at].chain(&text[at..]));
            let found =
                std::iter::from_fn(|| String::from_utf8(splitter.next_document()?.text.unwrap()).ok());
            assert_eq!(found.collect::<Vec<_>>(), documents, "{at}");
        }
    }
}
