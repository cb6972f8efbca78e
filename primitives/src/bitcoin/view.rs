//! A serialised Bitcoin transaction, read in place. The reader accepts exactly what Bitcoin Core's does.

use bitcoin::hashes::Hash;
use bitcoin::{TxIn, TxOut, Weight};

use crate::{Flaw, Input, List, Malformed, Outline, Reader, Stack, TxidSource};

/// The bytes of a block's header.
pub const HEADER_LEN: usize = 80;

/// An output.
#[derive(Clone, Copy, Debug)]
pub struct Output<'a> {
    /// Its value in satoshis.
    pub value: u64,
    /// Its script.
    pub script: &'a [u8],
}

impl<'a> Output<'a> {
    /// Reads the value, and then the script with its length.
    #[inline]
    pub fn read(reader: &mut Reader<'a>) -> Result<Self, Malformed> {
        Ok(Self { value: reader.u64()?, script: reader.bytes()? })
    }
}

impl<'a> From<&'a TxOut> for Output<'a> {
    #[inline]
    fn from(output: &'a TxOut) -> Self {
        Self { value: output.value.to_sat(), script: output.script_pubkey.as_bytes() }
    }
}

impl<'a> From<&'a TxIn> for Input<'a> {
    #[inline]
    fn from(input: &'a TxIn) -> Self {
        Self {
            previous_txid: input.previous_output.txid.as_byte_array(),
            previous_index: input.previous_output.vout,
            script_sig: input.script_sig.as_bytes(),
            sequence: input.sequence.0,
            witness: Stack::Parsed(&input.witness),
        }
    }
}

/// A well-formed transaction.
#[derive(Clone, Copy, Debug)]
pub struct Transaction<'a> {
    bytes: &'a [u8],
    version: &'a [u8; 4],
    /// The inputs and outputs, with their counts.
    body: &'a [u8],
    inputs: List<'a>,
    outputs: List<'a>,
    /// A stack for each input, or nothing.
    witnesses: &'a [u8],
    lock_time: &'a [u8; 4],
}

impl<'a> Transaction<'a> {
    /// Reads one transaction.
    ///
    /// A count of no inputs announces a flag. The flag 0 doubles as a count of no outputs, and the flag 1 needs at
    /// least one witness that is not empty.
    #[inline]
    pub fn read(reader: &mut Reader<'a>) -> Result<Self, Malformed> {
        let start = *reader;
        let version = reader.array()?;
        let has_witnesses = match *reader.rest() {
            [0, 1, ..] => reader.take(2).is_ok(),
            [0, flag @ 2..=u8::MAX, ..] => return Err(Flaw::UnknownFlag(flag).at(reader.offset() + 1)),
            _ => false,
        };
        let body_start = *reader;
        let (inputs, outputs) = (reader.list(read_input)?, reader.list(Output::read)?);
        let body = reader.since(&body_start);
        let witnesses = reader.items(if has_witnesses { inputs.len() } else { 0 }, Stack::read)?.bytes();
        // An empty stack takes one byte.
        if has_witnesses && witnesses.len() == inputs.len() {
            return Err(Flaw::EmptyWitnesses.at(reader.offset() - witnesses.len()));
        }
        let lock_time = reader.array()?;
        Ok(Self { bytes: reader.since(&start), version, body, inputs, outputs, witnesses, lock_time })
    }

    /// All of its bytes.
    #[inline]
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The bytes that its id is the double hash of.
    #[inline]
    pub fn txid_preimage(&self) -> [&'a [u8]; 3] {
        [self.version, self.body, self.lock_time]
    }

    /// Whether any input has a witness.
    #[inline]
    pub fn has_witnesses(&self) -> bool {
        !self.witnesses.is_empty()
    }

    /// Its version, lock time, id and counts.
    #[inline]
    pub fn outline(&self) -> Outline<'a> {
        Outline {
            version: u32::from_le_bytes(*self.version),
            lock_time: u32::from_le_bytes(*self.lock_time),
            txid: TxidSource::Preimage(self.txid_preimage()),
            inputs: self.inputs.len(),
            outputs: self.outputs.len(),
        }
    }

    /// Its weight.
    pub fn weight(&self) -> Weight {
        let stripped: u64 = self.txid_preimage().iter().map(|part| part.len() as u64).sum();
        Weight::from_wu(3 * stripped + self.bytes.len() as u64)
    }

    /// Its inputs, with their witnesses.
    #[inline]
    pub fn inputs(&self) -> impl Iterator<Item = Input<'a>> + Clone + use<'a> {
        let mut witnesses = Reader::new(self.witnesses);
        self.inputs
            .iter(read_input)
            .map(move |input| Input { witness: Stack::read(&mut witnesses).unwrap_or_default(), ..input })
    }

    /// Its outputs.
    #[inline]
    pub fn outputs(&self) -> impl Iterator<Item = Output<'a>> + Clone + use<'a> {
        self.outputs.iter(Output::read)
    }
}

#[inline]
fn read_input<'a>(reader: &mut Reader<'a>) -> Result<Input<'a>, Malformed> {
    Ok(Input {
        previous_txid: reader.array()?,
        previous_index: reader.u32()?,
        script_sig: reader.bytes()?,
        sequence: reader.u32()?,
        witness: Stack::default(),
    })
}
