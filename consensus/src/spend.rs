//! The taproot side of a spend: which inputs are ours, and what their witness stack holds.
//!
//! ```text
//! [padding]  witness data  program  script  control block  [annex]
//! ```

use bitcoin::taproot::TAPROOT_LEAF_MASK;
use bitcoin::{TxIn, TxOut, VarInt, Weight, Witness};
use simval_curve::Check;
use simval_language::{Cmr, CostWindow};
use simval_platform::Digest;
use simval_primitives::taproot::LEAF_VERSION;
use simval_primitives::{TapLeaf, annex};

use crate::SpendError;

/// What a spend gets beyond the size of its witness, in weight units.
const FREE_BUDGET: u64 = 50;

/// The top of a witness stack that reveals a leaf of version `0xbe`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RevealedLeaf<'a> {
    pub(crate) script: &'a [u8],
    control_block: &'a [u8],
    items_below: usize,
}

impl<'a> RevealedLeaf<'a> {
    pub(crate) fn of(witness: &'a Witness) -> Option<Self> {
        let items_below = (witness.len() - usize::from(annex(witness).is_some())).checked_sub(2)?;
        let (script, control_block) = (witness.nth(items_below)?, witness.nth(items_below + 1)?);
        (control_block.first()? & TAPROOT_LEAF_MASK == LEAF_VERSION).then_some(Self {
            script,
            control_block,
            items_below,
        })
    }
}

/// An input that is a Simplicity spend, valid or not.
#[derive(Clone, Copy, Debug)]
pub struct Spend<'a> {
    input: &'a TxIn,
    output_key: &'a [u8; 32],
    script: &'a [u8; 32],
    revealed: RevealedLeaf<'a>,
}

/// The items below the script.
pub(crate) struct Payload<'a> {
    pub(crate) program: &'a [u8],
    pub(crate) witness_data: &'a [u8],
    pub(crate) window: CostWindow,
}

impl<'a> Spend<'a> {
    /// The spend that `input` makes of `spent`, if it is one of Simplicity.
    ///
    /// # Consensus
    ///
    /// It is if `spent` is a taproot output, and the witness reveals a leaf of version `0xbe` whose script has
    /// exactly 32 bytes. With another length the leaf is one of an unknown version.
    pub fn of(input: &'a TxIn, spent: &'a TxOut) -> Option<Self> {
        let output_key = spent.script_pubkey.as_bytes().strip_prefix(&[0x51, 0x20])?.try_into().ok()?;
        let revealed = RevealedLeaf::of(&input.witness)?;
        Some(Self { input, output_key, script: revealed.script.try_into().ok()?, revealed })
    }

    /// The CMR that the leaf commits to.
    pub fn committed_cmr(&self) -> Cmr {
        Cmr::from_bytes(*self.script)
    }

    /// The control block.
    pub fn control_block(&self) -> &'a [u8] {
        self.revealed.control_block
    }

    /// The encoded program: the item below the script, if there is one.
    pub fn program(&self) -> Option<&'a [u8]> {
        self.item_below_script(1)
    }

    /// The encoded witness values: the item below the program, if there is one.
    pub fn witness_data(&self) -> Option<&'a [u8]> {
        self.item_below_script(2)
    }

    /// The padding: the item below the witness values, if there is one.
    pub fn padding(&self) -> Option<&'a [u8]> {
        self.item_below_script(3)
    }

    /// The serialised size of the whole witness stack, annex included, plus 50.
    pub fn budget(&self) -> Weight {
        Weight::from_wu(self.input.witness.size() as u64 + FREE_BUDGET)
    }

    fn item_below_script(&self, depth: usize) -> Option<&'a [u8]> {
        self.input.witness.nth(self.revealed.items_below.checked_sub(depth)?)
    }

    /// # Consensus
    ///
    /// The scriptSig must be empty (BIP-141), and then the control block must have a valid length (BIP-341).
    pub(crate) fn leaf(&self) -> Result<TapLeaf<'a>, SpendError> {
        if !self.input.script_sig.is_empty() {
            return Err(SpendError::WitnessMalleated { script_sig_len: self.input.script_sig.len() });
        }
        TapLeaf::new(self.control_block(), self.script)
            .ok_or(SpendError::WrongControlSize { len: self.control_block().len() })
    }

    /// The check that the output key commits to `leaf` (BIP-341).
    pub(crate) fn commitment(&self, leaf: &TapLeaf) -> Check {
        let output_key = Digest::from_bytes(self.output_key).0;
        Check::Commitment {
            internal_key: leaf.internal_key.0,
            tweak: leaf.tweak().0,
            output_key,
            odd: leaf.output_key_is_odd,
        }
    }

    /// # Consensus
    ///
    /// Two or three items lie below the script, and padding is all zero. With padding, the cost must exceed the budget
    /// that the next smaller padding would give; below an empty item comes no item.
    pub(crate) fn payload(&self) -> Result<Payload<'a>, SpendError> {
        let items = self.revealed.items_below;
        let (2..=3, Some(program), Some(witness_data)) = (items, self.program(), self.witness_data()) else {
            return Err(SpendError::WrongLength { items });
        };
        if let Some(offset) = self.padding().and_then(first_nonzero) {
            return Err(SpendError::PaddingNonzero { offset });
        }
        let item_size = |len: usize| (VarInt::from(len).size() + len) as u64;
        let budget = self.budget().to_wu();
        let floor = self.padding().map_or(0, |padding| {
            budget - item_size(padding.len()) + padding.len().checked_sub(1).map_or(0, item_size)
        });
        Ok(Payload { program, witness_data, window: CostWindow::from_weight_units(floor, budget) })
    }
}

fn first_nonzero(bytes: &[u8]) -> Option<usize> {
    // Padding can fill a block, and a loop with no early exit is vectorised.
    let is_zero = bytes.iter().fold(0, |all, byte| all | byte) == 0;
    if is_zero { None } else { bytes.iter().position(|&byte| byte != 0) }
}
