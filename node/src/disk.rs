//! Blocks and undo data as Bitcoin Core stores them.
//!
//! Neither parser panics, and neither allocates for a length before it has seen the bytes.

use bitcoin::hashes::Hash;
use bitcoin::secp256k1::PublicKey;
use bitcoin::{Amount, Block, PubkeyHash, ScriptBuf, ScriptHash, TxOut};

/// The size of a block header.
pub(crate) const HEADER_LEN: usize = 80;
/// A compressed script starts with its length plus this; lower numbers name a template.
const SCRIPT_TEMPLATES: u64 = 6;

/// Why some bytes are not a block, or not undo data. Offsets count from the first of these bytes.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum ParseError {
    #[error("the field at its byte {offset} runs past its end")]
    Truncated { offset: usize },
    #[error("its content ends at its byte {offset}, and more follows")]
    TrailingBytes { offset: usize },
    #[error("the number at its byte {offset} is too large")]
    Overflow { offset: usize },
    #[error("the public key at its byte {offset} is not on the curve")]
    PublicKey { offset: usize },
    #[error("its transactions are not serialised canonically")]
    NotCanonical,
    #[error("its transactions do not match its Merkle root")]
    MerkleRoot,
    #[error("its witnesses do not match its witness commitment")]
    WitnessCommitment,
}

/// Reads a block, and checks that its header commits to all of it: a damaged witness must not pass for a forged one.
pub fn parse_block(bytes: &[u8]) -> Result<Block, ParseError> {
    // The decoder reserves memory for the lengths that it reads, so they are proved first.
    let mut reader = Reader { bytes, offset: 0 };
    reader.take(HEADER_LEN as u64)?;
    reader.each(Reader::skip_transaction)?;
    reader.finish()?;
    let block: Block = bitcoin::consensus::deserialize(bytes).map_err(|_| ParseError::NotCanonical)?;
    if !block.check_merkle_root() {
        return Err(ParseError::MerkleRoot);
    }
    if !block.check_witness_commitment() {
        return Err(ParseError::WitnessCommitment);
    }
    Ok(block)
}

/// Reads a block's undo data: for each transaction but the coinbase, the output that each input spends.
pub fn parse_undo(bytes: &[u8]) -> Result<Vec<Vec<TxOut>>, ParseError> {
    let mut reader = Reader { bytes, offset: 0 };
    let spent = reader.each(|reader| reader.each(Reader::spent_output))?;
    reader.finish()?;
    Ok(spent)
}

/// The length that `bytes` starts with.
pub(crate) fn leading_count(bytes: &[u8]) -> Option<u64> {
    Reader { bytes, offset: 0 }.compact_size().ok()
}

struct Reader<'a> {
    bytes: &'a [u8],
    offset: usize,
}

impl<'a> Reader<'a> {
    fn take(&mut self, len: u64) -> Result<&'a [u8], ParseError> {
        let taken = usize::try_from(len).ok().and_then(|len| self.bytes[self.offset..].get(..len));
        let taken = taken.ok_or(ParseError::Truncated { offset: self.offset })?;
        self.offset += taken.len();
        Ok(taken)
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], ParseError> {
        let taken = self.take(N as u64)?;
        Ok(std::array::from_fn(|index| taken[index]))
    }

    fn finish(&self) -> Result<(), ParseError> {
        let offset = self.offset;
        if offset == self.bytes.len() { Ok(()) } else { Err(ParseError::TrailingBytes { offset }) }
    }

    fn compact_size(&mut self) -> Result<u64, ParseError> {
        Ok(match self.array()? {
            [0xfd] => u16::from_le_bytes(self.array()?).into(),
            [0xfe] => u32::from_le_bytes(self.array()?).into(),
            [0xff] => u64::from_le_bytes(self.array()?),
            [small] => small.into(),
        })
    }

    /// A counted list. Every item takes at least a byte, so a false count soon meets the end.
    fn each<T>(&mut self, item: impl Fn(&mut Self) -> Result<T, ParseError>) -> Result<Vec<T>, ParseError> {
        let mut items = Vec::new();
        for _ in 0..self.compact_size()? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Skips `before` bytes, a string with its length, and `after` bytes.
    fn skip_string(&mut self, before: u64, after: u64) -> Result<(), ParseError> {
        self.take(before)?;
        let len = self.compact_size()?;
        self.take(len)?;
        self.take(after).map(drop)
    }

    fn skip_transaction(&mut self) -> Result<(), ParseError> {
        self.take(4)?;
        let has_witnesses = self.bytes.get(self.offset) == Some(&0);
        if has_witnesses {
            self.take(2)?;
        }
        let inputs = self.each(|reader| reader.skip_string(36, 4))?.len();
        self.each(|reader| reader.skip_string(8, 0))?;
        if has_witnesses {
            for _ in 0..inputs {
                self.each(|reader| reader.skip_string(0, 0))?;
            }
        }
        self.take(4).map(drop)
    }

    /// Seven bits a byte, highest first. A set top bit says that more follow, and adds one, so no number has two forms.
    fn base128(&mut self) -> Result<u64, ParseError> {
        let overflow = ParseError::Overflow { offset: self.offset };
        let mut high = 0u128;
        loop {
            let [byte] = self.array()?;
            let number = u64::try_from(high * 128 + u128::from(byte % 128)).map_err(|_| overflow.clone())?;
            if byte < 128 {
                return Ok(number);
            }
            high = u128::from(number) + 1;
        }
    }

    fn spent_output(&mut self) -> Result<TxOut, ParseError> {
        // The lowest bit marks a coinbase's output. A height above zero is followed by an unused number.
        let height = self.base128()? / 2;
        if height > 0 {
            self.base128()?;
        }
        let offset = self.offset;
        let value = expand_amount(self.base128()?).ok_or(ParseError::Overflow { offset })?;
        Ok(TxOut { value, script_pubkey: self.script()? })
    }

    fn script(&mut self) -> Result<ScriptBuf, ParseError> {
        const OP_CHECKSIG: u8 = 0xac;
        let pay_to_key = |key: &[u8]| [&[key.len() as u8], key, &[OP_CHECKSIG]].concat().into();
        let offset = self.offset;
        Ok(match self.base128()? {
            0 => ScriptBuf::new_p2pkh(&PubkeyHash::from_byte_array(self.array()?)),
            1 => ScriptBuf::new_p2sh(&ScriptHash::from_byte_array(self.array()?)),
            // A key's x coordinate. The lowest bit is the parity of y; 4 and 5 stand for the uncompressed form.
            template @ 2..SCRIPT_TEMPLATES => {
                let compressed = [&[2 + template as u8 % 2], self.take(32)?].concat();
                if template < 4 {
                    pay_to_key(&compressed)
                } else {
                    let key =
                        PublicKey::from_slice(&compressed).map_err(|_| ParseError::PublicKey { offset })?;
                    pay_to_key(&key.serialize_uncompressed())
                }
            }
            biased_len => self.take(biased_len - SCRIPT_TEMPLATES)?.to_vec().into(),
        })
    }
}

