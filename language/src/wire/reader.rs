//! Reading bits and numbers from bytes, most significant bit first.

/// Why a field could not be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ReadError {
    Eof,
    OutOfRange,
}

/// For the first eight bits of a number below 2^16: how many bits precede its last field, and that field's width.
const LAST_FIELDS: [(u8, u8); 256] = {
    let mut table = [(0, 0); 256];
    let mut byte = 0;
    while byte < 0b1111_0000 {
        let mut fields = (byte as u8).leading_ones();
        let (mut used, mut width) = (fields + 1, (fields > 0) as u32);
        while fields > 1 {
            (used, width) = (used + width, 1 << width | (byte as u32) << (24 + used) >> (32 - width));
            fields -= 1;
        }
        table[byte] = (used as u8, width as u8);
        byte += 1;
    }
    table
};

/// The number at the top of `window` and its length in bits, if it is below 2^16.
#[inline(always)]
pub(super) fn short_number(window: u64) -> Option<(u32, u32)> {
    let (before, width) = LAST_FIELDS[(window >> 56) as usize];
    let value = (window << before >> 1 | 1 << 63) >> (63 - width);
    (before != 0).then_some((value as u32, u32::from(before + width)))
}

pub(super) struct Reader<'a> {
    bytes: &'a [u8],
    position: u64,
}

impl<'a> Reader<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    #[inline]
    pub(super) fn position(&self) -> u64 {
        self.position
    }

    #[inline]
    pub(super) fn remaining(&self) -> u64 {
        8 * self.bytes.len() as u64 - self.position
    }

    /// At least the next 57 bits, from the top bit down, with zeros for those past the end.
    #[inline]
    pub(super) fn peek(&self) -> u64 {
        let rest = &self.bytes[(self.position / 8) as usize..];
        let window = rest.first_chunk().copied().unwrap_or_else(|| last_window(rest));
        u64::from_be_bytes(window) << (self.position % 8)
    }

    #[inline]
    pub(super) fn skip(&mut self, bits: u32) -> Result<(), ReadError> {
        if u64::from(bits) > self.remaining() {
            return Err(ReadError::Eof);
        }
        self.position += u64::from(bits);
        Ok(())
    }

    /// Reads 1 to 32 bits.
    #[inline]
    pub(super) fn bits(&mut self, count: u32) -> Result<u32, ReadError> {
        let value = (self.peek() >> (64 - count)) as u32;
        self.skip(count).map(|()| value)
    }

    /// Reads a number from 1 to 2^31 − 1: d ones, a zero, and d fields, each giving the width of the next.
    #[inline(always)]
    pub(super) fn number(&mut self) -> Result<u32, ReadError> {
        match short_number(self.peek()) {
            Some((value, used)) => self.skip(used).map(|()| value),
            None => self.number_by_fields(),
        }
    }

    /// The plain twin of [`number`](Self::number), which leaves the longest numbers to it.
    #[inline(always)]
    fn number_by_fields(&mut self) -> Result<u32, ReadError> {
        // The longest number has 5 + 1 + 3 + 15 + 30 bits, so one look sees all of it.
        let window = self.peek();
        let fields = window.leading_ones();
        if fields > 4 {
            return Err(ReadError::OutOfRange);
        }
        let (mut used, mut value) = (fields + 1, 1u32);
        for _ in 0..fields {
            if value > 30 {
                // The width counts only if all of its own bits were there.
                self.skip(used)?;
                return Err(ReadError::OutOfRange);
            }
            let field = (window << used >> (64 - value)) as u32;
            used += value;
            value = 1 << value | field;
        }
        self.skip(used).map(|()| value)
    }
}

#[cold]
fn last_window(rest: &[u8]) -> [u8; 8] {
    std::array::from_fn(|i| rest.get(i).copied().unwrap_or(0))
}

/// What is wrong with the bits that follow the last field of a stream.
pub(crate) enum Leftover {
    Bytes { unread: u64 },
    NonzeroBits,
}

/// # Consensus
///
/// A stream that was read up to bit `end` may have fewer than 8 bits left, and they must be zero.
pub(crate) fn leftover(bytes: &[u8], end: u64) -> Option<Leftover> {
    let reader = Reader { bytes, position: end };
    match reader.remaining() {
        unread @ 8.. => Some(Leftover::Bytes { unread }),
        _ => (reader.peek() != 0).then_some(Leftover::NonzeroBits),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Reads a number from a stream that ends exactly where `bits` does.
    fn number(bits: &str) -> Result<u32, ReadError> {
        let bits = bits.replace(' ', "");
        let bytes = u64::from_str_radix(&bits, 2).unwrap().to_be_bytes();
        let mut reader = Reader { bytes: &bytes, position: 64 - bits.len() as u64 };
        reader.number().inspect(|_| assert_eq!(reader.remaining(), 0))
    }

    #[test]
    fn numbers_are_read_to_their_last_bit() {
        for (bits, value) in
            [("0", 1), ("100", 2), ("101", 3), ("110000", 4), ("1101111", 15), ("11100000000", 16)]
        {
            assert_eq!(number(bits), Ok(value));
        }
        assert_eq!(number(&format!("11110 0 00 1110 {}", "1".repeat(30))), Ok(i32::MAX as u32));
    }

    #[test]
    fn the_table_agrees_with_the_fields_wherever_the_stream_ends() {
        for bytes in (0..=u16::MAX).map(|start| [(start >> 8) as u8, start as u8, 0xa7, 0x5c]) {
            for len in 0..=bytes.len() {
                let (mut quick, mut plain) = (Reader::new(&bytes[..len]), Reader::new(&bytes[..len]));
                assert_eq!((quick.number(), quick.position), (plain.number_by_fields(), plain.position));
            }
        }
    }

    #[test]
    fn a_number_is_out_of_range_as_soon_as_that_is_known_and_no_sooner() {
        assert_eq!(number("11111"), Err(ReadError::OutOfRange));
        assert_eq!(number("1111"), Err(ReadError::Eof));
        assert_eq!(number("11110 0 00 1111"), Err(ReadError::OutOfRange));
        assert_eq!(number("11110 0 01 0000"), Err(ReadError::Eof));
        assert_eq!(number("11110 0 00 1110"), Err(ReadError::Eof));
    }
}
