//! A block, held against what its header commits to: a damaged witness must not pass for a forged one.

use bitcoin::hashes::Hash;
use bitcoin::{BlockHash, CompactTarget, Script, Target, Work};
use simval_platform::{Digest, OutOfMemory, TryVec};
use simval_primitives::{Malformed, Reader, double_hash};

use super::{ParseError, Transaction};
use crate::ChainKind;

/// How the output with the witness commitment starts (BIP-141).
const COMMITMENT_PREFIX: &[u8] = &[0x6a, 0x24, 0xaa, 0x21, 0xa9, 0xed];

/// The header of a block.
#[derive(Clone, Copy)]
pub struct Header {
    pub(crate) hash: BlockHash,
    pub(crate) parent: BlockHash,
    merkle_root: Digest,
    seal: Seal,
}

#[derive(Clone, Copy)]
enum Seal {
    Mined(CompactTarget),
    #[cfg(feature = "liquid")]
    Signed {
        height: u32,
    },
}

impl Header {
    pub(crate) fn read(kind: ChainKind, reader: &mut Reader) -> Result<Self, Malformed> {
        let (hash, parent, merkle_root, seal) = match kind {
            ChainKind::Bitcoin => {
                let start = *reader;
                let (_version, parent, merkle_root) = (reader.u32()?, reader.array()?, reader.array()?);
                let (_time, bits, _nonce) = (reader.u32()?, reader.u32()?, reader.u32()?);
                let seal = Seal::Mined(CompactTarget::from_consensus(bits));
                (double_hash(&[reader.since(&start)]), parent, merkle_root, seal)
            }
            #[cfg(feature = "liquid")]
            ChainKind::Elements => {
                let header = simval_primitives::liquid::Header::read(reader)?;
                (header.hash(), header.previous, header.merkle_root, Seal::Signed { height: header.height })
            }
        };
        let [hash, parent] = [hash.to_bytes(), *parent].map(BlockHash::from_byte_array);
        Ok(Self { hash, parent, merkle_root: Digest::from_bytes(merkle_root), seal })
    }

    pub(crate) fn is_genesis(&self) -> bool {
        self.parent == BlockHash::all_zeros()
    }

    /// What it adds to its chain, unless it lacks its proof of work. Every signed block adds 1.
    pub(crate) fn work(&self) -> Option<Work> {
        match self.seal {
            Seal::Mined(bits) => {
                let target = Target::from_compact(bits);
                target.is_met_by(self.hash).then(|| target.to_work())
            }
            #[cfg(feature = "liquid")]
            Seal::Signed { .. } => Some(Work::from_le_bytes(std::array::from_fn(|at| u8::from(at == 0)))),
        }
    }
}

/// A block, in place.
pub struct Block<'a> {
    pub(crate) header: Header,
    /// The coinbase, and the others.
    pub transactions: Vec<Transaction<'a>>,
    /// It has no witnesses, yet its coinbase commits to some. Before segwit such a commitment meant nothing, so only
    /// the spent outputs tell whether they are missing.
    pub(crate) may_lack_witnesses: bool,
    /// The positions of the transactions whose spent outputs matter, in order.
    pub(crate) candidates: Vec<usize>,
}

impl<'a> Block<'a> {
    /// Reads a block, and checks its Merkle root and its witness commitment.
    pub fn parse(kind: ChainKind, bytes: &'a [u8]) -> Result<Self, ParseError> {
        let mut reader = Reader::new(bytes);
        let header = Header::read(kind, &mut reader)?;
        let (mut transactions, mut candidates) = (Vec::new(), Vec::new());
        for position in 0..reader.length()? {
            let transaction = Transaction::read(kind, &mut reader)?;
            if position > 0 && transaction.has_witnesses() && transaction.reveals_leaf() {
                candidates.try_push(position)?;
            }
            transactions.try_push(transaction)?;
        }
        reader.finish()?;

        let txids = double_hashes(transactions.len(), transactions.iter().map(Transaction::txid_preimage))?;
        if merkle_root(Vec::try_collect(txids.iter().copied())?)? != Some(header.merkle_root) {
            return Err(ParseError::MerkleRoot);
        }
        let may_lack_witnesses = match check_witnesses(kind, &transactions, txids) {
            Err(ParseError::NoWitnesses) if kind == ChainKind::Bitcoin => true,
            outcome => outcome.map(|()| false)?,
        };
        if may_lack_witnesses {
            candidates = Vec::try_collect(1..transactions.len())?;
        }
        Ok(Self { header, transactions, may_lack_witnesses, candidates })
    }

    /// The transactions after the coinbase.
    pub(crate) fn spenders(&self) -> &[Transaction<'a>] {
        &self.transactions[1..]
    }

    /// The height that it claims: in its header, or else in its coinbase (BIP-34).
    pub(crate) fn stated_height(&self) -> Option<u32> {
        match self.header.seal {
            Seal::Mined(_) => {
                let script = Script::from_bytes(self.transactions[0].coinbase_input()?.script_sig);
                script.instructions_minimal().next()?.ok()?.script_num()?.try_into().ok()
            }
            #[cfg(feature = "liquid")]
            Seal::Signed { height } => Some(height),
        }
    }
}

