//! The taproot side of a spend, as far as it is the same on every chain.

use bitcoin::taproot::TAPROOT_LEAF_MASK;
use bitcoin::{TxIn, TxOut, Weight};
use simval_bitmachine::{Claim, Scratch};
use simval_curve::Check;
use simval_jets::Jets;
use simval_language::{Cmr, FREE_BUDGET, Measured};
use simval_platform::{Digest, OutOfMemory};
use simval_primitives::taproot::LEAF_VERSION;
use simval_primitives::{ControlBlock, Input, StackTop, TapLeaf};

use crate::SpendError;
use crate::chain::{self, Rules};

// How deep each item lies below the annex.
const CONTROL_BLOCK: usize = 0;
const SCRIPT: usize = 1;
const PROGRAM: usize = 2;
const WITNESS_DATA: usize = 3;
const PADDING: usize = 4;

/// The key of a taproot output.
pub(crate) fn output_key(script: &[u8]) -> Option<&[u8; 32]> {
    script.strip_prefix(&[0x51, 0x20])?.try_into().ok()
}

/// The script, if the stack reveals a leaf of version `0xbe`.
pub(crate) fn revealed_script<'a>(top: &StackTop<'a>) -> Option<&'a [u8]> {
    let version = top.item(CONTROL_BLOCK)?.first()? & TAPROOT_LEAF_MASK;
    top.item(SCRIPT).filter(|_| version == LEAF_VERSION)
}

/// An input that is a Simplicity spend, valid or not.
#[derive(Clone, Copy, Debug)]
pub struct Spend<'a> {
    rules: &'static Rules,
    script_sig_len: usize,
    output_key: &'a [u8; 32],
    top: StackTop<'a>,
    budget: Weight,
}

impl<'a> Spend<'a> {
    /// The spend that `input` makes of `spent` on Bitcoin, if it is one of Simplicity.
    ///
    /// # Consensus
    ///
    /// It is if `spent` is a taproot output, and the witness reveals a leaf of version `0xbe` whose script has
    /// exactly 32 bytes. With another length the leaf is one of an unknown version.
    pub fn of(input: &'a TxIn, spent: &'a TxOut) -> Option<Self> {
        Self::new(&chain::bitcoin::RULES, &input.into(), spent.script_pubkey.as_bytes())
    }

    pub(crate) fn new(rules: &'static Rules, input: &Input<'a>, spent_script: &'a [u8]) -> Option<Self> {
        let (output_key, top) = (output_key(spent_script)?, input.witness.top());
        revealed_script(&top).is_some_and(rules.is_leaf_script).then(|| Self {
            rules,
            script_sig_len: input.script_sig.len(),
            output_key,
            top,
            budget: Weight::from_wu(input.witness.size() as u64 + u64::from(FREE_BUDGET)),
        })
    }

    /// The CMR that the leaf commits to. It is all zero if the script has another length, which only Liquid lets in.
    pub fn committed_cmr(&self) -> Cmr {
        Cmr::from_bytes(self.script().try_into().unwrap_or_default())
    }

    /// The leaf's script.
    pub fn script(&self) -> &'a [u8] {
        self.top.item(SCRIPT).unwrap_or_default()
    }

    /// The control block.
    pub fn control_block(&self) -> &'a [u8] {
        self.top.item(CONTROL_BLOCK).unwrap_or_default()
    }

    /// The encoded program: the item below the script, if there is one.
    pub fn program(&self) -> Option<&'a [u8]> {
        self.top.item(PROGRAM)
    }

    /// The encoded witness values: the item below the program, if there is one.
    pub fn witness_data(&self) -> Option<&'a [u8]> {
        self.top.item(WITNESS_DATA)
    }

    /// The padding: the item below the witness values, if there is one. Liquid allows none.
    pub fn padding(&self) -> Option<&'a [u8]> {
        self.top.item(PADDING)
    }

    /// The annex without its first byte, if there is one.
    pub fn annex(&self) -> Option<&'a [u8]> {
        self.top.annex
    }

    /// The serialised size of the whole witness stack, annex included, plus 50.
    pub fn budget(&self) -> Weight {
        self.budget
    }

    pub(crate) fn items_below_script(&self) -> usize {
        self.top.len - PROGRAM
    }

    pub(crate) fn jets(&self) -> Result<&'static Jets, OutOfMemory> {
        (self.rules.jets)()
    }

    /// Takes the program as far as its bounds, whatever else is wrong with the spend. `None` if there is no program, or
    /// no memory.
    pub(crate) fn measure(&self) -> Option<Measured> {
        let (program, jets) = (self.program()?, self.jets().ok()?);
        Scratch::with(|scratch| scratch.measure(program, jets)).ok()
    }

    /// # Consensus
    ///
    /// The scriptSig must be empty (BIP-141), and then the control block must have a valid length (BIP-341).
    #[doc(hidden)]
    pub fn leaf(&self) -> Result<TapLeaf<'a>, SpendError> {
        if self.script_sig_len != 0 {
            return Err(SpendError::WitnessMalleated { script_sig_len: self.script_sig_len });
        }
        let control = ControlBlock::new(self.control_block())
            .ok_or(SpendError::WrongControlSize { len: self.control_block().len() })?;
        Ok(TapLeaf { control, script: Digest(self.committed_cmr().to_words()) })
    }

    /// The check that the output key commits to the leaf (BIP-341).
    pub(crate) fn commitment(&self, control: &ControlBlock) -> Check {
        self.commitment_by(control, control.tweak(self.rules.tags, self.script()))
    }

    /// The [`commitment`](Self::commitment)s of two spends, in little more time than one.
    pub(crate) fn commitments(both: [(&Self, &ControlBlock); 2]) -> [Check; 2] {
        let tweaks =
            ControlBlock::tweaks(both.map(|(spend, control)| (control, &**spend.rules.tags, spend.script())));
        [0, 1].map(|lane| both[lane].0.commitment_by(both[lane].1, tweaks[lane]))
    }

    fn commitment_by(&self, control: &ControlBlock, tweak: Digest) -> Check {
        Check::Commitment {
            internal_key: control.internal_key.0,
            tweak: tweak.0,
            output_key: Digest::from_bytes(self.output_key).0,
            odd: control.output_key_is_odd,
        }
    }

    /// The program with what it must satisfy, if the stack keeps the chain's rules.
    #[doc(hidden)]
    pub fn claim(&self) -> Result<Claim<'a>, SpendError> {
        Ok(Claim {
            window: (self.rules.check_stack)(self)?,
            program: self.program().unwrap_or_default(),
            witness: self.witness_data().unwrap_or_default(),
            cmr: Some(self.committed_cmr()),
            amr: None,
        })
    }
}
