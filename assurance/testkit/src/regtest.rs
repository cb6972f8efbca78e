//! Blocks that Bitcoin Core accepts on regtest, and the undo records that it would write for them.

use bitcoin::block::{Header, Version};
use bitcoin::consensus::serialize;
use bitcoin::constants::genesis_block;
use bitcoin::hashes::{Hash, sha256d};
use bitcoin::{Amount, Block, BlockHash, Network, ScriptBuf, Transaction, TxOut, VarInt, Witness};

/// The block at height 0.
pub fn genesis() -> Block {
    genesis_block(Network::Regtest)
}

/// The block at `height` after `parent`, whose coinbase pays `payout`.
pub fn child(
    parent: &Header,
    height: u32,
    payout: TxOut,
    transactions: impl IntoIterator<Item = Transaction>,
) -> Block {
    let mut coinbase = genesis().txdata.remove(0);
    // The zero makes the script long enough at the heights that take one byte.
    coinbase.input[0].script_sig = ScriptBuf::builder().push_int(height.into()).push_int(0).into_script();
    coinbase.output = vec![payout];
    let (version, prev_blockhash) = (Version::NO_SOFT_FORK_SIGNALLING, parent.block_hash());
    let header = Header { version, prev_blockhash, time: parent.time + 1, nonce: 0, ..*parent };
    sealed(Block { header, txdata: [coinbase].into_iter().chain(transactions).collect() })
}

/// Gives a block its commitment to the witnesses, its Merkle root and its proof of work.
pub fn sealed(mut block: Block) -> Block {
    block.txdata[0].input[0].witness = Witness::from_slice(&[[0; 32]]);
    let root = block.witness_root().expect("there is a coinbase");
    let commitment = Block::compute_witness_commitment(&root, &[0; 32]);
    let script = [&[0x6a, 0x24, 0xaa, 0x21, 0xa9, 0xed][..], commitment.as_byte_array()].concat();
    block.txdata[0].output.push(TxOut { value: Amount::ZERO, script_pubkey: script.into() });
    block.header.merkle_root = block.compute_merkle_root().expect("there is a coinbase");
    while block.header.validate_pow(block.header.target()).is_err() {
        block.header.nonce += 1;
    }
    block
}

/// The undo data of a block whose transactions after the coinbase spend `spent`, and its checksum.
///
/// Every output is said to be from height 1, and no script is compressed.
pub fn undo_record(parent: BlockHash, spent: &[Vec<TxOut>]) -> (Vec<u8>, sha256d::Hash) {
    let mut data = serialize(&VarInt::from(spent.len()));
    for outputs in spent {
        data.extend(serialize(&VarInt::from(outputs.len())));
        for output in outputs {
            let script = output.script_pubkey.as_bytes();
            let numbers = [2, 0, amount_code(output.value.to_sat()), script.len() as u64 + 6];
            data.extend(numbers.into_iter().flat_map(base128).chain(script.iter().copied()));
        }
    }
    let checksum = sha256d::Hash::hash(&[&parent[..], &data].concat());
    (data, checksum)
}

/// An amount far above all coins wraps around, as it would in a node.
pub(crate) fn amount_code(satoshis: u64) -> u64 {
    if satoshis == 0 {
        return 0;
    }
    let zeros = (0..=9).rfind(|&zeros| satoshis.is_multiple_of(10u64.pow(zeros))).expect("1 divides it");
    let rest = satoshis / 10u64.pow(zeros);
    let rank = if zeros == 9 { rest - 1 } else { rest - 1 - rest / 10 };
    rank.wrapping_mul(10).wrapping_add(u64::from(zeros) + 1)
}

pub(crate) fn base128(number: u64) -> Vec<u8> {
    let high = (number / 128).checked_sub(1).map_or(Vec::new(), base128);
    high.into_iter().map(|byte| byte | 128).chain([number as u8 % 128]).collect()
}
