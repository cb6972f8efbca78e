//! Blocks of signed Simplicity spends. A signature covers the spent outputs, so a wrong one shows as an invalid spend.

use bitcoin::block::{Header, Version};
use bitcoin::{Amount, Block, BlockHash, OutPoint, ScriptBuf, Transaction, TxOut};
use serde_json::{Value, json};
use simval_testkit::{Case, Input, regtest};

/// A block, with what each of its transactions but the coinbase spends.
#[derive(Clone)]
pub struct Mined {
    pub block: Block,
    pub height: u32,
    pub spent: Vec<Vec<TxOut>>,
}

impl Mined {
    pub fn genesis() -> Self {
        Self { block: regtest::genesis(), height: 0, spent: Vec::new() }
    }

    pub fn hash(&self) -> BlockHash {
        self.block.block_hash()
    }

    /// A child with these transactions. Siblings with the same ones need different tags.
    pub fn child(&self, tag: u8, cases: &[Case]) -> Self {
        let mut coinbase = Self::genesis().block.txdata.remove(0);
        coinbase.input[0].script_sig =
            ScriptBuf::builder().push_int((self.height + 1).into()).push_slice([tag]).into_script();
        let txdata =
            [coinbase].into_iter().chain(cases.iter().map(|case| case.transaction.clone())).collect();
        let (prev_blockhash, bits) = (self.hash(), Self::genesis().block.header.bits);
        let header = Header { version: Version::TWO, prev_blockhash, bits, ..self.block.header };
        let block = regtest::sealed(Block { header, txdata });
        Self { block, height: self.height + 1, spent: cases.iter().map(|case| case.spent.clone()).collect() }
    }

    pub fn solved(mut self) -> Self {
        while self.block.header.validate_pow(self.block.header.target()).is_err() {
            self.block.header.nonce += 1;
        }
        self
    }

    /// What replay prints for it, if every input is a valid Simplicity spend.
    pub fn line(&self) -> Value {
        let spends: usize = self.spent.iter().map(Vec::len).sum();
        json!({"height": self.height, "hash": self.hash(), "spends": spends, "invalid": []})
    }
}

/// The genesis block and `len` more, each with one valid spend.
pub fn chain(len: u64) -> Vec<Mined> {
    let mut chain = vec![Mined::genesis()];
    for seed in 0..len {
        chain.push(chain[seed as usize].child(0, &[valid(seed)]));
    }
    chain
}

/// A chain whose block 2, of 3, holds a forgery.
pub fn tainted() -> (Vec<Mined>, Case) {
    let (mut chain, forgery) = (chain(1), forged(valid(7)));
    chain.push(chain[1].child(0, &[valid(6), forgery.clone()]));
    chain.push(chain[2].child(0, &[]));
    (chain, forgery)
}

pub fn without_witnesses(transaction: &Transaction) -> Transaction {
    let mut transaction = transaction.clone();
    transaction.input.iter_mut().for_each(|input| input.witness.clear());
    transaction
}

pub fn stripped(block: &Block) -> Block {
    Block { header: block.header, txdata: block.txdata.iter().map(without_witnesses).collect() }
}

pub fn valid(seed: u64) -> Case {
    Case::pay_to_keys(seed..seed + 1)
}

pub fn forged(mut case: Case) -> Case {
    case.forge(0);
    case
}

/// The output that [`spend_of`] can spend with the same seed.
pub fn lock(seed: u64) -> ScriptBuf {
    Input::pay_to_key(seed).spent.script_pubkey
}

/// A valid spend of the first output of `parent`, which is locked with `seed`, to the same lock.
pub fn spend_of(parent: &Transaction, seed: u64) -> Case {
    let (outpoint, spent) = (OutPoint::new(parent.compute_txid(), 0), parent.output[0].clone());
    let mut case = Case::new([Input { outpoint, spent, ..Input::pay_to_key(seed) }]);
    case.transaction.output[0].value = parent.output[0].value - Amount::from_sat(1237);
    case.sign([(0, seed)]);
    case
}

/// The entry of `invalid` for a forged first input.
pub fn forgery_in(case: &Case) -> Value {
    json!([{"txid": case.transaction.compute_txid(), "input": 0, "result": "EXEC_JET"}])
}

/// A valid input and a forged one.
pub fn mixed() -> Case {
    let mut case = Case::pay_to_keys(0..2);
    case.forge(1);
    case
}
