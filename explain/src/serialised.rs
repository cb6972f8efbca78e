//! What serialised bytes are, for a reader that has no spent outputs yet or must say what it was given instead.
//!
//! These are the readers of [`Spending::from_bytes`](simval_consensus::Spending::from_bytes). They allocate nothing.

use simval_consensus::{Chain, Malformed};
#[cfg(feature = "liquid")]
use simval_primitives::liquid;
use simval_primitives::{Reader, bitcoin};

/// What can be said of a transaction alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outline {
    /// How many inputs it has.
    pub inputs: usize,
    /// Whether its one input names no output.
    pub is_coinbase: bool,
}

/// Reads exactly one transaction of `chain`.
///
/// # Errors
///
/// If the chain's node would not parse it.
pub fn transaction(chain: Chain, bytes: &[u8]) -> Result<Outline, Malformed> {
    Reader::whole(bytes, |reader| read_transaction(chain, reader))
}

/// Checks that the bytes are exactly one output of `chain`. It may be null, as a pegin's placeholder is.
///
/// # Errors
///
/// If they are not.
pub fn check_output(chain: Chain, bytes: &[u8]) -> Result<(), Malformed> {
    Reader::whole(bytes, |reader| match chain {
        #[cfg(feature = "liquid")]
        Chain::Liquid { .. } => liquid::Output::read_or_null(reader).map(drop),
        _ => bitcoin::Output::read(reader).map(drop),
    })
}

/// Whether the bytes are exactly one block of `chain`.
pub fn is_block(chain: Chain, bytes: &[u8]) -> bool {
    let transactions = Reader::whole(bytes, |reader| {
        match chain {
            #[cfg(feature = "liquid")]
            Chain::Liquid { .. } => liquid::Header::read(reader).map(drop),
            _ => reader.take(bitcoin::HEADER_LEN).map(drop),
        }?;
        reader.list(|reader| read_transaction(chain, reader))
    });
    transactions.is_ok_and(|transactions| !transactions.is_empty())
}

fn read_transaction(chain: Chain, reader: &mut Reader) -> Result<Outline, Malformed> {
    let (inputs, first) = match chain {
        #[cfg(feature = "liquid")]
        Chain::Liquid { .. } => {
            let transaction = liquid::Transaction::read(reader)?;
            (transaction.outline().inputs, transaction.inputs().next().map(|input| input.common))
        }
        _ => {
            let transaction = bitcoin::Transaction::read(reader)?;
            (transaction.outline().inputs, transaction.inputs().next())
        }
    };
    Ok(Outline { inputs, is_coinbase: inputs == 1 && first.is_some_and(|input| input.is_null()) })
}