/// Zero stands for itself. Otherwise the last decimal digit of `code - 1` counts the amount's trailing zeros, up to nine,
/// and the digits before it rank the rest: among all positive numbers after nine zeros, else among those that end in 1 to 9.
fn expand_amount(code: u64) -> Option<Amount> {
    let Some(code) = code.checked_sub(1) else { return Some(Amount::ZERO) };
    let (rank, zeros) = (code / 10, (code % 10) as u32);
    let skipped_tens = if zeros == 9 { 0 } else { rank / 9 };
    (rank + 1 + skipped_tens).checked_mul(10u64.pow(zeros)).map(Amount::from_sat)
}

#[cfg(test)]
mod tests {
    use bitcoin::consensus::serialize;
    use bitcoin::constants::genesis_block;
    use bitcoin::{Network, Witness};

    use super::*;

    const GENERATOR_X: &str = "79be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798";
    const GENERATOR_Y: &str = "483ada7726a3c4655da4fbfc0e1108a8fd17b448a68554199c47d08ffb10d4b8";

    fn undo(hex: &str) -> Result<Vec<Vec<TxOut>>, ParseError> {
        parse_undo(&const_hex::decode(hex).unwrap())
    }

    #[test]
    fn amounts_expand() {
        let known = [(0, 0), (1, 1), (2, 10), (81, 9), (91, 11), (9, 100_000_000), (50, 5_000_000_000)];
        for (code, satoshis) in known {
            assert_eq!(expand_amount(code), Some(Amount::from_sat(satoshis)), "{code}");
        }
        assert_eq!(expand_amount(21_000_000), Some(Amount::MAX_MONEY));
        assert_eq!(expand_amount(u64::MAX), None);
    }

    #[test]
    fn every_script_template_expands() {
        let hash = "ab".repeat(20);
        let scripts = [
            (format!("00{hash}"), format!("76a914{hash}88ac")),
            (format!("01{hash}"), format!("a914{hash}87")),
            (format!("02{GENERATOR_X}"), format!("2102{GENERATOR_X}ac")),
            (format!("03{GENERATOR_X}"), format!("2103{GENERATOR_X}ac")),
            (format!("04{GENERATOR_X}"), format!("4104{GENERATOR_X}{GENERATOR_Y}ac")),
            ("06".into(), String::new()),
            (format!("8000{}", "51".repeat(122)), "51".repeat(122)),
        ];
        for (stored, script) in scripts {
            // At height zero, and at height 100 with its unused number.
            for height in ["01", "804800"] {
                let spent = undo(&format!("0101{height}09{stored}")).unwrap();
                assert_eq!(spent[0][0].script_pubkey.to_hex_string(), script);
                assert_eq!(spent[0][0].value, Amount::ONE_BTC);
            }
        }
        let odd = undo(&format!("0101000905{GENERATOR_X}")).unwrap();
        assert_eq!(odd[0][0].script_pubkey.as_bytes()[65] % 2, 1);
    }

    #[test]
    fn bad_undo_data_names_its_place() {
        assert_eq!(undo("ffffffffffffffffff"), Err(ParseError::Truncated { offset: 9 }));
        assert_eq!(undo("0000"), Err(ParseError::TrailingBytes { offset: 1 }));
        assert_eq!(undo(&format!("0101{}", "ff".repeat(11))), Err(ParseError::Overflow { offset: 2 }));
        assert_eq!(undo(&format!("0101000904{}", "ff".repeat(32))), Err(ParseError::PublicKey { offset: 4 }));
    }

    #[test]
    fn a_block_is_read_only_if_whole_and_committed_to() {
        let mut block = genesis_block(Network::Regtest);
        let bytes = serialize(&block);
        assert_eq!(parse_block(&bytes).as_ref(), Ok(&block));
        for position in 0..bytes.len() {
            assert!(matches!(parse_block(&bytes[..position]), Err(ParseError::Truncated { .. })));
        }
        for position in HEADER_LEN..bytes.len() {
            for flip in [1, 0x80, 0xfe, 0xff] {
                let mut damaged = bytes.clone();
                damaged[position] ^= flip;
                assert!(parse_block(&damaged).is_err(), "{position}");
            }
        }
        block.txdata[0].input[0].witness = Witness::from_slice(&[[0; 32]]);
        assert_eq!(parse_block(&serialize(&block)), Err(ParseError::WitnessCommitment));
    }
}
