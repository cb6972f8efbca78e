//! A serialised Elements transaction, read in place. The reader accepts exactly what the node's does, and like it
//! looks inside no commitment and no proof.

use bitcoin::Weight;
use simval_platform::Digest;

use super::{Asset, Issuance, Nonce, Value};
use crate::{Flaw, List, Malformed, Outline, Reader, Stack, TxidSource};

const ISSUANCE_FLAG: u32 = 1 << 31;
const PEGIN_FLAG: u32 = 1 << 30;

/// An output, with its proofs.
#[derive(Clone, Copy, Debug)]
pub struct Output<'a> {
    /// Its asset. No parser lets a null one through, but libsimplicity's C interface does.
    pub asset: Option<Asset>,
    /// Its value.
    pub value: Value,
    /// Its nonce.
    pub nonce: Option<Nonce>,
    /// Its script.
    pub script: &'a [u8],
    /// The proof for its asset, as the witness holds it.
    pub surjection_proof: &'a [u8],
    /// The proof for its value, likewise.
    pub range_proof: &'a [u8],
}

impl<'a> Output<'a> {
    /// Reads the asset, the value, the nonce and the script. The proofs stay empty.
    #[inline]
    pub fn read(reader: &mut Reader<'a>) -> Result<Self, Malformed> {
        let start = reader.offset();
        Self::read_or_null(reader)?.ok_or_else(|| Flaw::NullOutput.at(start))
    }

    /// The same, but `None` if the asset or the value is null, as in the placeholder that a node has for a pegin.
    #[inline]
    pub fn read_or_null(reader: &mut Reader<'a>) -> Result<Option<Self>, Malformed> {
        let (asset, value, nonce, script) =
            (Asset::read(reader)?, Value::read(reader)?, Nonce::read(reader)?, reader.bytes()?);
        Ok(asset.and(value).map(|value| Self {
            asset,
            value,
            nonce,
            script,
            surjection_proof: &[],
            range_proof: &[],
        }))
    }
}

/// An input, with its witnesses.
#[derive(Clone, Copy, Debug)]
pub struct Input<'a> {
    /// What inputs have on every chain.
    pub common: crate::Input<'a>,
    /// Whether it claims coins of the parent chain. Only the flag in its index says so.
    pub is_pegin: bool,
    /// Its issuance.
    pub issuance: Option<Issuance>,
    /// The range proofs of the issuance's asset amount and token amount, as the witness holds them.
    pub issuance_proofs: [&'a [u8]; 2],
    /// The pegin witness, which any input may have.
    pub pegin_witness: Stack<'a>,
}

/// What the witness of a pegin says.
#[derive(Clone, Copy, Debug)]
pub struct Pegin<'a> {
    /// The output that the input counts as spending.
    pub spent: Output<'a>,
    /// The hash of the parent chain's genesis block.
    pub parent_genesis: Digest,
}

impl<'a> Input<'a> {
    /// `None` if the input is no pegin, or if its pegin witness has a shape for which the node runs no script.
    pub fn pegin(&self) -> Option<Pegin<'a>> {
        if !self.is_pegin || self.pegin_witness.len() != 6 {
            return None;
        }
        let mut items = self.pegin_witness.items();
        let value = Value::Explicit(u64::from_le_bytes(*items.next()?.first_chunk()?));
        let asset = Some(Asset::Explicit(Digest::from_bytes(items.next()?.try_into().ok()?)));
        let parent_genesis = Digest::from_bytes(items.next()?.try_into().ok()?);
        let spent = Output {
            asset,
            value,
            nonce: None,
            script: items.next()?,
            surjection_proof: &[],
            range_proof: &[],
        };
        Some(Pegin { spent, parent_genesis })
    }

    /// Reads all but the witnesses.
    #[inline]
    fn read(reader: &mut Reader<'a>) -> Result<Self, Malformed> {
        let (previous_txid, index) = (reader.array()?, reader.u32()?);
        // The index of a coinbase has no flags.
        let flags = if index == u32::MAX { 0 } else { index & (ISSUANCE_FLAG | PEGIN_FLAG) };
        Ok(Self {
            common: crate::Input {
                previous_txid,
                previous_index: index ^ flags,
                script_sig: reader.bytes()?,
                sequence: reader.u32()?,
                witness: Stack::default(),
            },
            is_pegin: flags & PEGIN_FLAG != 0,
            issuance: (flags & ISSUANCE_FLAG != 0).then(|| Issuance::read(reader)).transpose()?,
            issuance_proofs: [&[]; 2],
            pegin_witness: Stack::default(),
        })
    }
}

/// The issuance's proofs, the script witness and the pegin witness.
#[inline]
fn read_input_witness<'a>(
    reader: &mut Reader<'a>,
) -> Result<([&'a [u8]; 2], Stack<'a>, Stack<'a>), Malformed> {
    Ok((read_proofs(reader)?, Stack::read(reader)?, Stack::read(reader)?))
}

#[inline]
fn read_proofs<'a>(reader: &mut Reader<'a>) -> Result<[&'a [u8]; 2], Malformed> {
    Ok([reader.bytes()?, reader.bytes()?])
}

