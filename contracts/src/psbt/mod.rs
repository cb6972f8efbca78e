//! PSBTs of version 0 (BIP-174) and 2 (BIP-370), and with the feature `liquid` the PSETs of Elements.
//!
//! A PSBT is a row of key-value maps: a global one, one for each input, and one for each output. Every field that
//! those BIPs and BIP-371 define is checked for its shape; others are passed over, and kept. The `bitcoin` crate has no
//! version 2, which is what Bitcoin Core makes by default, and it does not keep a PSBT byte for byte.

mod bitcoin;
mod fields;
#[cfg(feature = "liquid")]
mod liquid;
mod map;
mod version_2;

use ::bitcoin::{BlockHash, Witness};
use simval_consensus::Spending;
use simval_language::Cmr;
use simval_platform::OutOfMemory;
use simval_primitives::taproot::LEAF_VERSION;
use simval_primitives::{Input, Reader, Stack};

use self::fields::{FINAL_SCRIPT_SIG, FINAL_WITNESS, LEAF_SCRIPT, SPENT_OUTPUT};
use self::map::{Map, Subject};
use crate::draft::writer::Writer;
use crate::{Draft, Error};

const PSBT_MAGIC: &[u8] = b"psbt\xff";
#[cfg(feature = "liquid")]
const PSET_MAGIC: &[u8] = b"pset\xff";

/// Why some bytes are no PSBT or PSET.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PsbtError {
    /// The text names the map and the field.
    #[error("{0}")]
    Malformed(String),
    /// It says nothing about the bytes.
    #[error("there is not enough memory to read it")]
    OutOfMemory,
}

impl From<OutOfMemory> for PsbtError {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

/// A well-formed PSBT or PSET. It borrows its bytes.
#[derive(Debug)]
pub struct Psbt<'a> {
    bytes: &'a [u8],
    is_pset: bool,
    contents: Contents<'a>,
}

/// What the maps of either chain come to.
#[derive(Debug, Default)]
struct Contents<'a> {
    transaction: Vec<u8>,
    /// Each input's map, and the output that it spends if the map holds that.
    inputs: Vec<(Map<'a>, Option<Vec<u8>>)>,
    genesis: Option<BlockHash>,
    unblinded_output: Option<usize>,
}

impl<'a> Psbt<'a> {
    /// Reads all of `bytes`. No allocation that grows with them can abort.
    ///
    /// # Errors
    ///
    /// If they break a rule of the format, or describe no transaction.
    pub fn read(bytes: &'a [u8]) -> Result<Self, PsbtError> {
        let reader = &mut Reader::new(bytes);
        let (is_pset, contents) = match reader.take(PSBT_MAGIC.len()) {
            Ok(PSBT_MAGIC) => (false, bitcoin::read(reader)?),
            #[cfg(feature = "liquid")]
            Ok(PSET_MAGIC) => (true, liquid::read(reader)?),
            _ => return Err(PsbtError::Malformed("the PSBT's magic bytes are damaged".into())),
        };
        match reader.rest().len() {
            0 => Ok(Self { bytes, is_pset, contents }),
            more => Err(Subject::global(is_pset).fault(format_args!(
                "ends at byte {}, and {more} more bytes follow its end",
                reader.offset()
            ))),
        }
    }

    /// Whether it is a PSET, and so for an Elements chain.
    pub fn is_pset(&self) -> bool {
        self.is_pset
    }

    /// The genesis hash of its chain, if it is a PSET that states one.
    pub fn genesis(&self) -> Option<BlockHash> {
        self.contents.genesis
    }

    /// The first output of a PSET that is to be blinded and is not yet. Blinding changes what signatures cover.
    pub fn unblinded_output(&self) -> Option<usize> {
        self.contents.unblinded_output
    }

    /// Its transaction, serialised, with the scriptSig and the witness of each input that is final.
    pub fn transaction(&self) -> &[u8] {
        &self.contents.transaction
    }

