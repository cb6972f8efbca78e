//! A serialised transaction with the outputs that it spends.

use simval_consensus::{CallError, Chain, Flaw, Malformed, Spending, liquid};
use simval_primitives::Reader;

use super::OUT_OF_MEMORY;

/// A well-formed transaction with one spent output for each input.
pub(crate) struct Record {
    chain: Chain,
    transaction: Vec<u8>,
    /// Back to back.
    spent: Vec<u8>,
    /// The inputs that a PSBT has not made final, in order. They have no scriptSig and no witness here.
    pub(crate) unfinished: Vec<usize>,
}

impl Record {
    /// `spent` yields the serialised output that each input spends.
    pub(crate) fn new(
        chain: Chain,
        transaction: Vec<u8>,
        spent: impl IntoIterator<Item = Result<impl AsRef<[u8]>, String>>,
    ) -> Result<Self, String> {
        let inputs = input_count(chain, &transaction).map_err(|error| match chain {
            Chain::Bitcoin if input_count(liquid::mainnet(), &transaction).is_ok() => {
                "this is a transaction of Liquid or another Elements chain: give --network liquid, liquidtestnet or elements".into()
            }
            Chain::Liquid { .. } if input_count(Chain::Bitcoin, &transaction).is_ok() => {
                "this is a transaction of Bitcoin: leave --network out, or give one of Bitcoin's".into()
            }
            _ => format!("the transaction {}", predicate(error, &transaction)),
        })?;
        let (mut joined, mut spent_outputs) = (Vec::new(), 0);
        for output in spent {
            let output = output?;
            let output = output.as_ref();
            check_output(chain, output)
                .map_err(|error| format!("spent output {spent_outputs} {}", predicate(error, output)))?;
            joined.try_reserve(output.len()).map_err(|_| OUT_OF_MEMORY)?;
            joined.extend_from_slice(output);
            spent_outputs += 1;
        }
        if inputs != spent_outputs {
            return Err(CallError::SpentOutputCount { inputs, spent_outputs }.to_string());
        }
        Spending::from_bytes(chain, &transaction, &joined).map_err(|error| error.to_string())?;
        Ok(Self { chain, transaction, spent: joined, unfinished: Vec::new() })
    }

    pub(crate) fn transaction(&self) -> &[u8] {
        &self.transaction
    }

    /// The spent outputs, back to back.
    pub(crate) fn spent(&self) -> &[u8] {
        &self.spent
    }

    pub(crate) fn spending(&self) -> Spending<'_> {
        Spending::from_bytes(self.chain, &self.transaction, &self.spent)
            .expect("it was read when the record was made")
    }
}

fn input_count(chain: Chain, transaction: &[u8]) -> Result<usize, Malformed> {
    Reader::whole(transaction, |reader| match chain {
        Chain::Bitcoin => Ok(simval_primitives::bitcoin::Transaction::read(reader)?.outline().inputs),
        _ => Ok(simval_primitives::liquid::Transaction::read(reader)?.outline().inputs),
    })
}

fn check_output(chain: Chain, output: &[u8]) -> Result<(), Malformed> {
    Reader::whole(output, |reader| match chain {
        Chain::Bitcoin => simval_primitives::bitcoin::Output::read(reader).map(drop),
        _ => simval_primitives::liquid::Output::read_or_null(reader).map(drop),
    })
}

/// Continues a sentence that names the bytes.
fn predicate(error: Malformed, bytes: &[u8]) -> String {
    match error.flaw {
        Flaw::CutShort => format!("is truncated: it ends after {} bytes", bytes.len()),
        Flaw::TrailingBytes => {
            format!(
                "ends at byte {}, and {} more bytes follow its end",
                error.offset,
                bytes.len() - error.offset
            )
        }
        _ => format!("is malformed: {error}"),
    }
}
