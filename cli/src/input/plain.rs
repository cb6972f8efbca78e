//! The quick way through a record as programs write it, which is most of what `verify` spends outside validation.
//!
//! Decoding a string as hex also proves that it has no escapes, so the long strings are never scanned as JSON. Anything
//! unusual is left to [`document`](super::document), which gives the same record or says what is wrong.

use bitcoin::BlockHash;
use bitcoin::hashes::Hash;
use memchr::memchr;
use serde::de::IgnoredAny;

use super::hoist::Hoisted;
use super::{OUT_OF_MEMORY, Reading, Record, hex};

/// `None` leaves `hoisted` as it was.
pub(super) fn record(
    text: &[u8],
    hoisted: &mut Hoisted,
    reading: &Reading,
) -> Option<Result<Record, String>> {
    let mut rest = Rest(text);
    let (mut transaction, mut prevouts, mut genesis) = (None, None, None);
    rest.expect(b'{')?;
    loop {
        let key = rest.string()?;
        rest.expect(b':')?;
        let is_repeated = match key {
            b"tx" => transaction.replace((rest.string()?, text.len() - rest.0.len() - 1)).is_some(),
            b"genesis" => genesis.replace(hex::strict(rest.string()?)?).is_some(),
            b"prevouts" => prevouts.replace(rest.hex_strings()?).is_some(),
            _ if key.iter().any(|&byte| byte == b'\\' || byte < b' ') => return None,
            _ => rest.skip_value().map(|()| false)?,
        };
        match rest.next()? {
            b',' if !is_repeated => {}
            b'}' if !is_repeated && rest.next().is_none() => break,
            _ => return None,
        }
    }
    genesis.iter_mut().for_each(|hash| hash.reverse());
    let genesis = genesis.map(|hash| BlockHash::from_slice(&hash)).transpose().ok()?;
    let spent = prevouts?.map(|digits| hex::strict(digits).ok_or_else(|| OUT_OF_MEMORY.into()));
    let (digits, end) = transaction?;
    if !hoisted.bytes.is_empty() && hoisted.at != end - digits.len() {
        return None;
    }
    hoisted.append(digits)?;
    Some(reading.with_own_outputs(genesis, std::mem::take(&mut hoisted.bytes), spent))
}

/// The text that has not been read.
#[derive(Clone, Copy)]
struct Rest<'a>(&'a [u8]);

impl<'a> Rest<'a> {
    fn next(&mut self) -> Option<u8> {
        let at = self.0.iter().position(|byte| !matches!(byte, b' ' | b'\t' | b'\r' | b'\n'))?;
        self.0.split_off(..=at)?.last().copied()
    }

    fn expect(&mut self, byte: u8) -> Option<()> {
        (self.next()? == byte).then_some(())
    }

    /// What lies between two quotes. It is the whole string if it has no backslash.
    fn string(&mut self) -> Option<&'a [u8]> {
        self.expect(b'"')?;
        let end = memchr(b'"', self.0)?;
        Some(&self.0.split_off(..=end)?[..end])
    }

    /// An array of at least one string, each of pairs of hex digits.
    fn hex_strings(&mut self) -> Option<impl Iterator<Item = &'a [u8]> + use<'a>> {
        self.expect(b'[')?;
        let (mut items, mut count) = (*self, 0);
        loop {
            self.string().filter(|digits| digits.len() % 2 == 0 && const_hex::check_raw(digits))?;
            count += 1;
            match self.next()? {
                b',' => {}
                b']' => {
                    return Some((0..count).map_while(move |_| items.string().inspect(|_| _ = items.next())));
                }
                _ => return None,
            }
        }
    }

    fn skip_value(&mut self) -> Option<()> {
        let mut values = serde_json::Deserializer::from_slice(self.0).into_iter::<IgnoredAny>();
        values.next()?.ok()?;
        self.0 = &self.0[values.byte_offset()..];
        Some(())
    }
}
