//! The blocks that peers would send: coinbases that pay to a Simplicity program, then spends of them.

use bitcoin::block::{Header, Version};
use bitcoin::constants::genesis_block;
use bitcoin::hashes::Hash;
use bitcoin::secp256k1::{Keypair, Message, Secp256k1};
use bitcoin::{Amount, Block, Network, OutPoint, ScriptBuf, Transaction, TxIn, TxOut, Witness};
use bitcoin::{absolute, transaction};
use simval_contracts::programs::contracts::basic_sig_verify;
use simval_contracts::programs::sighash::Mode;
use simval_contracts::{Input, Program, Tree, Witnesses};

use crate::Result;

/// Blocks 1 to 102 only make coins and let them mature. Block 103 has three valid spends, and block 104 a valid one and
/// a forged one.
pub fn build() -> Result<Vec<Block>> {
    let (owner, mut blocks) = (Owner::new()?, vec![genesis_block(Network::Regtest)]);
    for _ in 1..=102 {
        mine(&mut blocks, &owner, Vec::new());
    }
    let [first, second, third] = [1, 2, 3].map(|height| owner.spend(&blocks[height].txdata[0]));
    let (first, second) = (first?, second?);
    let in_the_same_block = owner.spend(&first)?;
    let mut forged = owner.spend(&second)?;
    // A thief takes the coin for a script of their own, and keeps the owner's signature.
    forged.output[0].script_pubkey = ScriptBuf::builder().push_int(1).into_script();
    mine(&mut blocks, &owner, vec![first, second, in_the_same_block]);
    mine(&mut blocks, &owner, vec![third?, forged]);
    Ok(blocks.split_off(1))
}

/// Holds the key that a program demands a signature of.
struct Owner {
    keypair: Keypair,
    program: Program,
    tree: Tree,
}

impl Owner {
    fn new() -> Result<Self> {
        let keypair = Keypair::from_seckey_slice(&Secp256k1::new(), &[1; 32])?;
        let program = Program::new(basic_sig_verify(keypair.x_only_public_key().0))?;
        Ok(Self { keypair, tree: Tree::alone(&program), program })
    }

    fn payment(&self, input: TxIn, value: Amount) -> Transaction {
        let output = vec![TxOut { value, script_pubkey: self.tree.script_pubkey() }];
        Transaction {
            version: transaction::Version::TWO,
            lock_time: absolute::LockTime::ZERO,
            input: vec![input],
            output,
        }
    }

    /// Spends the first output of `parent` back to the owner, less a fee.
    fn spend(&self, parent: &Transaction) -> Result<Transaction> {
        let (previous_output, spent) = (OutPoint::new(parent.compute_txid(), 0), &parent.output[..1]);
        let mut transaction = self
            .payment(TxIn { previous_output, ..TxIn::default() }, spent[0].value - Amount::from_sat(1000));
        let input = Input::new(&self.program, &self.tree, &transaction, spent, 0)?;
        let digest = Message::from_digest(input.sighash(Mode::ALL)?);
        let signature = Secp256k1::new().sign_schnorr_no_aux_rand(&digest, &self.keypair).serialize();
        let finished =
            input.finish(&Witnesses::new().with("mode", Mode::ALL).with("signature", signature))?;
        transaction.input[0].witness = finished.witness;
        Ok(transaction)
    }
}

fn mine(blocks: &mut Vec<Block>, owner: &Owner, transactions: Vec<Transaction>) {
    /// BIP-141's start of the output that commits to the witnesses.
    const COMMITMENT_PREFIX: [u8; 6] = [0x6a, 0x24, 0xaa, 0x21, 0xa9, 0xed];
    let (height, parent) = (blocks.len(), blocks[blocks.len() - 1].header);
    let script_sig = ScriptBuf::builder().push_int(height as i64).push_int(0).into_script();
    let input = TxIn { script_sig, witness: Witness::from_slice(&[[0; 32]]), ..TxIn::default() };
    let header = Header {
        version: Version::NO_SOFT_FORK_SIGNALLING,
        prev_blockhash: parent.block_hash(),
        time: parent.time + 600,
        ..parent
    };
    let mut block =
        Block { header, txdata: [vec![owner.payment(input, Amount::ONE_BTC)], transactions].concat() };

    let commitment =
        Block::compute_witness_commitment(&block.witness_root().expect("there is a coinbase"), &[0; 32]);
    let script_pubkey = [&COMMITMENT_PREFIX[..], commitment.as_byte_array()].concat().into();
    block.txdata[0].output.push(TxOut { value: Amount::ZERO, script_pubkey });
    block.header.merkle_root = block.compute_merkle_root().expect("there is a coinbase");
    while block.header.validate_pow(block.header.target()).is_err() {
        block.header.nonce += 1;
    }
    blocks.push(block);
}
