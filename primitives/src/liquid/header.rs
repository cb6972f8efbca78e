//! The header of an Elements block, whose length varies.

use simval_platform::Digest;

use crate::{Flaw, Malformed, Reader, Stack, double_hash};

/// The bit of the version that marks a header of a dynamic federation.
const DYNAMIC: u32 = 1 << 31;

/// A header, either of a signed block or of a dynamic federation.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Header<'a> {
    /// The version, with the bit that tells the two kinds apart.
    pub version: u32,
    /// The hash of the block before.
    pub previous: &'a [u8; 32],
    /// The Merkle root of the transactions' ids.
    pub merkle_root: &'a [u8; 32],
    /// The time, in seconds.
    pub time: u32,
    /// The height.
    pub height: u32,
    /// All but the signatures.
    hashed: &'a [u8],
}

impl<'a> Header<'a> {
    /// Reads a header, with its signatures.
    pub fn read(reader: &mut Reader<'a>) -> Result<Self, Malformed> {
        let start = *reader;
        let (version, previous, merkle_root) = (reader.u32()?, reader.array()?, reader.array()?);
        let (time, height) = (reader.u32()?, reader.u32()?);
        let hashed;
        if version & DYNAMIC == 0 {
            let _challenge = reader.bytes()?;
            hashed = reader.since(&start);
            let _solution = reader.bytes()?;
        } else {
            let _current_and_proposed = reader.items(2, skip_parameters)?;
            hashed = reader.since(&start);
            let _signatures = Stack::read(reader)?;
        }
        Ok(Self { version, previous, merkle_root, time, height, hashed })
    }

    /// The block's hash.
    pub fn hash(&self) -> Digest {
        double_hash(&[self.hashed])
    }
}

/// A federation's parameters are absent, compact or full.
fn skip_parameters(reader: &mut Reader) -> Result<(), Malformed> {
    match reader.byte()? {
        0 => {}
        1 => {
            let _script_limit_and_root = (reader.bytes()?, reader.u32()?, reader.take(32)?);
        }
        2 => {
            let _script_and_limit = (reader.bytes()?, reader.u32()?);
            let _peg_and_extension = (reader.bytes()?, reader.bytes()?, Stack::read(reader)?);
        }
        kind => return Err(Flaw::UnknownPrefix(kind).at(reader.offset() - 1)),
    }
    Ok(())
}
