//! A block's undo data: for each transaction but the coinbase, the output that each input spends, compressed.

use bitcoin::secp256k1::PublicKey;
use simval_platform::{OutOfMemory, TryVec};
use simval_primitives::Reader;
#[cfg(feature = "liquid")]
use simval_primitives::liquid::{Asset, Value};

use super::{Output, ParseError};
use crate::ChainKind;
use crate::memory::try_all;

/// A compressed script starts with its length plus this; lower numbers name a template.
const SCRIPT_TEMPLATES: u64 = 6;

/// What one transaction spends, known to be well formed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Coins<'a> {
    kind: ChainKind,
    pub(crate) count: usize,
    bytes: &'a [u8],
}

/// Checks all of it, and expands nothing.
pub fn parse_undo(kind: ChainKind, bytes: &[u8]) -> Result<Vec<Coins<'_>>, ParseError> {
    let (mut reader, mut transactions) = (Reader::new(bytes), Vec::new());
    for _ in 0..reader.length()? {
        let (count, start) = (reader.length()?, reader);
        for _ in 0..count {
            read_coin(kind, &mut reader, |_, _| ())?;
        }
        transactions.try_push(Coins { kind, count, bytes: reader.since(&start) })?;
    }
    reader.finish()?;
    Ok(transactions)
}

impl Coins<'_> {
    /// One for each input.
    pub fn outputs(&self) -> Result<Vec<Output>, OutOfMemory> {
        let mut reader = Reader::new(self.bytes);
        try_all((0..self.count).map_while(|_| read_coin(self.kind, &mut reader, Worth::with_script).ok()))
    }
}

/// What a coin holds beside its script.
enum Worth {
    Bitcoin {
        satoshis: u64,
    },
    #[cfg(feature = "liquid")]
    Elements {
        asset: Option<Asset>,
        value: Option<Value>,
    },
}

impl Worth {
    #[inline]
    fn read(kind: ChainKind, reader: &mut Reader) -> Result<Self, ParseError> {
        match kind {
            ChainKind::Bitcoin => Ok(Self::Bitcoin { satoshis: read_amount(reader)? }),
            #[cfg(feature = "liquid")]
            ChainKind::Elements => {
                let value = match reader.byte()? {
                    0 => Some(Value::Explicit(read_amount(reader)?)),
                    1 => Value::read(reader)?,
                    form => {
                        return Err(simval_primitives::Flaw::UnknownPrefix(form)
                            .at(reader.offset() - 1)
                            .into());
                    }
                };
                Ok(Self::Elements { value, asset: Asset::read(reader)? })
            }
        }
    }

    fn with_script(self, script: &[&[u8]]) -> Result<Output, OutOfMemory> {
        match self {
            Self::Bitcoin { satoshis } => Output::bitcoin(satoshis, script),
            #[cfg(feature = "liquid")]
            Self::Elements { asset, value } => Output::elements(asset, value, script),
        }
    }
}

/// Shows `take` the coin, with its script in parts.
#[inline]
fn read_coin<T>(
    kind: ChainKind,
    reader: &mut Reader,
    take: impl FnOnce(Worth, &[&[u8]]) -> T,
) -> Result<T, ParseError> {
    const OP_CHECKSIG: &[u8] = &[0xac];
    // The lowest bit marks a coinbase's output. A height above zero is followed by an unused number.
    if read_base128(reader)? / 2 > 0 {
        read_base128(reader)?;
    }
    let (worth, offset) = (Worth::read(kind, reader)?, reader.offset());
    Ok(match read_base128(reader)? {
        0 => take(worth, &[&[0x76, 0xa9, 20], reader.take(20)?, &[0x88], OP_CHECKSIG]),
        1 => take(worth, &[&[0xa9, 20], reader.take(20)?, &[0x87]]),
        // A key's x coordinate. The lowest bit is the parity of y; 4 and 5 stand for the uncompressed form.
        template @ 2..4 => take(worth, &[&[33, template as u8], reader.take(32)?, OP_CHECKSIG]),
        template @ 4..SCRIPT_TEMPLATES => {
            let compressed = [&[template as u8 - 2], reader.take(32)?].concat();
            let key = PublicKey::from_slice(&compressed).map_err(|_| ParseError::PublicKey { offset })?;
            take(worth, &[&[65], &key.serialize_uncompressed(), OP_CHECKSIG])
        }
        biased_len => {
            take(worth, &[reader.take((biased_len - SCRIPT_TEMPLATES).try_into().unwrap_or(usize::MAX))?])
        }
    })
}

