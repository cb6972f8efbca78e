//! A serialised transaction with the outputs that it spends.

use simval_consensus::{CallError, Chain, Flaw, Malformed, Spending, liquid};
use simval_explain::serialised::{self, Outline};

use super::memory;

pub(super) const IS_ELEMENTS: &str = "this is a transaction of Liquid or another Elements chain: give --network liquid, liquidtestnet or elements";
pub(super) const IS_BITCOIN: &str =
    "this is a transaction of Bitcoin: leave --network out, or give one of Bitcoin's";

/// A well-formed transaction with one spent output for each input.
pub(crate) struct Record {
    chain: Chain,
    transaction: Vec<u8>,
    /// Back to back.
    spent: Vec<u8>,
    /// The inputs that a PSBT has not made final, in order. They have no scriptSig and no witness here.
    pub(crate) unfinished: Vec<usize>,
    /// The PSBT or PSET that it came from.
    pub(crate) psbt: Option<Vec<u8>>,
    /// It came without its spent outputs, and has placeholders for them.
    pub(crate) lacks_spent: bool,
}

impl Record {
    /// `spent` yields the serialised output that each input spends.
    pub(crate) fn new(
        chain: Chain,
        transaction: Vec<u8>,
        spent: impl IntoIterator<Item = Result<impl AsRef<[u8]>, String>>,
    ) -> Result<Self, String> {
        let inputs = outline(chain, &transaction)?.inputs;
        let (mut joined, mut spent_outputs) = (Vec::new(), 0);
        for output in spent {
            let output = output?;
            let output = output.as_ref();
            check_output(chain, output).map_err(|cause| format!("spent output {spent_outputs} {cause}"))?;
            memory::append(&mut joined, output)?;
            spent_outputs += 1;
        }
        if inputs != spent_outputs {
            return Err(CallError::SpentOutputCount { inputs, spent_outputs }.to_string());
        }
        Spending::from_bytes(chain, &transaction, &joined).map_err(|error| error.to_string())?;
        Ok(Self { chain, transaction, spent: joined, unfinished: Vec::new(), psbt: None, lacks_spent: false })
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

pub(super) fn outline(chain: Chain, transaction: &[u8]) -> Result<Outline, String> {
    serialised::transaction(chain, transaction).map_err(|error| {
        let (other, verdict) = if chain == Chain::Bitcoin {
            (liquid::mainnet(), IS_ELEMENTS)
        } else {
            (Chain::Bitcoin, IS_BITCOIN)
        };
        match serialised::transaction(other, transaction) {
            Ok(_) => verdict.into(),
            Err(_) => format!("the transaction {}", predicate(error, transaction)),
        }
    })
}

/// An error continues a sentence that names the output.
pub(super) fn check_output(chain: Chain, output: &[u8]) -> Result<(), String> {
    serialised::check_output(chain, output).map_err(|error| predicate(error, output))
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
