//! Assets, values and nonces, each of which is either explicit or hidden in a commitment.

use simval_platform::Digest;

use crate::hashing::Message;
use crate::{Flaw, Malformed, Reader};

const NULL: u8 = 0x00;
const EXPLICIT: u8 = 0x01;

// The first byte of each kind of commitment, but for its lowest bit.
const NONCE: u8 = 0x02;
const VALUE: u8 = 0x08;
const ASSET: u8 = 0x0a;

/// A field that is not null. Its commitments start with `PREFIX`, or with the byte after that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Confidential<T, const PREFIX: u8> {
    /// It is hidden. No rule here tests whether this is a point of the curve.
    Commitment {
        /// The lowest bit of the first byte.
        low_bit: bool,
        /// The other 32 bytes.
        x: Digest,
    },
    /// It is in the open.
    Explicit(T),
}

/// An asset's id.
pub type Asset = Confidential<Digest, ASSET>;
/// An amount, in the asset's smallest unit.
pub type Value = Confidential<u64, VALUE>;
/// An output's nonce.
pub type Nonce = Confidential<Digest, NONCE>;

impl<T, const PREFIX: u8> Confidential<T, PREFIX> {
    /// Whether it is hidden.
    #[inline]
    pub fn is_commitment(&self) -> bool {
        matches!(self, Self::Commitment { .. })
    }

    /// A proof counts only beside a commitment, whatever the witness holds.
    pub(super) fn proof<'a>(&self, proof: &'a [u8]) -> &'a [u8] {
        if self.is_commitment() { proof } else { &[] }
    }

    #[inline]
    fn read_with<'a>(
        reader: &mut Reader<'a>,
        explicit: impl FnOnce(&mut Reader<'a>) -> Result<T, Malformed>,
    ) -> Result<Option<Self>, Malformed> {
        Ok(match reader.byte()? {
            NULL => None,
            EXPLICIT => Some(Self::Explicit(explicit(reader)?)),
            first if first & !1 == PREFIX => {
                Some(Self::Commitment { low_bit: first & 1 == 1, x: Digest::from_bytes(reader.array()?) })
            }
            first => return Err(Flaw::UnknownPrefix(first).at(reader.offset() - 1)),
        })
    }

    #[inline]
    fn encode_with(self, explicit: impl FnOnce(T) -> ([u64; 4], usize)) -> Encoded {
        match self {
            Self::Commitment { low_bit, x } => {
                Encoded { first: PREFIX | u8::from(low_bit), rest: x.0, rest_len: 32 }
            }
            Self::Explicit(value) => {
                let (rest, rest_len) = explicit(value);
                Encoded { first: EXPLICIT, rest, rest_len }
            }
        }
    }
}

impl<const PREFIX: u8> Confidential<Digest, PREFIX> {
    /// Reads an asset or a nonce; `None` if it is null.
    #[inline]
    pub fn read(reader: &mut Reader) -> Result<Option<Self>, Malformed> {
        Self::read_with(reader, |reader| reader.array().map(Digest::from_bytes))
    }
}

impl Value {
    /// Reads a value; `None` if it is null. An explicit one is big-endian.
    #[inline]
    pub fn read(reader: &mut Reader) -> Result<Option<Self>, Malformed> {
        Self::read_with(reader, |reader| reader.array().copied().map(u64::from_be_bytes))
    }
}

/// A field as a transaction serialises it, which is also how it enters digests.
#[derive(Clone, Copy, Debug)]
pub struct Encoded {
    /// The first byte.
    pub first: u8,
    /// Words that start with the other bytes.
    pub rest: [u64; 4],
    /// How many other bytes there are: 0, 8 or 32.
    pub rest_len: usize,
}

impl<const PREFIX: u8> From<Confidential<Digest, PREFIX>> for Encoded {
    #[inline]
    fn from(field: Confidential<Digest, PREFIX>) -> Self {
        field.encode_with(|digest| (digest.0, 32))
    }
}

impl From<Value> for Encoded {
    #[inline]
    fn from(value: Value) -> Self {
        value.encode_with(|amount| ([amount, 0, 0, 0], 8))
    }
}

impl<T: Into<Self>> From<Option<T>> for Encoded {
    #[inline]
    fn from(field: Option<T>) -> Self {
        field.map_or(Self { first: NULL, rest: [0; 4], rest_len: 0 }, Into::into)
    }
}

impl Message {
    #[inline]
    pub(super) fn field(&mut self, field: impl Into<Encoded>) {
        let Encoded { first, rest, rest_len } = field.into();
        self.bytes(&[first]);
        self.bytes(&Digest(rest).to_bytes()[..rest_len]);
    }
}