    /// The output that each input spends, serialised; an error for one that it does not hold.
    pub fn spent_outputs(&self) -> impl Iterator<Item = Result<&[u8], PsbtError>> {
        self.contents.inputs.iter().map(|(map, spent)| {
            let is_final = map.has(FINAL_SCRIPT_SIG) || map.has(FINAL_WITNESS);
            let state = if is_final { "" } else { "is not final, and " };
            spent
                .as_deref()
                .ok_or_else(|| map.fault(format_args!("{state}does not hold the output that it spends")))
        })
    }

    /// The Simplicity leaves that input `index` names, each with its control block.
    pub fn leaves(&self, index: usize) -> impl Iterator<Item = (Cmr, &'a [u8])> {
        let leaves = self.contents.inputs.get(index).into_iter().flat_map(|(map, _)| map.all(LEAF_SCRIPT));
        leaves.filter_map(|(control_block, value)| {
            Some((Cmr::from_bytes(value.strip_suffix(&[LEAF_VERSION])?.try_into().ok()?), control_block))
        })
    }

    /// Its bytes, with `witness` as the final witness of input `index`. Every other field stays as it is.
    ///
    /// # Errors
    ///
    /// If there is no such input.
    pub fn with_final_witness(&self, index: usize, witness: &Witness) -> Result<Vec<u8>, Error> {
        let inputs = self.contents.inputs.len();
        let (map, _) = self.contents.inputs.get(index).ok_or(Error::NoSuchInput { index, inputs })?;
        let (place, mut writer) = (map.place_for(FINAL_WITNESS), Writer::default());
        writer.raw(&self.bytes[..place.start]);
        writer
            .entry(FINAL_WITNESS, |value| value.stack(Stack::Parsed(witness)))
            .raw(&self.bytes[place.end..]);
        Ok(writer.finish()?)
    }
}

/// A PSBT of version 0, or a PSET, that holds the transaction of `draft` and the outputs that it spends.
///
/// # Errors
///
/// If no PSET can describe the transaction, as when an input that is no pegin has a pegin witness.
pub fn of(draft: &Draft) -> Result<Vec<u8>, Error> {
    let bytes = match draft.spending().chain() {
        #[cfg(feature = "liquid")]
        simval_consensus::Chain::Liquid { genesis } => liquid::write(draft, genesis)?,
        _ => bitcoin::write(draft)?,
    };
    let is_faithful = Psbt::read(&bytes).is_ok_and(|psbt| psbt.transaction() == draft.transaction());
    if is_faithful { Ok(bytes) } else { Err(Error::NoPsbt) }
}

/// The inputs that are not final: they have neither a scriptSig nor a witness, and spend an output that needs one.
pub fn unfinished_inputs<'a>(spending: &Spending<'a>) -> impl Iterator<Item = usize> + use<'a> {
    const PAY_TO_ANCHOR: [u8; 4] = [0x51, 0x02, 0x4e, 0x73];
    let is_unfinished = |input: &Input, spent_script: &[u8]| {
        input.script_sig.is_empty() && input.witness.is_empty() && spent_script != PAY_TO_ANCHOR
    };
    spending
        .inputs()
        .enumerate()
        .filter(move |(_, (input, script))| is_unfinished(input, script))
        .map(|(index, _)| index)
}

/// Gives `input` its final scriptSig and witness, where `map` has them.
fn complete<'a>(input: &mut Input<'a>, map: &Map<'a>) -> Result<(), PsbtError> {
    input.script_sig = map.value(FINAL_SCRIPT_SIG).unwrap_or_default();
    input.witness = map.optional(FINAL_WITNESS, Stack::read)?.unwrap_or_default();
    Ok(())
}

/// The entries that an input has on every chain and in every version.
fn write_input(writer: &mut Writer, input: &Input, spent: &[u8]) {
    writer.entry(SPENT_OUTPUT, |value| value.raw(spent));
    writer.entry_unless_empty(FINAL_SCRIPT_SIG, input.script_sig);
    if !input.witness.is_empty() {
        writer.entry(FINAL_WITNESS, |value| value.stack(input.witness));
    }
}