/// A well-formed transaction.
#[derive(Clone, Copy, Debug)]
pub struct Transaction<'a> {
    bytes: &'a [u8],
    version: &'a [u8; 4],
    /// From the count of inputs to the lock time.
    body: &'a [u8],
    inputs: List<'a>,
    outputs: List<'a>,
    lock_time: u32,
    /// One for each input, or nothing.
    input_witnesses: &'a [u8],
    /// One for each output, or nothing.
    output_witnesses: &'a [u8],
}

impl<'a> Transaction<'a> {
    /// Reads one transaction.
    pub fn read(reader: &mut Reader<'a>) -> Result<Self, Malformed> {
        let start = *reader;
        let version = reader.array()?;
        let has_witnesses = match reader.byte()? {
            flag @ 0..=1 => flag == 1,
            flag => return Err(Flaw::UnknownFlag(flag).at(reader.offset() - 1)),
        };
        let body_start = *reader;
        let (inputs, outputs, lock_time) =
            (reader.list(Input::read)?, reader.list(Output::read)?, reader.u32()?);
        let (body, witnesses_start) = (reader.since(&body_start), reader.offset());
        let [input_count, output_count] = if has_witnesses { [inputs.len(), outputs.len()] } else { [0; 2] };
        let input_witnesses = reader.items(input_count, read_input_witness)?.bytes();
        let output_witnesses = reader.items(output_count, read_proofs)?.bytes();
        // An empty field takes one byte.
        if has_witnesses && reader.offset() - witnesses_start == 4 * input_count + 2 * output_count {
            return Err(Flaw::EmptyWitnesses.at(witnesses_start));
        }
        let bytes = reader.since(&start);
        Ok(Self { bytes, version, body, inputs, outputs, lock_time, input_witnesses, output_witnesses })
    }

    /// Fails if the node would run none of its scripts, because the witness of a pegin has the wrong shape.
    ///
    /// The offset is that of the input's witness in the transaction.
    pub fn check_pegins(&self) -> Result<(), Malformed> {
        let start = self.bytes.len() - self.output_witnesses.len() - self.input_witnesses.len();
        let Some(index) = self.inputs().position(|input| input.is_pegin && input.pegin().is_none()) else {
            return Ok(());
        };
        let before = Reader::new(self.input_witnesses).items(index, read_input_witness).unwrap_or_default();
        Err(Flaw::PeginWitness.at(start + before.bytes().len()))
    }

    /// All of its bytes.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The bytes that its id is the double hash of.
    pub fn txid_preimage(&self) -> [&'a [u8]; 3] {
        [self.version, &[0], self.body]
    }

    /// Whether any input or output has a witness.
    pub fn has_witnesses(&self) -> bool {
        !self.input_witnesses.is_empty() || !self.output_witnesses.is_empty()
    }

    /// Its version, lock time, id and counts.
    pub fn outline(&self) -> Outline<'a> {
        Outline {
            version: u32::from_le_bytes(*self.version),
            lock_time: self.lock_time,
            txid: TxidSource::Preimage(self.txid_preimage()),
            inputs: self.inputs.len(),
            outputs: self.outputs.len(),
        }
    }

    /// Its weight, without any discount.
    pub fn weight(&self) -> Weight {
        let stripped: u64 = self.txid_preimage().iter().map(|part| part.len() as u64).sum();
        Weight::from_wu(3 * stripped + self.bytes.len() as u64)
    }

    /// Its inputs, with their witnesses.
    pub fn inputs(&self) -> impl Iterator<Item = Input<'a>> + Clone + use<'a> {
        let mut witnesses = Reader::new(self.input_witnesses);
        self.inputs.iter(Input::read).map(move |mut input| {
            (input.issuance_proofs, input.common.witness, input.pegin_witness) =
                read_input_witness(&mut witnesses).unwrap_or_default();
            input
        })
    }

    /// Its outputs, with their proofs.
    pub fn outputs(&self) -> impl Iterator<Item = Output<'a>> + Clone + use<'a> {
        let mut witnesses = Reader::new(self.output_witnesses);
        self.outputs.iter(Output::read).map(move |output| {
            let [surjection_proof, range_proof] = read_proofs(&mut witnesses).unwrap_or_default();
            Output { surjection_proof, range_proof, ..output }
        })
    }

    /// Reads one output for each input. That of a pegin may be null, since it is never used.
    pub fn read_spent(&self, reader: &mut Reader<'a>) -> Result<List<'a>, Malformed> {
        let mut inputs = self.inputs.iter(Input::read);
        reader.items(self.inputs.len(), |reader| match inputs.next() {
            Some(input) if input.is_pegin => Output::read_or_null(reader),
            _ => Output::read(reader).map(Some),
        })
    }

    /// Each input with the output that it spends. For a pegin that is the one which its witness describes.
    ///
    /// `spent` must come from [`read_spent`](Self::read_spent), and [`check_pegins`](Self::check_pegins) must hold.
    pub fn inputs_with(
        &self,
        spent: List<'a>,
    ) -> impl Iterator<Item = (Input<'a>, Output<'a>)> + Clone + use<'a> {
        self.inputs().zip(spent.iter(Output::read_or_null)).map_while(|(input, given)| {
            Some((input, if input.is_pegin { input.pegin()?.spent } else { given? }))
        })
    }
}
