//! A transaction of either kind of chain.

use bitcoin::hashes::Hash;
use bitcoin::taproot::TAPROOT_LEAF_MASK;
use bitcoin::{OutPoint, Txid};
use simval_platform::{OutOfMemory, TryVec};
use simval_primitives::taproot::LEAF_VERSION;
use simval_primitives::{Input, Malformed, Reader, double_hash};

use super::Output;
use crate::ChainKind;
use crate::memory::try_all;

/// A well-formed transaction, in place.
#[derive(Clone, Copy)]
#[allow(missing_docs, reason = "the variants are those of `ChainKind`")]
pub enum Transaction<'a> {
    Bitcoin(simval_primitives::bitcoin::Transaction<'a>),
    #[cfg(feature = "liquid")]
    Elements(simval_primitives::liquid::Transaction<'a>),
}

/// Evaluates an expression on the view of whichever kind there is.
macro_rules! on_view {
    ($transaction:expr, $view:ident => $result:expr) => {
        match $transaction {
            Self::Bitcoin($view) => $result,
            #[cfg(feature = "liquid")]
            Self::Elements($view) => $result,
        }
    };
}

impl<'a> Transaction<'a> {
    #[inline]
    pub(crate) fn read(kind: ChainKind, reader: &mut Reader<'a>) -> Result<Self, Malformed> {
        match kind {
            ChainKind::Bitcoin => simval_primitives::bitcoin::Transaction::read(reader).map(Self::Bitcoin),
            #[cfg(feature = "liquid")]
            ChainKind::Elements => simval_primitives::liquid::Transaction::read(reader).map(Self::Elements),
        }
    }

    pub(crate) fn kind(&self) -> ChainKind {
        match self {
            Self::Bitcoin(_) => ChainKind::Bitcoin,
            #[cfg(feature = "liquid")]
            Self::Elements(_) => ChainKind::Elements,
        }
    }

    /// All of its bytes.
    pub fn bytes(&self) -> &'a [u8] {
        on_view!(self, view => view.bytes())
    }

    pub(super) fn txid_preimage(&self) -> [&'a [u8]; 3] {
        on_view!(self, view => view.txid_preimage())
    }

    pub(crate) fn txid(&self) -> Txid {
        Txid::from_byte_array(double_hash(&self.txid_preimage()).to_bytes())
    }

    pub(crate) fn has_witnesses(&self) -> bool {
        on_view!(self, view => view.has_witnesses())
    }

    pub(crate) fn input_count(&self) -> usize {
        on_view!(self, view => view.outline().inputs)
    }

    /// Its only input, if it is a coinbase.
    pub(super) fn coinbase_input(&self) -> Option<Input<'a>> {
        let first = match self {
            Self::Bitcoin(view) => view.inputs().next(),
            #[cfg(feature = "liquid")]
            Self::Elements(view) => view.inputs().next().map(|input| input.common),
        };
        first.filter(|input| input.is_null() && self.input_count() == 1)
    }

    pub(super) fn last_script(&self, is_wanted: impl Fn(&&[u8]) -> bool) -> Option<&'a [u8]> {
        on_view!(self, view => view.outputs().map(|output| output.script).filter(is_wanted).last())
    }

    /// Whether a witness reveals a Simplicity leaf. If none does, the spent outputs do not matter.
    pub(crate) fn reveals_leaf(&self) -> bool {
        match self {
            Self::Bitcoin(view) => view.inputs().filter_map(leaf_script).any(|script| script.len() == 32),
            #[cfg(feature = "liquid")]
            Self::Elements(view) => view.inputs().any(|input| leaf_script(input.common).is_some()),
        }
    }

    /// What each input spends. A pegin spends no output of this chain.
    pub(crate) fn outpoints(&self) -> Result<Vec<Option<OutPoint>>, OutOfMemory> {
        let point =
            |input: Input| OutPoint::new(Txid::from_byte_array(*input.previous_txid), input.previous_index);
        match self {
            Self::Bitcoin(view) => Vec::try_collect(view.inputs().map(point).map(Some)),
            #[cfg(feature = "liquid")]
            Self::Elements(view) => {
                Vec::try_collect(view.inputs().map(|input| (!input.is_pegin).then(|| point(input.common))))
            }
        }
    }

    pub(super) fn outputs(&self) -> Result<Vec<Output>, OutOfMemory> {
        match self {
            Self::Bitcoin(view) => {
                try_all(view.outputs().map(|output| Output::bitcoin(output.value, &[output.script])))
            }
            #[cfg(feature = "liquid")]
            Self::Elements(view) => try_all(
                view.outputs()
                    .map(|output| Output::elements(output.asset, Some(output.value), &[output.script])),
            ),
        }
    }
}

#[inline]
fn leaf_script(input: Input<'_>) -> Option<&[u8]> {
    let top = input.witness.top();
    let version = top.item(0)?.first()? & TAPROOT_LEAF_MASK;
    top.item(1).filter(|_| version == LEAF_VERSION)
}
