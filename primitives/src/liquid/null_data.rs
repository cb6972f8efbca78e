//! The operations of an output that only carries data.

use simval_platform::{Digest, OutOfMemory, TryVec};

use crate::hashing::Hashed;
use crate::{Malformed, Reader};

const OP_RETURN: u8 = 0x6a;

/// One operation behind an `OP_RETURN`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NullDatum {
    /// A push of data.
    Push {
        /// 0 if the opcode is the length, and 1, 2 or 3 for `OP_PUSHDATA1`, `2` or `4`.
        form: u8,
        /// The hash of the data.
        hash: Digest,
    },
    /// `OP_1NEGATE`.
    MinusOne,
    /// `OP_RESERVED`.
    Reserved,
    /// `OP_1` to `OP_16`, as 0 to 15.
    Small(u8),
}

/// `None` unless `script` is an `OP_RETURN` and then only such operations, with none cut short.
pub(super) fn parse(script: &[u8]) -> Result<Option<Vec<NullDatum>>, OutOfMemory> {
    let Some(operations) = script.strip_prefix(&[OP_RETURN]) else { return Ok(None) };
    let (mut reader, mut data) = (Reader::new(operations), Vec::new());
    while !reader.rest().is_empty() {
        let Ok(Some(datum)) = read(&mut reader) else { return Ok(None) };
        data.try_push(datum)?;
    }
    Ok(Some(data))
}

fn read(reader: &mut Reader) -> Result<Option<NullDatum>, Malformed> {
    let (form, len) = match reader.byte()? {
        len @ ..=0x4b => (0, len.into()),
        0x4c => (1, reader.byte()?.into()),
        0x4d => (2, u16::from_le_bytes(*reader.array()?).into()),
        0x4e => (3, reader.u32()? as usize),
        0x4f => return Ok(Some(NullDatum::MinusOne)),
        0x50 => return Ok(Some(NullDatum::Reserved)),
        opcode @ 0x51..=0x60 => return Ok(Some(NullDatum::Small(opcode - 0x51))),
        _ => return Ok(None),
    };
    Ok(Some(NullDatum::Push { form, hash: Hashed::new(reader.take(len)?).hash() }))
}
