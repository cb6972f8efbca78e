//! Real taproot spends around programs.

use std::sync::LazyLock;

use bitcoin::consensus::encode::serialize_hex;
use bitcoin::hashes::{Hash, sha256};
use bitcoin::key::TapTweak;
use bitcoin::secp256k1::{All, Keypair, Message, Secp256k1};
use bitcoin::taproot::{LeafVersion, TapNodeHash};
use bitcoin::{
    Amount, OutPoint, Script, ScriptBuf, Sequence, Transaction, TxIn, TxOut, Txid, Witness, absolute,
    transaction,
};
use simval_consensus::{MilliWeight, ScriptSigs, Spend, Spending};
use simval_language::FREE_BUDGET;
use simval_oracle::Stage;
use simval_primitives::{InputEnv, TapLeaf, TransactionEnv, least_item_len};

use crate::{Program, programs};

pub(crate) static SECP: LazyLock<Secp256k1<All>> = LazyLock::new(Secp256k1::new);

pub(crate) fn keypair(seed: u64) -> Keypair {
    Keypair::from_seckey_slice(&SECP, &seeded_bytes("key", seed)).expect("a hash is a valid key")
}

fn seeded_bytes(purpose: &str, seed: u64) -> [u8; 32] {
    sha256::Hash::hash(format!("{purpose} {seed}").as_bytes()).to_byte_array()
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
        let path: Vec<_> = (0..seed % 3).map(|depth| seeded_bytes("sibling", seed ^ depth)).collect();
        Self::at_path(script, program, seed, &path)
    }

    /// The same, with the given Merkle path.
    pub fn at_path(script: [u8; 32], program: &Program, seed: u64, path: &[[u8; 32]]) -> Self {
        let internal = keypair(seed).x_only_public_key().0;
        let leaf = TapNodeHash::from_script(
            Script::from_bytes(&script),
            LeafVersion::from_consensus(0xbe).expect("it is even"),
        );
        let root = path.iter().fold(leaf, |node, &sibling| {
            TapNodeHash::from_node_hashes(node, TapNodeHash::from_byte_array(sibling))
        });
        let (key, parity) = internal.tap_tweak(&SECP, Some(root));
        let control_block =
            [&[0xbe | parity.to_u8()][..], &internal.serialize(), path.as_flattened()].concat();
        Self {
            stack: vec![program.witness.clone(), program.code.clone(), script.to_vec(), control_block],
            spent: TxOut {
                value: Amount::from_sat(100_000 + seed % 1000),
                script_pubkey: ScriptBuf::new_p2tr_tweaked(key),
            },
            outpoint: OutPoint::new(Txid::from_byte_array(seeded_bytes("txid", seed)), seed as u32 % 4),
        }
    }

    /// Adds exactly the padding that `cost` needs, if it needs some and a block can hold it.
    pub fn pad_for(&mut self, cost: MilliWeight) {
        let budget = Witness::from_slice(&self.stack).size() + FREE_BUDGET as usize;
        let lacking = (cost.0.div_ceil(1000) as usize).saturating_sub(budget);
        if (1..4_000_000).contains(&lacking) {
            self.stack.insert(0, vec![0; least_item_len(lacking)]);
        }
    }

    /// A spend of [`programs::pay_to_key`], to be signed by [`Case::sign`] with the same seed.
    pub fn pay_to_key(seed: u64) -> Self {
        Self::new(&programs::pay_to_key(keypair(!seed).x_only_public_key().0.serialize()), seed)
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
    pub fn sign(&mut self, inputs: impl IntoIterator<Item = (usize, u64)>) {
        let unsigned = self.clone();
        let shared = unsigned.environment(ScriptSigs::Real);
        for (index, seed) in inputs {
            let message = unsigned.input_env(&shared, index).sig_all_hash().to_bytes();
            let signature = SECP.sign_schnorr_no_aux_rand(&Message::from_digest(message), &keypair(!seed));
            self.edit_stack(index, |stack| stack[0] = signature.serialize().to_vec());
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

    /// The case as the command takes it.
    pub fn record(&self) -> serde_json::Value {
        serde_json::json!({"tx": serialize_hex(&self.transaction), "prevouts": self.spent.iter().map(serialize_hex).collect::<Vec<_>>()})
    }
}