/// Seven bits a byte, highest first. A set top bit says that more follow, and adds one, so no number has two forms.
#[inline]
fn read_base128(reader: &mut Reader) -> Result<u64, ParseError> {
    let overflow = ParseError::Overflow { offset: reader.offset() };
    let mut high = 0u64;
    loop {
        let byte = reader.byte()?;
        let number = high.checked_mul(128).ok_or(overflow)? + u64::from(byte % 128);
        if byte < 128 {
            return Ok(number);
        }
        high = number.checked_add(1).ok_or(overflow)?;
    }
}

#[inline]
fn read_amount(reader: &mut Reader) -> Result<u64, ParseError> {
    let offset = reader.offset();
    expand_amount(read_base128(reader)?).ok_or(ParseError::Overflow { offset })
}

/// Zero stands for itself. Otherwise the last decimal digit of `code - 1` counts the amount's trailing zeros, up to nine,
/// and the digits before it rank the rest: among all positive numbers after nine zeros, else among those that end in 1 to 9.
fn expand_amount(code: u64) -> Option<u64> {
    let Some(code) = code.checked_sub(1) else { return Some(0) };
    let (rank, zeros) = (code / 10, (code % 10) as u32);
    let skipped_tens = if zeros == 9 { 0 } else { rank / 9 };
    (rank + 1 + skipped_tens).checked_mul(10u64.pow(zeros))
}

#[cfg(test)]
mod tests {
    use bitcoin::consensus::deserialize;
    use bitcoin::{Amount, TxOut};
    use simval_primitives::Flaw;

    use super::*;

    const GENERATOR_X: &str = "79be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798";
    const GENERATOR_Y: &str = "483ada7726a3c4655da4fbfc0e1108a8fd17b448a68554199c47d08ffb10d4b8";

    fn undo(hex: &str) -> Result<Vec<Vec<TxOut>>, ParseError> {
        let bytes = const_hex::decode(hex).unwrap();
        let decode = |coins: &Coins| {
            coins.outputs().unwrap().iter().map(|output| deserialize(output.bytes()).unwrap()).collect()
        };
        Ok(parse_undo(ChainKind::Bitcoin, &bytes)?.iter().map(decode).collect())
    }

    #[test]
    fn amounts_expand() {
        let known = [(0, 0), (1, 1), (2, 10), (81, 9), (91, 11), (9, 100_000_000), (50, 5_000_000_000)];
        for (code, satoshis) in known {
            assert_eq!(expand_amount(code), Some(satoshis), "{code}");
        }
        assert_eq!(expand_amount(21_000_000), Some(Amount::MAX_MONEY.to_sat()));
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
        assert_eq!(undo("feffffff01"), Err(Flaw::CutShort.at(5).into()));
        assert_eq!(undo("ffffffffffffffffff"), Err(Flaw::LengthTooLarge.at(0).into()));
        assert_eq!(undo("0000"), Err(Flaw::TrailingBytes.at(1).into()));
        assert_eq!(undo(&format!("0101{}", "ff".repeat(11))), Err(ParseError::Overflow { offset: 2 }));
        assert_eq!(undo(&format!("0101000904{}", "ff".repeat(32))), Err(ParseError::PublicKey { offset: 4 }));
    }

    #[test]
    #[cfg(feature = "liquid")]
    fn a_coin_of_elements_has_its_value_before_its_asset() {
        let [asset, hidden_asset, hidden_value] =
            ["01", "0b", "08"].map(|first| first.to_owned() + &"cd".repeat(32));
        for (stored, output) in [
            (format!("02000009{asset}0751"), format!("{asset}010000000005f5e100000151")),
            (format!("0001{hidden_value}{hidden_asset}06"), format!("{hidden_asset}{hidden_value}0000")),
            // What stands for a pegin.
            ("0001000006".into(), "00000000".into()),
        ] {
            let bytes = const_hex::decode(format!("0101{stored}")).unwrap();
            let outputs = parse_undo(ChainKind::Elements, &bytes).unwrap()[0].outputs().unwrap();
            assert_eq!(const_hex::encode(outputs[0].bytes()), output);
        }
        assert_eq!(
            parse_undo(ChainKind::Elements, &[1, 1, 0, 2]).err(),
            Some(Flaw::UnknownPrefix(2).at(3).into())
        );
    }
}
