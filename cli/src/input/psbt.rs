//! Finalised PSBTs, of version 0 (BIP-174) or 2 (BIP-370).
//!
//! A PSBT is a row of key-value maps: a global one, one for each input, and one for each output. Only the fields that
//! make up the final transaction and its spent outputs are read. The `bitcoin` crate has no version 2, which is what
//! Bitcoin Core makes by default.

use std::collections::BTreeMap;
use std::fmt::Display;

use base64::prelude::{BASE64_STANDARD, Engine};
use bitcoin::absolute::LockTime;
use bitcoin::consensus::{Decodable, deserialize_partial, serialize};
use bitcoin::{OutPoint, ScriptBuf, Sequence, Transaction, TxIn, TxOut, VarInt};

use super::{Record, hex};
use crate::options::ChainArgs;

pub(super) const MAGIC: &[u8] = b"psbt\xff";
pub(super) const BASE64_MAGIC: &[u8] = b"cHNidP";

/// A field's type, and its name in messages.
type Field = (u8, &'static str);

const UNSIGNED_TX: Field = (0x00, "unsigned transaction");
const TX_VERSION: Field = (0x02, "transaction version");
const FALLBACK_LOCK_TIME: Field = (0x03, "fallback lock time");
const INPUT_COUNT: Field = (0x04, "input count");
const OUTPUT_COUNT: Field = (0x05, "output count");
const VERSION: Field = (0xfb, "version");

const PREVIOUS_TX: Field = (0x00, "previous transaction");
const SPENT_OUTPUT: Field = (0x01, "spent output");
const FINAL_SCRIPT_SIG: Field = (0x07, "final scriptSig");
const FINAL_WITNESS: Field = (0x08, "final witness");
const PREVIOUS_TXID: Field = (0x0e, "previous txid");
const OUTPUT_INDEX: Field = (0x0f, "output index");
const SEQUENCE: Field = (0x10, "sequence");
const REQUIRED_TIME: Field = (0x11, "required lock time");
const REQUIRED_HEIGHT: Field = (0x12, "required lock height");

const AMOUNT: Field = (0x03, "amount");
const SCRIPT: Field = (0x04, "script");

/// The standard output that is spent with no scriptSig and no witness, so that its final input has neither field.
const PAY_TO_ANCHOR: [u8; 4] = [0x51, 0x02, 0x4e, 0x73];

pub(super) fn from_base64(text: &str, chain: &ChainArgs) -> Result<Record, String> {
    let joined: String = text.split_whitespace().collect();
    from_binary(
        &BASE64_STANDARD.decode(joined).map_err(|error| format!("the PSBT's base64 is damaged: {error}"))?,
        chain,
    )
}

pub(super) fn from_binary(bytes: &[u8], chain: &ChainArgs) -> Result<Record, String> {
    let rest = &mut bytes.strip_prefix(MAGIC).ok_or("the PSBT's magic bytes are damaged")?;
    let global = Map::read(rest, "the PSBT".into())?;
    let (transaction, spent) = match global.optional::<u32>(VERSION)?.unwrap_or(0) {
        0 => of_version_0(&global, rest)?,
        2 => of_version_2(&global, rest)?,
        other => return Err(format!("the PSBT has version {other}, and only 0 and 2 are known")),
    };
    if !rest.is_empty() {
        return Err(format!(
            "the PSBT ends at byte {}, and {} more bytes follow its end",
            bytes.len() - rest.len(),
            rest.len()
        ));
    }
    Record::new(chain.chain(None)?, serialize(&transaction), spent.iter().map(|output| Ok(serialize(output))))
}

fn of_version_0(global: &Map, rest: &mut &[u8]) -> Result<(Transaction, Vec<TxOut>), String> {
    let (mut transaction, mut spent) = (global.required::<Transaction>(UNSIGNED_TX)?, Vec::new());
    for (index, input) in transaction.input.iter_mut().enumerate() {
        if !input.script_sig.is_empty() || !input.witness.is_empty() {
            return Err(global.fault("has a scriptSig or a witness in its unsigned transaction"));
        }
        spent.push(complete(input, &Map::read(rest, format!("input {index} of the PSBT"))?)?);
    }
    for index in 0..transaction.output.len() {
        Map::read(rest, format!("output {index} of the PSBT"))?;
    }
    Ok((transaction, spent))
}

fn of_version_2(global: &Map, rest: &mut &[u8]) -> Result<(Transaction, Vec<TxOut>), String> {
    let (mut inputs, mut outputs, mut spent, mut locks) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for index in 0..global.required::<VarInt>(INPUT_COUNT)?.0 {
        let map = Map::read(rest, format!("input {index} of the PSBT"))?;
        let previous_output = OutPoint::new(map.required(PREVIOUS_TXID)?, map.required(OUTPUT_INDEX)?);
        let sequence = map.optional(SEQUENCE)?.unwrap_or(Sequence::MAX);
        let mut input = TxIn { previous_output, sequence, ..TxIn::default() };
        spent.push(complete(&mut input, &map)?);
        inputs.push(input);
        locks.push([map.optional(REQUIRED_HEIGHT)?, map.optional(REQUIRED_TIME)?]);
    }
    for index in 0..global.required::<VarInt>(OUTPUT_COUNT)?.0 {
        let map = Map::read(rest, format!("output {index} of the PSBT"))?;
        let script_pubkey = map.script(SCRIPT).ok_or_else(|| map.lacks(SCRIPT))?;
        outputs.push(TxOut { value: map.required(AMOUNT)?, script_pubkey });
    }
    let lock_time = lock_time(locks, global.optional(FALLBACK_LOCK_TIME)?.unwrap_or(0)).ok_or_else(|| {
        global.fault("has one input that needs a lock height, and one that needs a lock time")
    })?;
    Ok((
        Transaction { version: global.required(TX_VERSION)?, lock_time, input: inputs, output: outputs },
        spent,
    ))
}

/// Each input may ask for a height, a time, or either. The latest of a kind that suits them all counts; heights first.
fn lock_time(mut locks: Vec<[Option<u32>; 2]>, fallback: u32) -> Option<LockTime> {
    locks.retain(|lock| *lock != [None; 2]);
    let latest = |kind: usize| locks.iter().try_fold(0, |latest, lock| Some(lock[kind]?.max(latest)));
    if locks.is_empty() { Some(fallback) } else { latest(0).or(latest(1)) }.map(LockTime::from_consensus)
}

/// Gives `input` its final scriptSig and witness, and returns the output that it spends.
fn complete(input: &mut TxIn, map: &Map) -> Result<TxOut, String> {
    input.script_sig = map.script(FINAL_SCRIPT_SIG).unwrap_or_default();
    input.witness = map.optional(FINAL_WITNESS)?.unwrap_or_default();
    let spent = spent_output(input.previous_output, map);
    let is_anchor = spent.as_ref().is_ok_and(|spent| spent.script_pubkey.as_bytes() == PAY_TO_ANCHOR);
    if input.script_sig.is_empty() && input.witness.is_empty() && !is_anchor {
        return Err(map.fault("is not final: finalise the PSBT first"));
    }
    spent
}

fn spent_output(outpoint: OutPoint, map: &Map) -> Result<TxOut, String> {
    let stated: Option<TxOut> = map.optional(SPENT_OUTPUT)?;
    let Some(previous) = map.optional::<Transaction>(PREVIOUS_TX)? else {
        return stated.ok_or_else(|| map.fault("does not hold the output that it spends"));
    };
    match previous.output.get(outpoint.vout as usize).filter(|_| previous.compute_txid() == outpoint.txid) {
        None => Err(map.fault("holds a previous transaction that does not match its outpoint")),
        Some(output) if stated.is_some_and(|stated| stated != *output) => {
            Err(map.fault("holds two different spent outputs"))
        }
        Some(output) => Ok(output.clone()),
    }
}

struct Map<'a> {
    /// What it describes, for messages.
    subject: String,
    values: BTreeMap<&'a [u8], &'a [u8]>,
}

