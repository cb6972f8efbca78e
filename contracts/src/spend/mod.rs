//! From a program, witness values and a transaction to the witness stack of an input.

mod encode;
mod prune;

use bitcoin::taproot::TAPROOT_ANNEX_PREFIX;
use bitcoin::{Transaction, TxOut, VarInt, Witness};
use simval_language::{Bounds, CostWindow, Workspace};
use simval_primitives::{InputEnv, ScriptSigs, TapLeaf, TransactionEnv};
use simval_reference::{Arrow, Term};

use crate::programs::sighash::{self, Mode};
use crate::{Error, Program, Tree, Witnesses};

/// What a spend gets beyond the size of its witness, in weight units.
const FREE_BUDGET: usize = 50;

/// An input that is to spend through a program.
///
/// Programs can see the annexes of other inputs, which are read from their witnesses: put those in place first.
#[derive(Clone, Debug)]
pub struct Input<'a> {
    program: &'a Program,
    /// A copy in which this input's witness holds the part of the stack that the program can see.
    transaction: Transaction,
    spent: &'a [TxOut],
    index: usize,
    control_block: Vec<u8>,
}

/// A finished input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finished {
    /// The witness stack, to be put in the input.
    pub witness: Witness,
    /// The length of the padding in it, if it needs that item.
    pub padding: Option<usize>,
    /// The static cost and memory.
    pub bounds: Bounds,
    /// The program as it is spent: pruned, shared and with its witness values shrunk.
    pub pruned: Term,
}

impl<'a> Input<'a> {
    /// Input `index` of `transaction`, whose inputs spend `spent`. Any witness that it has is ignored.
    ///
    /// # Errors
    ///
    /// Unless that input exists, has no scriptSig and spends an output of `tree`, and `tree` holds `program`.
    pub fn new(
        program: &'a Program,
        tree: &Tree,
        transaction: &Transaction,
        spent: &'a [TxOut],
        index: usize,
    ) -> Result<Self, Error> {
        let inputs = transaction.input.len();
        if spent.len() != inputs {
            return Err(Error::SpentOutputCount { inputs, spent_outputs: spent.len() });
        }
        if spent.get(index).ok_or(Error::NoSuchInput { index, inputs })?.script_pubkey != tree.script_pubkey()
        {
            return Err(Error::WrongOutput { index });
        }
        if !transaction.input[index].script_sig.is_empty() {
            return Err(Error::ScriptSig { index });
        }
        let proof = tree.control_block(&program.leaf()).ok_or(Error::NotInTree { cmr: program.cmr() })?;
        let input = Self {
            program,
            transaction: transaction.clone(),
            spent,
            index,
            control_block: proof.serialize(),
        };
        Ok(input.with_top_of_stack(None))
    }

    /// Gives the input an annex: the byte `0x50`, followed by `contents`. Signatures cover it, so add it first.
    #[must_use]
    pub fn with_annex(self, contents: &[u8]) -> Self {
        self.with_top_of_stack(Some([&[TAPROOT_ANNEX_PREFIX], contents].concat()))
    }

    fn with_top_of_stack(mut self, annex: Option<Vec<u8>>) -> Self {
        let items =
            [self.program.cmr().to_bytes().to_vec(), self.control_block.clone()].into_iter().chain(annex);
        self.transaction.input[self.index].witness = Witness::from_slice(&Vec::from_iter(items));
        self
    }

    /// Calls `f` with what the program will see, for evaluating expressions in this input.
    pub fn with_env<T>(&self, f: impl FnOnce(&InputEnv) -> T) -> T {
        let shared = TransactionEnv::new(&self.transaction, self.spent, ScriptSigs::Real);
        let leaf = TapLeaf::new(&self.control_block, &self.program.cmr().to_bytes());
        f(&InputEnv::new(&shared, self.index as u32, leaf.expect("`bitcoin` made the control block")))
    }

    /// What the jet `sig_all_hash` will give, for signers.
    ///
    /// # Errors
    ///
    /// If memory runs out.
    pub fn sig_all_hash(&self) -> Result<[u8; 32], Error> {
        Ok(self.with_env(|env| env.sig_all_hash())?.to_bytes())
    }

    /// What the expression [`sighash`](sighash::sighash) will give for `mode`, for signers.
    ///
    /// # Errors
    ///
    /// For SINGLE, if no output has this input's index.
    pub fn sighash(&self, mode: Mode) -> Result<[u8; 32], Error> {
        self.with_env(|env| sighash::native(mode, env))
    }

    /// Runs the program, prunes what the run left unused, and makes a witness stack with the least padding.
    ///
    /// # Errors
    ///
    /// If a witness value is missing or of the wrong type, if the run fails, or if it exceeds a consensus limit.
    pub fn finish(&self, witnesses: &Witnesses) -> Result<Finished, Error> {
        let (written, origins) = self.program.expr().lay_out(Some(&Arrow::program()), witnesses)?;
        let pruned = self.with_env(|env| prune::prune(&written, origins, env))?;
        let encode::Encoded { program, witness_data } = encode::encode(&pruned);
        let bounds = Workspace::default()
            .decode(&program, simval_jets::table())?
            .infer_types()?
            .read_witness(&witness_data)?
            .check_sharing()?
            .check_bounds(CostWindow::WIDEST)?
            .bounds();

        let mut stack = vec![witness_data, program];
        stack.extend(self.transaction.input[self.index].witness.to_vec());
        let budget = FREE_BUDGET + Witness::from_slice(&stack).size();
        let padding = padding_for((bounds.cost.0.div_ceil(1000) as usize).saturating_sub(budget));
        stack.splice(..0, padding.map(|len| vec![0; len]));
        Ok(Finished { witness: Witness::from_slice(&stack), padding, bounds, pruned })
    }
}

/// The shortest item that adds at least `shortfall` to the budget, its length prefix included.
fn padding_for(shortfall: usize) -> Option<usize> {
    const PREFIX_MAX: usize = 9;
    let suffices = |&len: &usize| VarInt::from(len).size() + len >= shortfall;
    (shortfall.saturating_sub(PREFIX_MAX)..shortfall).find(suffices)
}

#[cfg(test)]
mod tests {
    use super::padding_for;

    #[test]
    fn padding_is_least_where_the_length_prefix_grows() {
        let shortfalls = [0, 1, 2, 253, 254, 256, 257, 65_538, 65_539, 65_541, 65_542];
        let lengths = [0, 1, 252, 253, 253, 254, 65_535, 65_536, 65_536, 65_537].map(Some);
        assert_eq!(shortfalls.map(padding_for)[..], [&[None], &lengths[..]].concat());
    }
}
