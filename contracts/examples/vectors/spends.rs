//! A valid spend of each of the paper's programs, with fixed keys.

use bitcoin::absolute::LockTime;
use bitcoin::consensus::encode::serialize_hex;
use bitcoin::hashes::{Hash, sha256};
use bitcoin::hex::DisplayHex;
use bitcoin::opcodes::all::OP_CHECKSIG;
use bitcoin::secp256k1::{Keypair, Message, Secp256k1};
use bitcoin::transaction::Version;
use bitcoin::{Amount, OutPoint, ScriptBuf, Sequence, Transaction, TxIn, TxOut, Txid, XOnlyPublicKey};
use serde_json::json;
use simval_contracts::combinators::mix_entropy;
use simval_contracts::programs::contracts;
use simval_contracts::programs::sighash::Mode;
use simval_contracts::{Error, Expr, Finished, Input, Leaf, Program, Tree, Witnesses};

pub const PREIMAGE: [u8; 32] = *b"a new language for block chains.";
pub const TIMEOUT: u32 = 900_000;

pub fn keypair(owner: u8) -> Keypair {
    Keypair::from_seckey_slice(&Secp256k1::new(), &[owner + 1; 32]).expect("this is a small enough number")
}

pub fn key(owner: u8) -> XOnlyPublicKey {
    keypair(owner).x_only_public_key().0
}

pub fn sign(owner: u8, digest: [u8; 32]) -> [u8; 64] {
    Secp256k1::new().sign_schnorr_no_aux_rand(&Message::from_digest(digest), &keypair(owner)).serialize()
}

pub fn payment(owner: u8, sats: u64) -> TxOut {
    TxOut {
        value: Amount::from_sat(sats),
        script_pubkey: ScriptBuf::new_p2tr(&Secp256k1::new(), key(owner), None),
    }
}

pub fn outputs() -> Vec<TxOut> {
    vec![payment(7, 600_000), payment(8, 300_000)]
}

/// A transaction whose first input spends through a program.
#[derive(Clone)]
pub struct Spend {
    pub program: Program,
    pub tree: Tree,
    pub transaction: Transaction,
    pub spent: Vec<TxOut>,
}

impl Spend {
    pub fn new(expr: Expr) -> Result<Self, Error> {
        let program = Program::new(expr)?;
        Ok(Self::in_tree(Tree::alone(&program), program))
    }

    pub fn in_tree(tree: Tree, program: Program) -> Self {
        let previous_output = OutPoint::new(Txid::hash(&program.cmr().to_bytes()), 0);
        let input = TxIn { previous_output, sequence: Sequence::ENABLE_RBF_NO_LOCKTIME, ..TxIn::default() };
        let transaction = Transaction {
            version: Version::TWO,
            lock_time: LockTime::ZERO,
            input: vec![input],
            output: outputs(),
        };
        let spent = vec![TxOut { value: Amount::from_sat(1_000_000), script_pubkey: tree.script_pubkey() }];
        Self { program, tree, transaction, spent }
    }

    pub fn input(&self) -> Result<Input<'_>, Error> {
        Input::new(&self.program, &self.tree, &self.transaction, &self.spent, 0)
    }

    pub fn finish(&mut self, witnesses: &Witnesses) -> Result<Finished, Error> {
        let finished = self.input()?.finish(witnesses)?;
        self.transaction.input[0].witness = finished.witness.clone();
        Ok(finished)
    }

    fn with(mut self, witnesses: impl FnOnce(&Input) -> Result<Witnesses, Error>) -> Result<Self, Error> {
        self.finish(&witnesses(&self.input()?)?)?;
        Ok(self)
    }
}

pub fn signed_by(owner: u8, input: &Input) -> Result<Witnesses, Error> {
    Ok(Witnesses::new().with("signature", sign(owner, input.sig_all_hash()?)))
}

pub fn signed_in(mode: Mode, input: &Input) -> Result<Witnesses, Error> {
    Ok(Witnesses::new().with("mode", mode).with("signature", sign(0, input.sighash(mode)?)))
}

