//! Decodes the transaction of a long record while the line is still being read.
//!
//! A transaction can fill a block. Holding its 8 MB of hex would cost more in fresh pages of memory than all the rest
//! of reading it.

use std::ops::Range;

use memchr::{memchr, memmem};

use super::memory;

/// How much of a line is held before digits are taken out of it.
const HELD_MAX: usize = 1 << 18;

/// How far into a line the transaction is looked for.
const SEARCH_MAX: usize = 1 << 10;

/// The first bytes of a transaction, whose digits are no longer in the text.
#[derive(Default)]
pub(super) struct Hoisted {
    /// Where in the text they were.
    pub(super) at: usize,
    pub(super) bytes: Vec<u8>,
}

impl Hoisted {
    /// Takes in more digits of `text`, if it is long. The caller must then cut those out of it.
    pub(super) fn absorb(&mut self, text: &[u8]) -> Option<Range<usize>> {
        if text.len() < HELD_MAX {
            return None;
        }
        let after = |key: &[u8]| Some(memmem::find(&text[..SEARCH_MAX], key)? + key.len());
        if self.bytes.is_empty() {
            self.at = after(b"\"tx\":\"").or_else(|| after(b"\"tx\": \""))?;
        }
        let rest = &text[self.at..text.len().min(2 * HELD_MAX)];
        let digits = memchr(b'"', rest).unwrap_or(rest.len()) & !1;
        self.append(&rest[..digits]).filter(|()| digits > 0).map(|()| self.at..self.at + digits)
    }

    /// It changes nothing unless these are all pairs of hex digits.
    pub(super) fn append(&mut self, digits: &[u8]) -> Option<()> {
        let len = self.bytes.len();
        self.bytes.try_reserve(digits.len() / 2).ok()?;
        self.bytes.resize(len + digits.len() / 2, 0);
        const_hex::decode_to_slice(digits, &mut self.bytes[len..]).map_err(|_| self.bytes.truncate(len)).ok()
    }

    /// The text with the digits back in their place.
    pub(super) fn restored(&self, text: &[u8]) -> Result<Vec<u8>, &'static str> {
        let (before, after) = text.split_at(self.at);
        let mut whole = memory::zeros(text.len() + 2 * self.bytes.len())?;
        let (start, rest) = whole.split_at_mut(before.len());
        let (digits, end) = rest.split_at_mut(2 * self.bytes.len());
        start.copy_from_slice(before);
        const_hex::encode_to_slice(&self.bytes, digits).expect("there are two digits for each byte");
        end.copy_from_slice(after);
        Ok(whole)
    }
}
