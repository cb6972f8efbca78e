//! Real taproot spends around programs.

use bitcoin::consensus::encode::{serialize, serialize_hex};
use bitcoin::hashes::Hash;
use bitcoin::{
    Amount, OutPoint, ScriptBuf, Sequence, Transaction, TxIn, TxOut, Txid, Witness, absolute, transaction,
};
use simval_consensus::{Chain, MilliWeight, ScriptSigs, Spend, Spending};
use simval_language::FREE_BUDGET;
use simval_oracle::{Network, Stage};
use simval_primitives::{InputEnv, TapLeaf, TransactionEnv, least_item_len};

use crate::assembler::Program;
use crate::keys::{public_key, seeded_bytes, signature};
use crate::programs;
use crate::serialised::Serialised;

/// A Merkle path of 0 to 2 hashes.
pub(crate) fn seeded_path(seed: u64) -> Vec<[u8; 32]> {
    (0..seed % 3).map(|depth| seeded_bytes("sibling", seed ^ depth)).collect()
}

/// The length of the shortest further item that pays for `cost`, if one is needed and a block can hold it.
pub(crate) fn padding_len(stack: &[Vec<u8>], cost: MilliWeight) -> Option<usize> {
    let budget = Witness::from_slice(stack).size() + FREE_BUDGET as usize;
    let lacking = (cost.0.div_ceil(1000) as usize).saturating_sub(budget);
    (1..4_000_000).contains(&lacking).then(|| least_item_len(lacking))
}

/// One input, open to tampering.
#[derive(Clone)]
pub struct Input {
    /// The witness items, first to last.
    pub stack: Vec<Vec<u8>>,
    /// The output that it spends.
    pub spent: TxOut,
    /// Where that output is.
    pub outpoint: OutPoint,
}

impl Input {
    /// A spend of a leaf that commits to `program` if that decodes, with exactly the padding that it needs.
    ///
    /// The seed chooses the internal key, the outpoint and a Merkle path of 0 to 2 hashes.
    pub fn new(program: &Program, seed: u64) -> Self {
        let (_, findings) = simval_oracle::analyse(&program.code, &program.witness, Stage::Bound, false);
        let mut input = Self::committing_to(findings.cmr, program, seed);
        input.pad_for(MilliWeight(findings.cost));
        input
    }

    /// A spend of a leaf with any script, and no padding.
    pub fn committing_to(script: [u8; 32], program: &Program, seed: u64) -> Self {
        Self::at_path(script, program, seed, &seeded_path(seed))
    }

    /// The same, with the given Merkle path.
    pub fn at_path(script: [u8; 32], program: &Program, seed: u64, path: &[[u8; 32]]) -> Self {
        Self::on(Network::Bitcoin, &script, program, seed, path)
    }

    pub(crate) fn on(
        network: Network,
        script: &[u8],
        program: &Program,
        seed: u64,
        path: &[[u8; 32]],
    ) -> Self {
        let internal = public_key(seed);
        let (key, first) = network.output_key(&internal, script, path).expect("a hash is a valid tweak");
        let control_block = [&[first][..], &internal, path.as_flattened()].concat();
        Self {
            stack: vec![program.witness.clone(), program.code.clone(), script.to_vec(), control_block],
            spent: TxOut {
                value: Amount::from_sat(100_000 + seed % 1000),
                script_pubkey: [&[0x51, 0x20][..], &key].concat().into(),
            },
            outpoint: OutPoint::new(Txid::from_byte_array(seeded_bytes("txid", seed)), seed as u32 % 4),
        }
    }

    /// Adds exactly the padding that `cost` needs, if it needs some and a block can hold it.
    pub fn pad_for(&mut self, cost: MilliWeight) {
        if let Some(len) = padding_len(&self.stack, cost) {
            self.stack.insert(0, vec![0; len]);
        }
    }

    /// A spend of [`programs::pay_to_key`], to be signed by [`Case::sign`] with the same seed.
    pub fn pay_to_key(seed: u64) -> Self {
        Self::new(&programs::pay_to_key(public_key(!seed)), seed)
    }
}