impl<'a> Map<'a> {
    /// Takes a map off the front of `rest`. An empty key ends it.
    fn read(rest: &mut &'a [u8], subject: String) -> Result<Self, String> {
        let mut map = Self { subject, values: BTreeMap::new() };
        let mut string = |map: &Self| {
            let length = deserialize_partial::<VarInt>(rest).ok();
            let parts = length.and_then(|(len, at)| rest[at..].split_at_checked(len.0.try_into().ok()?));
            let string;
            (string, *rest) = parts.ok_or_else(|| map.fault("is truncated or damaged"))?;
            Ok::<_, String>(string)
        };
        while let key @ [kind, ..] = string(&map)? {
            let value = string(&map)?;
            if map.values.insert(key, value).is_some() {
                return Err(map.fault(format_args!("has a key of type {kind:#04x} twice")));
            }
        }
        Ok(map)
    }

    fn optional<T: Decodable>(&self, (kind, name): Field) -> Result<Option<T>, String> {
        let value = self.values.get(&[kind][..]).map(|bytes| hex::decode(bytes)).transpose();
        value.map_err(|error| format!("the {name} of {} {error}", self.subject))
    }

    fn required<T: Decodable>(&self, field: Field) -> Result<T, String> {
        self.optional(field)?.ok_or_else(|| self.lacks(field))
    }

    /// A script fills its value, with no length of its own.
    fn script(&self, (kind, _): Field) -> Option<ScriptBuf> {
        self.values.get(&[kind][..]).map(|bytes| bytes.to_vec().into())
    }

    fn lacks(&self, (_, name): Field) -> String {
        self.fault(format_args!("has no {name}"))
    }

    fn fault(&self, predicate: impl Display) -> String {
        format!("{} {predicate}", self.subject)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lock_time_suits_every_input() {
        const TIME: u32 = 500_000_000;
        let (height, time, either) = ([Some(20), None], [None, Some(TIME)], [Some(10), Some(TIME + 1)]);
        let known = [
            ([[None; 2]; 2], Some(99)),
            ([[None; 2], either], Some(10)),
            ([height, either], Some(20)),
            ([time, either], Some(TIME + 1)),
            ([time, height], None),
        ];
        for (locks, expected) in known {
            assert_eq!(lock_time(locks.into(), 99), expected.map(LockTime::from_consensus), "{locks:?}");
        }
    }
}
