//! Reading serialised data in place, by the rules that Bitcoin Core and Elements share.

/// The greatest length or count that a node's parser takes.
const LENGTH_MAX: u64 = 0x0200_0000;

/// Why a node's parser refuses some bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what the variant is")]
pub enum Flaw {
    #[error("the bytes end too early")]
    CutShort,
    #[error("more bytes follow the end")]
    TrailingBytes,
    #[error("a length is not in its shortest form")]
    LengthNotMinimal,
    #[error("a length is above {LENGTH_MAX}")]
    LengthTooLarge,
    #[error("the flag {0:#04x} is unknown")]
    UnknownFlag(u8),
    #[error("the flag announces witnesses, but all are empty")]
    EmptyWitnesses,
    #[error("this field cannot start with {0:#04x}")]
    UnknownPrefix(u8),
    #[error("an issuance has neither an asset amount nor a token amount")]
    EmptyIssuance,
    #[error("an output's asset or value is null")]
    NullOutput,
    #[error("a pegin's witness is not 6 items that start with a value, an asset and a genesis hash")]
    PeginWitness,
}

/// A flaw, with its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{flaw}, at byte {offset}")]
#[non_exhaustive]
pub struct Malformed {
    /// Where the field with the flaw starts.
    pub offset: usize,
    /// What is wrong.
    pub flaw: Flaw,
}

impl Flaw {
    /// This flaw, in the field that starts at `offset`.
    #[cold]
    #[doc(hidden)]
    pub fn at(self, offset: usize) -> Malformed {
        Malformed { offset, flaw: self }
    }
}

/// A position in borrowed bytes.
#[derive(Clone, Copy, Debug)]
pub struct Reader<'a> {
    rest: &'a [u8],
    len: usize,
}

impl<'a> Reader<'a> {
    /// Starts at the first byte.
    #[inline]
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, len: bytes.len() }
    }

    /// Reads one thing that must take all of `bytes`.
    #[inline]
    pub fn whole<T>(
        bytes: &'a [u8],
        read: impl FnOnce(&mut Self) -> Result<T, Malformed>,
    ) -> Result<T, Malformed> {
        let mut reader = Self::new(bytes);
        let value = read(&mut reader)?;
        reader.finish().map(|()| value)
    }

    /// Fails unless all bytes have been read.
    #[inline]
    pub fn finish(self) -> Result<(), Malformed> {
        if self.rest.is_empty() { Ok(()) } else { Err(Flaw::TrailingBytes.at(self.offset())) }
    }

    /// How many bytes have been read.
    #[inline]
    pub fn offset(&self) -> usize {
        self.len - self.rest.len()
    }

    /// The bytes that have not been read.
    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    /// The bytes that have been read since `earlier`, a copy of this reader.
    #[inline]
    pub fn since(&self, earlier: &Self) -> &'a [u8] {
        &earlier.rest[..earlier.rest.len() - self.rest.len()]
    }

    /// The next `len` bytes.
    #[inline]
    pub fn take(&mut self, len: usize) -> Result<&'a [u8], Malformed> {
        self.rest.split_off(..len).ok_or_else(|| Flaw::CutShort.at(self.offset()))
    }

    /// The next `LEN` bytes.
    #[inline]
    pub fn array<const LEN: usize>(&mut self) -> Result<&'a [u8; LEN], Malformed> {
        let (array, rest) = self.rest.split_first_chunk().ok_or_else(|| Flaw::CutShort.at(self.offset()))?;
        self.rest = rest;
        Ok(array)
    }

    /// The next byte.
    #[inline]
    pub fn byte(&mut self) -> Result<u8, Malformed> {
        self.array().map(|&[byte]| byte)
    }

    /// Four bytes, little-endian.
    #[inline]
    pub fn u32(&mut self) -> Result<u32, Malformed> {
        self.array().copied().map(u32::from_le_bytes)
    }

    /// Eight bytes, little-endian.
    #[inline]
    pub fn u64(&mut self) -> Result<u64, Malformed> {
        self.array().copied().map(u64::from_le_bytes)
    }

    /// A length or a count, as a compact size.
    #[inline]
    pub fn length(&mut self) -> Result<usize, Malformed> {
        match self.byte()? {
            short @ ..0xfd => Ok(short.into()),
            marker => self.long_length(marker),
        }
    }

    fn long_length(&mut self, marker: u8) -> Result<usize, Malformed> {
        let start = self.offset() - 1;
        let (length, least) = match marker {
            0xfd => (u16::from_le_bytes(*self.array()?).into(), 0xfd),
            0xfe => (self.u32()?.into(), 1 << 16),
            _ => (self.u64()?, 1 << 32),
        };
        if length < least {
            Err(Flaw::LengthNotMinimal.at(start))
        } else if length > LENGTH_MAX {
            Err(Flaw::LengthTooLarge.at(start))
        } else {
            Ok(length as usize)
        }
    }

    /// A length, and that many bytes.
    #[inline]
    pub fn bytes(&mut self) -> Result<&'a [u8], Malformed> {
        let len = self.length()?;
        self.take(len)
    }

    /// A count, and that many items.
    #[inline]
    pub fn list<T>(
        &mut self,
        item: impl FnMut(&mut Self) -> Result<T, Malformed>,
    ) -> Result<List<'a>, Malformed> {
        let len = self.length()?;
        self.items(len, item)
    }

    /// `len` items, of which each takes at least one byte.
    #[inline]
    pub fn items<T>(
        &mut self,
        len: usize,
        mut item: impl FnMut(&mut Self) -> Result<T, Malformed>,
    ) -> Result<List<'a>, Malformed> {
        let start = *self;
        for _ in 0..len {
            item(self)?;
        }
        Ok(List { len, bytes: self.since(&start) })
    }
}