/// A transaction with the outputs that it spends.
#[derive(Clone)]
#[allow(missing_docs)]
pub struct Case {
    pub transaction: Transaction,
    pub spent: Vec<TxOut>,
}

impl Case {
    /// A transaction of these inputs and one output.
    pub fn new(inputs: impl IntoIterator<Item = Input>) -> Self {
        let (input, spent): (Vec<_>, Vec<_>) = inputs
            .into_iter()
            .map(|Input { stack, spent, outpoint }| {
                (
                    TxIn {
                        previous_output: outpoint,
                        script_sig: ScriptBuf::new(),
                        sequence: Sequence::ENABLE_RBF_NO_LOCKTIME,
                        witness: stack.into(),
                    },
                    spent,
                )
            })
            .unzip();
        let output =
            vec![TxOut { value: Amount::from_sat(90_000), script_pubkey: spent[0].script_pubkey.clone() }];
        Self {
            transaction: Transaction {
                version: transaction::Version::TWO,
                lock_time: absolute::LockTime::ZERO,
                input,
                output,
            },
            spent,
        }
    }

    /// One spend of `program`.
    pub fn of(program: &Program) -> Self {
        Self::new([Input::new(program, 0)])
    }

    /// A valid transaction with a signed input for each seed.
    pub fn pay_to_keys(seeds: std::ops::Range<u64>) -> Self {
        let mut case = Self::new(seeds.clone().map(Input::pay_to_key));
        case.sign(seeds.enumerate());
        case
    }

    /// Signs each input made by [`Input::pay_to_key`], given its index and its seed.
    ///
    /// The signature takes the place of the first 64 bytes of the witness data.
    pub fn sign(&mut self, inputs: impl IntoIterator<Item = (usize, u64)>) {
        let unsigned = self.clone();
        let shared = unsigned.environment(ScriptSigs::Real);
        for (index, seed) in inputs {
            let message = unsigned.input_env(&shared, index).sig_all_hash().to_bytes();
            self.edit_stack(index, |stack| stack[0][..64].copy_from_slice(&signature(message, !seed)));
        }
    }

    /// Breaks the signature of such an input, in a way that only curve arithmetic can tell.
    pub fn forge(&mut self, index: usize) {
        self.edit_stack(index, |stack| stack[0][63] ^= 1);
    }

    /// Changes the witness of an input.
    pub fn edit_stack(&mut self, index: usize, edit: impl FnOnce(&mut Vec<Vec<u8>>)) {
        let mut stack = self.transaction.input[index].witness.to_vec();
        edit(&mut stack);
        self.transaction.input[index].witness = stack.into();
    }

    /// What all of its spends see.
    pub fn environment(&self, script_sigs: ScriptSigs) -> TransactionEnv<'_> {
        self.spending().environment(script_sigs).expect("there is memory")
    }

    /// What the Simplicity spend at `index` sees.
    pub fn input_env<'a>(&'a self, shared: &'a TransactionEnv<'a>, index: usize) -> InputEnv<'a> {
        let spend = Spend::of(&self.transaction.input[index], &self.spent[index])
            .expect("the input is a Simplicity spend");
        let leaf = TapLeaf::new(spend.control_block(), &spend.committed_cmr().to_bytes())
            .expect("the control block is well formed");
        InputEnv::new(shared, index as u32, leaf)
    }

    /// The case as the library takes it.
    pub fn spending(&self) -> Spending<'_> {
        Spending::new(&self.transaction, &self.spent).expect("a case has all its spent outputs")
    }

    /// The case in the bytes that a node holds.
    pub fn serialised(&self) -> Serialised {
        let spent = self.spent.iter().flat_map(serialize).collect();
        Serialised { chain: Chain::Bitcoin, transaction: serialize(&self.transaction), spent }
    }

    /// The case as the command takes it.
    pub fn record(&self) -> serde_json::Value {
        serde_json::json!({"tx": serialize_hex(&self.transaction), "prevouts": self.spent.iter().map(serialize_hex).collect::<Vec<_>>()})
    }
}