/// `signers` says who signs in the place of each key.
pub fn signed_by_some(signers: [Option<u8>; 3], input: &Input) -> Result<Witnesses, Error> {
    let digest = input.sig_all_hash()?;
    Ok(signers.into_iter().enumerate().fold(Witnesses::new(), |witnesses, (place, signer)| {
        witnesses.with(format!("signature {place}"), signer.map(|owner| sign(owner, digest)))
    }))
}

pub fn hash() -> [u8; 32] {
    sha256::Hash::hash(&PREIMAGE).to_byte_array()
}

pub fn all() -> Result<Vec<(String, Spend)>, Error> {
    let basic = Program::new(contracts::basic_sig_verify(key(0)))?;
    let script =
        Leaf::tapscript(ScriptBuf::builder().push_x_only_key(&key(1)).push_opcode(OP_CHECKSIG).into_script());
    let in_tree = Spend::in_tree(Tree::new(key(2), &[basic.leaf(), script])?, basic);
    let ecdsa = |input: &Input| {
        let digest = Message::from_digest(input.sig_all_hash()?);
        let signature = Secp256k1::new().sign_ecdsa(&digest, &keypair(0).secret_key());
        Ok(Witnesses::new().with("signature", signature.serialize_compact()))
    };
    let multisig = Spend::new(contracts::multisig(2, &[0, 1, 2].map(key))?)?;
    let htlc = Spend::new(contracts::htlc(hash(), key(0), key(1), LockTime::from_consensus(TIMEOUT)))?;
    let mut refund = htlc.clone();
    refund.transaction.lock_time = LockTime::from_consensus(TIMEOUT);
    let jetted = Program::new(contracts::schnorr(key(0)))?.with_jets()?.expr().clone();
    let hash_lock = Spend::new(contracts::sha256_preimage(hash()))?;

    let spends = [
        ("basic-sig-verify", in_tree.with(|input| signed_in(Mode::ALL, input))?),
        ("schnorr", Spend::new(contracts::schnorr(key(0)))?.with(|input| signed_by(0, input))?),
        ("ecdsa", Spend::new(contracts::ecdsa(keypair(0).public_key()))?.with(ecdsa)?),
        ("multisig", multisig.with(|input| signed_by_some([Some(0), None, Some(2)], input))?),
        ("htlc", htlc.with(|input| Ok(signed_by(0, input)?.with("preimage", Some(PREIMAGE))))?),
        ("htlc-refund", refund.with(|input| Ok(signed_by(1, input)?.with("preimage", None::<()>)))?),
        ("covenant", Spend::new(contracts::covenant(&outputs())?)?.with(|_| Ok(Witnesses::new()))?),
        ("entropy", Spend::new(mix_entropy(jetted, [0xe7; 32]))?.with(|input| signed_by(0, input))?),
        ("sha256", hash_lock.with(|_| Ok(Witnesses::new().with("preimage", PREIMAGE)))?),
    ];
    let mut spends = Vec::from(spends.map(|(name, spend)| (name.to_owned(), spend)));
    for mode in Mode::each() {
        let name =
            format!("sighash-{:?}{}", mode.outputs, if mode.anyone_can_pay { "-anyonecanpay" } else { "" });
        let spend = Spend::new(contracts::basic_sig_verify(key(0)))?.with(|input| signed_in(mode, input))?;
        spends.push((name.to_lowercase(), spend));
    }
    Ok(spends)
}

pub fn records() -> Result<String, Error> {
    let record = |(name, spend): (String, Spend)| {
        let prevouts: Vec<String> = spend.spent.iter().map(serialize_hex).collect();
        let expect = simval_oracle::verify(&spend.transaction, &spend.spent, true).into_iter().map(|answer| {
            let found = answer.findings;
            let [cmr, ihr, amr] = [found.cmr, found.ihr, found.amr].map(|root| root.to_lower_hex_string());
            json!({"result": answer.name, "cost": found.cost, "budget": answer.budget, "cells": found.cells, "cmr": cmr, "ihr": ihr, "amr": amr})
        });
        let tx = serialize_hex(&spend.transaction);
        format!(
            "{}\n",
            json!({"name": name, "tx": tx, "prevouts": prevouts, "expect": Vec::from_iter(expect)})
        )
    };
    Ok(all()?.into_iter().map(record).collect())
}
