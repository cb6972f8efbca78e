//! A transaction of any chain, with the outputs that it spends.

use bitcoin::hashes::Hash;
use bitcoin::{Transaction, TxOut, Txid, Weight};
use rayon::iter::Either;
use sha2::Sha256;
use simval_platform::OutOfMemory;
use simval_primitives::{Input, Malformed, Reader, ScriptSigs, TransactionEnv};

use crate::chain::{self, View};
use crate::{CallError, Chain, ReadError, Spend};

/// A transaction, with the output that each of its inputs spends. It borrows both.
#[derive(Clone, Copy, Debug)]
pub struct Spending<'a>(Form<'a>);

#[derive(Clone, Copy, Debug)]
enum Form<'a> {
    Parsed(chain::bitcoin::Parsed<'a>),
    Bitcoin(chain::bitcoin::Serialised<'a>),
    #[cfg(feature = "liquid")]
    Liquid(chain::liquid::Serialised<'a>),
}

/// Evaluates an expression on the [`View`] of whichever form there is.
macro_rules! on_view {
    ($spending:expr, $view:ident => $result:expr) => {
        match $spending.0 {
            Form::Parsed($view) => $result,
            Form::Bitcoin($view) => $result,
            #[cfg(feature = "liquid")]
            Form::Liquid($view) => $result,
        }
    };
}

/// A serialised transaction whose spent outputs have not been read yet.
pub(crate) enum Unpaired<'a> {
    Bitcoin(simval_primitives::bitcoin::Transaction<'a>),
    #[cfg(feature = "liquid")]
    Liquid(bitcoin::BlockHash, simval_primitives::liquid::Transaction<'a>),
}

impl<'a> Unpaired<'a> {
    pub(crate) fn read(chain: Chain, reader: &mut Reader<'a>) -> Result<Self, Malformed> {
        Ok(match chain {
            Chain::Bitcoin => Self::Bitcoin(simval_primitives::bitcoin::Transaction::read(reader)?),
            #[cfg(feature = "liquid")]
            Chain::Liquid { genesis } => Self::Liquid(genesis, chain::liquid::read_transaction(reader)?),
        })
    }

    pub(crate) fn is_coinbase(&self) -> bool {
        match self {
            Self::Bitcoin(transaction) => {
                transaction.outline().inputs == 1 && transaction.inputs().all(|input| input.is_null())
            }
            #[cfg(feature = "liquid")]
            Self::Liquid(_, transaction) => {
                transaction.outline().inputs == 1 && transaction.inputs().all(|input| input.common.is_null())
            }
        }
    }

    /// Reads one output for each input.
    pub(crate) fn pair(self, spent: &mut Reader<'a>) -> Result<Spending<'a>, Malformed> {
        Ok(Spending(match self {
            Self::Bitcoin(transaction) => Form::Bitcoin(chain::bitcoin::Serialised::new(transaction, spent)?),
            #[cfg(feature = "liquid")]
            Self::Liquid(genesis, transaction) => {
                Form::Liquid(chain::liquid::Serialised::new(genesis, transaction, spent)?)
            }
        }))
    }
}

impl<'a> Spending<'a> {
    /// A Bitcoin transaction, in the types of the `bitcoin` crate.
    ///
    /// # Errors
    ///
    /// Unless there is exactly one spent output for each input.
    pub fn new(transaction: &'a Transaction, spent: &'a [TxOut]) -> Result<Self, CallError> {
        let (inputs, spent_outputs) = (transaction.input.len(), spent.len());
        if inputs == spent_outputs {
            Ok(Self(Form::Parsed(chain::bitcoin::Parsed { transaction, spent })))
        } else {
            Err(CallError::SpentOutputCount { inputs, spent_outputs })
        }
    }

    /// A serialised transaction of `chain`, and the serialised outputs that its inputs spend, back to back and in
    /// order. It is read in place, and nothing is allocated.
    ///
    /// # Errors
    ///
    /// Unless the chain's node would parse exactly one transaction, and exactly one output for each of its inputs.
    pub fn from_bytes(chain: Chain, transaction: &'a [u8], spent: &'a [u8]) -> Result<Self, ReadError> {
        let unpaired = Reader::whole(transaction, |reader| Unpaired::read(chain, reader));
        let unpaired = unpaired.map_err(ReadError::Transaction)?;
        Reader::whole(spent, |reader| unpaired.pair(reader)).map_err(ReadError::SpentOutputs)
    }

    /// The chain whose rules apply to it.
    pub fn chain(&self) -> Chain {
        on_view!(self, view => view.chain())
    }

    /// The transaction's id. Each call computes it.
    pub fn txid(&self) -> Txid {
        Txid::from_byte_array(on_view!(self, view => view.txid()).to_bytes())
    }

    /// How many inputs the transaction has.
    pub fn input_count(&self) -> usize {
        on_view!(self, view => view.input_count())
    }

    /// The transaction's weight.
    pub fn weight(&self) -> Weight {
        on_view!(self, view => view.weight())
    }

    /// The inputs that are Simplicity spends, each with its index.
    pub fn spends(&self) -> impl Iterator<Item = (usize, Spend<'a>)> + use<'a> {
        let rules = self.chain().rules();
        let inputs = self.inputs().enumerate();
        inputs.filter_map(move |(index, (input, spent_script))| {
            Some((index, Spend::new(rules, &input, spent_script)?))
        })
    }

    /// Each input, with the script of the output that it spends.
    #[doc(hidden)]
    pub fn inputs(&self) -> impl Iterator<Item = (Input<'a>, &'a [u8])> + use<'a> {
        let inputs = match self.0 {
            Form::Parsed(view) => Either::Left(view.inputs()),
            Form::Bitcoin(view) => Either::Right(view.inputs()),
            #[cfg(feature = "liquid")]
            Form::Liquid(view) => return Either::Right(view.inputs()),
        };
        #[cfg(feature = "liquid")]
        let inputs = Either::Left(inputs);
        inputs
    }

    /// What programs see of the transaction.
    #[doc(hidden)]
    pub fn environment(&self, script_sigs: ScriptSigs) -> Result<TransactionEnv<'a>, OutOfMemory> {
        on_view!(self, view => view.environment(script_sigs))
    }

    pub(crate) fn identify(&self, hasher: &mut Sha256) {
        on_view!(self, view => view.identify(hasher));
    }

    pub(crate) fn stray_witness(&self) -> Option<usize> {
        on_view!(self, view => view.stray_witness())
    }
}
