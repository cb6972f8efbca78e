//! Spends on Liquid and the other Elements chains.

use bitcoin::hashes::Hash;
use bitcoin::{BlockHash, VarInt};

use crate::answer::{Answer, Findings, Stage, name};
pub use crate::elements::{Field, Issuance, Transaction, TxIn, TxOut};
use crate::ffi::{self, Handle, Leaf};
use crate::raw::Raw;
use crate::taproot::{Network, revealed_leaf};

/// Takes a bare program through the stages before its run. `report` adds the AMR and the bounds.
pub fn analyse(program: &[u8], witness: &[u8], last: Stage, report: bool) -> (&'static str, Findings) {
    let (code, findings) = ffi::stages(Network::Liquid, program, witness, None, last, report);
    (name(code), findings)
}

/// A transaction in libsimplicity's hands.
pub struct Judge<'a> {
    transaction: &'a Transaction,
    raw: Raw<'a>,
    handle: Handle,
}

impl<'a> Judge<'a> {
    /// On the chain whose first block has the hash `genesis`. A pegin's entry in `spent` is ignored.
    ///
    /// # Panics
    ///
    /// If a pegin's witness has the wrong shape.
    pub fn new(genesis: BlockHash, transaction: &'a Transaction, spent: &'a [TxOut]) -> Self {
        let raw = Raw::new(transaction, spent);
        Self { transaction, handle: Handle::liquid(genesis.to_byte_array(), &raw), raw }
    }

    /// Judges every input. Without `report` it does only what a node must.
    pub fn verify(&self, report: bool) -> Vec<Answer> {
        let judge = |index| {
            self.verify_input(index, report).unwrap_or_else(|name| Answer { name, ..Answer::default() })
        };
        (0..self.transaction.inputs.len()).map(judge).collect()
    }

    /// Runs the jet whose wire code, without the leading `11`, is `code`, on a padded value, as the Simplicity spend at
    /// `index` sees it.
    pub fn run_jet(
        &self,
        code: &[u8],
        input: &[bool],
        output_bits: usize,
        index: usize,
    ) -> Option<Vec<bool>> {
        let [.., script, control_block] = self.stack(index)[..] else {
            panic!("input {index} reveals no leaf")
        };
        let script = script.try_into().expect("the leaf is one of Simplicity");
        ffi::jet(code, input, output_bits, &Leaf { transaction: &self.handle, index, control_block, script })
    }

    /// The witness items without the annex.
    fn stack(&self, index: usize) -> Vec<&'a [u8]> {
        let input = &self.transaction.inputs[index];
        input.stack[..input.stack.len() - usize::from(input.annex().is_some())]
            .iter()
            .map(Vec::as_slice)
            .collect()
    }

    fn verify_input(&self, index: usize, report: bool) -> Result<Answer, &'static str> {
        let (input, stack, spent) =
            (&self.transaction.inputs[index], self.stack(index), &self.raw.spent[index].script);
        let (below, script, control_block) = revealed_leaf(&stack, spent)?;
        Network::Liquid.check_leaf(&input.script_sig, spent, script, control_block)?;
        let (&[witness, program], Ok(script)) = (below, script.try_into()) else {
            return Err("WRONG_LENGTH");
        };
        let items = input.stack.iter().map(|item| VarInt::from(item.len()).size() + item.len());
        let budget = (VarInt::from(input.stack.len()).size() + items.sum::<usize>() + 50) as u64;
        let leaf = Leaf { transaction: &self.handle, index, control_block, script };
        let name = name(ffi::exec(program, witness, &leaf, budget));
        let findings =
            if report { analyse(program, witness, Stage::Bound, true).1 } else { Findings::default() };
        Ok(Answer { name, budget, findings })
    }
}