/// There is at least one transaction.
fn check_witnesses(
    kind: ChainKind,
    transactions: &[Transaction],
    txids: Vec<Digest>,
) -> Result<(), ParseError> {
    let coinbase = &transactions[0];
    let commitment = coinbase
        .last_script(|script| script.starts_with(COMMITMENT_PREFIX) && script.len() >= 38)
        .map(|script| &script[COMMITMENT_PREFIX.len()..38]);
    let (nonce, mismatch) = if transactions.iter().any(Transaction::has_witnesses) {
        let stack = coinbase.coinbase_input().map(|input| input.witness).filter(|stack| stack.len() == 1);
        let nonce = stack.and_then(|stack| stack.items().next()).filter(|nonce| nonce.len() == 32);
        (nonce.ok_or(ParseError::WitnessCommitment)?, ParseError::WitnessCommitment)
    } else if commitment.is_none() || transactions.len() == 1 {
        return Ok(());
    } else {
        // Miners use this nonce. If it fits, no transaction but the coinbase had a witness.
        (&[0; 32][..], ParseError::NoWitnesses)
    };
    let root = match kind {
        ChainKind::Bitcoin => witness_root(transactions, txids)?,
        #[cfg(feature = "liquid")]
        ChainKind::Elements => super::elements::witness_root(transactions)?,
    };
    if commitment == Some(&double_hash(&[&root.to_bytes(), nonce]).to_bytes()) {
        Ok(())
    } else {
        Err(mismatch)
    }
}

/// Bitcoin's. A transaction without witnesses keeps its id as its leaf, and the coinbase's leaf is zero.
fn witness_root(transactions: &[Transaction], mut leaves: Vec<Digest>) -> Result<Digest, OutOfMemory> {
    let witnessed = || transactions.iter().enumerate().filter(|(_, transaction)| transaction.has_witnesses());
    let hashes =
        double_hashes(witnessed().count(), witnessed().map(|(_, transaction)| [transaction.bytes()]))?;
    witnessed().zip(hashes).for_each(|((position, _), hash)| leaves[position] = hash);
    leaves[0] = Digest::ZERO;
    Ok(merkle_root(leaves)?.unwrap_or(Digest::ZERO))
}

pub(super) fn double_hashes<'a, const PARTS: usize>(
    count: usize,
    messages: impl IntoIterator<Item = [&'a [u8]; PARTS]>,
) -> Result<Vec<Digest>, OutOfMemory> {
    let mut hashes = Vec::new();
    hashes.try_resize(count, Digest::ZERO)?;
    Digest::of_each(messages, &mut hashes);
    Digest::rehash_each(&mut hashes);
    Ok(hashes)
}

/// An odd hash at the end of a level is paired with itself.
fn merkle_root(mut level: Vec<Digest>) -> Result<Option<Digest>, OutOfMemory> {
    while let [_, .., last] = level[..] {
        if level.len() % 2 == 1 {
            level.try_push(last)?;
        }
        Digest::rehash_each(Digest::hash_pairs(&mut level));
        level.truncate(level.len() / 2);
    }
    Ok(level.pop())
}

#[cfg(test)]
mod tests {
    use bitcoin::consensus::serialize;
    use bitcoin::constants::genesis_block;
    use bitcoin::{Network, Witness};
    use simval_primitives::Flaw;
    use simval_primitives::bitcoin::HEADER_LEN;

    use super::*;

    fn parse(bytes: &[u8]) -> Result<BlockHash, ParseError> {
        Block::parse(ChainKind::Bitcoin, bytes).map(|block| block.header.hash)
    }

    #[test]
    fn a_block_is_read_only_if_whole_and_committed_to() {
        let mut block = genesis_block(Network::Regtest);
        let bytes = serialize(&block);
        assert_eq!(parse(&bytes), Ok(block.block_hash()));
        for position in 0..bytes.len() {
            let cut = parse(&bytes[..position]);
            assert!(matches!(cut, Err(ParseError::Malformed(Malformed { flaw: Flaw::CutShort, .. }))));
        }
        for position in HEADER_LEN..bytes.len() {
            for flip in [1, 0x80, 0xfe, 0xff] {
                let mut damaged = bytes.clone();
                damaged[position] ^= flip;
                assert!(parse(&damaged).is_err(), "{position}");
            }
        }
        block.txdata[0].input[0].witness = Witness::from_slice(&[[0; 32]]);
        assert_eq!(parse(&serialize(&block)), Err(ParseError::WitnessCommitment));
    }

    #[test]
    fn both_trees_are_those_of_the_bitcoin_crate_at_every_small_size() {
        let mut block = genesis_block(Network::Regtest);
        block.txdata[0].input[0].witness = Witness::from_slice(&[[7; 32]]);
        for count in 0..20 {
            let commitment =
                bitcoin::Block::compute_witness_commitment(&block.witness_root().unwrap(), &[7; 32]);
            block.txdata[0].output[0].script_pubkey = [COMMITMENT_PREFIX, &commitment[..]].concat().into();
            block.header.merkle_root = block.compute_merkle_root().unwrap();
            assert_eq!(parse(&serialize(&block)), Ok(block.block_hash()));

            let mut next = block.txdata[0].clone();
            next.input[0].witness = vec![vec![count; 40]; usize::from(count % 3)].into();
            block.txdata.push(next);
        }
    }
}