/// Items that have been read once, and so are known to be well formed and to be as many as claimed.
#[derive(Clone, Copy, Debug, Default)]
pub struct List<'a> {
    len: usize,
    bytes: &'a [u8],
}

impl<'a> List<'a> {
    /// How many items there are.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The items, without their count.
    #[inline]
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// Reads the items again. `item` must take the same bytes as when the list was made.
    #[inline]
    pub fn iter<T, F>(self, mut item: F) -> impl Iterator<Item = T> + Clone + use<'a, T, F>
    where
        F: FnMut(&mut Reader<'a>) -> Result<T, Malformed> + Clone,
    {
        let mut reader = Reader::new(self.bytes);
        (0..self.len).map_while(move |_| item(&mut reader).ok())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_length_must_be_minimal_and_within_the_limit() {
        let length = |bytes: &[u8]| Reader::whole(bytes, Reader::length).map_err(|error| error.flaw);
        assert_eq!(length(&[0xfc]), Ok(0xfc));
        assert_eq!(length(&[0xfd, 0xfc, 0]), Err(Flaw::LengthNotMinimal));
        assert_eq!(length(&[0xfd, 0xfd, 0]), Ok(0xfd));
        assert_eq!(length(&[0xfe, 0xff, 0xff, 0, 0]), Err(Flaw::LengthNotMinimal));
        assert_eq!(length(&[0xfe, 0, 0, 1, 0]), Ok(1 << 16));
        assert_eq!(length(&[0xfe, 0, 0, 0, 2]), Ok(1 << 25));
        assert_eq!(length(&[0xfe, 1, 0, 0, 2]), Err(Flaw::LengthTooLarge));
        assert_eq!(length(&[0xff, 0xff, 0xff, 0xff, 0xff, 0, 0, 0, 0]), Err(Flaw::LengthNotMinimal));
        assert_eq!(length(&[0xff, 0, 0, 0, 0, 1, 0, 0, 0]), Err(Flaw::LengthTooLarge));
        assert_eq!(length(&[0xfd, 1]), Err(Flaw::CutShort));
        assert_eq!(length(&[1, 1]), Err(Flaw::TrailingBytes));
    }
}
