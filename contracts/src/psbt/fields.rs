//! The fields of BIP-174, BIP-370 and BIP-371, and the shape of each one's key and value.
//!
//! A value that goes into the transaction is checked where it is read.

use bitcoin::absolute::LOCK_TIME_THRESHOLD;
use simval_primitives::{ControlBlock, Malformed, Reader};

/// What the keys of a field start with, and its name in messages.
#[derive(Clone, Copy)]
pub(super) struct Field {
    pub(super) key: &'static [u8],
    pub(super) name: &'static str,
}

pub(super) const fn field(key: &'static [u8], name: &'static str) -> Field {
    Field { key, name }
}

pub(super) const UNSIGNED_TX: Field = field(&[0x00], "unsigned transaction");
pub(super) const TX_VERSION: Field = field(&[0x02], "transaction version");
pub(super) const FALLBACK_LOCK_TIME: Field = field(&[0x03], "fallback lock time");
pub(super) const INPUT_COUNT: Field = field(&[0x04], "input count");
pub(super) const OUTPUT_COUNT: Field = field(&[0x05], "output count");
pub(super) const VERSION: Field = field(&[0xfb], "version");

pub(super) const PREVIOUS_TX: Field = field(&[0x00], "previous transaction");
pub(super) const SPENT_OUTPUT: Field = field(&[0x01], "spent output");
pub(super) const FINAL_SCRIPT_SIG: Field = field(&[0x07], "final scriptSig");
pub(super) const FINAL_WITNESS: Field = field(&[0x08], "final witness");
pub(super) const PREVIOUS_TXID: Field = field(&[0x0e], "previous txid");
pub(super) const OUTPUT_INDEX: Field = field(&[0x0f], "output index");
pub(super) const SEQUENCE: Field = field(&[0x10], "sequence");
pub(super) const REQUIRED_TIME: Field = field(&[0x11], "required lock time");
pub(super) const REQUIRED_HEIGHT: Field = field(&[0x12], "required lock height");
pub(super) const LEAF_SCRIPT: Field = field(&[0x15], "taproot leaf script");

pub(super) const AMOUNT: Field = field(&[0x03], "amount");
pub(super) const SCRIPT: Field = field(&[0x04], "script");

type Test = fn(&[u8]) -> bool;

pub(super) struct Rule {
    pub(super) field: Field,
    /// The one version that may have it.
    pub(super) only_in: Option<u32>,
    /// For what follows the type in its key.
    pub(super) key_data: Test,
    pub(super) value: Test,
    /// What `value` asks for, in words.
    pub(super) shape: &'static str,
}

/// A field of any version, whose key is its type alone.
const fn plain(field: Field) -> Rule {
    Rule { field, only_in: None, key_data: <[u8]>::is_empty, value: |_| true, shape: "" }
}

const fn of_version_2(field: Field) -> Rule {
    Rule { only_in: Some(2), ..plain(field) }
}

impl Rule {
    const fn keyed(self, key_data: Test) -> Self {
        Self { key_data, ..self }
    }

    const fn holding(self, (value, shape): (Test, &'static str)) -> Self {
        Self { value, shape, ..self }
    }
}

const ONE_BYTE: (Test, &str) = (has_len::<1>, "1 byte");
const FOUR_BYTES: (Test, &str) = (has_len::<4>, "4 bytes");
const HASH_OR_KEY: (Test, &str) = (has_len::<32>, "32 bytes");
const SIGNATURE: (Test, &str) = (|value| matches!(value.len(), 64 | 65), "64 or 65 bytes");
const ORIGIN: (Test, &str) = (is_origin, "a fingerprint and a path, in steps of 4 bytes");
const TAPROOT_ORIGIN: (Test, &str) = (is_taproot_origin, "a list of leaf hashes, a fingerprint and a path");
const TIME: (Test, &str) =
    (|value| lock(value).is_some_and(|time| time >= LOCK_TIME_THRESHOLD), "at least 500000000");
const HEIGHT: (Test, &str) = (
    |value| lock(value).is_some_and(|height| (1..LOCK_TIME_THRESHOLD).contains(&height)),
    "from 1 to 499999999",
);

const PROPRIETARY: Rule = plain(field(&[0xfc], "proprietary data")).keyed(|key_data| {
    // An identifier, and then a subtype.
    let reader = &mut Reader::new(key_data);
    reader.bytes().is_ok() && !reader.rest().is_empty()
});

pub(super) const GLOBAL: &[Rule] = &[
    Rule { only_in: Some(0), ..plain(UNSIGNED_TX) },
    plain(field(&[0x01], "extended public key")).keyed(has_len::<78>).holding(ORIGIN),
    of_version_2(TX_VERSION),
    of_version_2(FALLBACK_LOCK_TIME),
    of_version_2(INPUT_COUNT),
    of_version_2(OUTPUT_COUNT),
    of_version_2(field(&[0x06], "modifiable flags")).holding(ONE_BYTE),
    plain(VERSION),
    PROPRIETARY,
];

pub(super) const INPUT: &[Rule] = &[
    plain(PREVIOUS_TX),
    plain(SPENT_OUTPUT),
    plain(field(&[0x02], "partial signature")).keyed(is_public_key),
    plain(field(&[0x03], "sighash type")).holding(FOUR_BYTES),
    plain(field(&[0x04], "redeem script")),
    plain(field(&[0x05], "witness script")),
    plain(field(&[0x06], "key derivation")).keyed(is_public_key).holding(ORIGIN),
    plain(FINAL_SCRIPT_SIG),
    plain(FINAL_WITNESS),
    plain(field(&[0x0a], "RIPEMD-160 preimage")).keyed(has_len::<20>),
    plain(field(&[0x0b], "SHA-256 preimage")).keyed(has_len::<32>),
    plain(field(&[0x0c], "HASH160 preimage")).keyed(has_len::<20>),
    plain(field(&[0x0d], "HASH256 preimage")).keyed(has_len::<32>),
    of_version_2(PREVIOUS_TXID),
    of_version_2(OUTPUT_INDEX),
    of_version_2(SEQUENCE),
    of_version_2(REQUIRED_TIME).holding(TIME),
    of_version_2(REQUIRED_HEIGHT).holding(HEIGHT),
    plain(field(&[0x13], "taproot key signature")).holding(SIGNATURE),
    plain(field(&[0x14], "taproot script signature")).keyed(has_len::<64>).holding(SIGNATURE),
    plain(LEAF_SCRIPT)
        .keyed(|key_data| ControlBlock::new(key_data).is_some())
        .holding((|value| !value.is_empty(), "a script and its leaf version")),
    plain(field(&[0x16], "taproot key derivation")).keyed(has_len::<32>).holding(TAPROOT_ORIGIN),
    plain(field(&[0x17], "taproot internal key")).holding(HASH_OR_KEY),
    plain(field(&[0x18], "taproot Merkle root")).holding(HASH_OR_KEY),
    PROPRIETARY,
];

pub(super) const OUTPUT: &[Rule] = &[
    plain(field(&[0x00], "redeem script")),
    plain(field(&[0x01], "witness script")),
    plain(field(&[0x02], "key derivation")).keyed(is_public_key).holding(ORIGIN),
    of_version_2(AMOUNT),
    of_version_2(SCRIPT),
    plain(field(&[0x05], "taproot internal key")).holding(HASH_OR_KEY),
    plain(field(&[0x06], "taproot tree"))
        .holding((is_tree, "the leaves of a whole tree, each with its depth")),
    plain(field(&[0x07], "taproot key derivation")).keyed(has_len::<32>).holding(TAPROOT_ORIGIN),
    PROPRIETARY,
];

fn has_len<const LEN: usize>(bytes: &[u8]) -> bool {
    bytes.len() == LEN
}

fn lock(value: &[u8]) -> Option<u32> {
    Reader::whole(value, Reader::u32).ok()
}

fn is_public_key(bytes: &[u8]) -> bool {
    bitcoin::secp256k1::PublicKey::from_slice(bytes).is_ok()
}

fn is_origin(value: &[u8]) -> bool {
    !value.is_empty() && value.len().is_multiple_of(4)
}

fn is_taproot_origin(value: &[u8]) -> bool {
    let reader = &mut Reader::new(value);
    reader.list(Reader::array::<32>).is_ok() && is_origin(reader.rest())
}

/// Whether the depths of the leaves, from left to right, fill a binary tree exactly.
fn is_tree(value: &[u8]) -> bool {
    let leaf = |reader: &mut Reader| -> Result<u8, Malformed> {
        let [depth, _version] = *reader.array()?;
        reader.bytes().map(|_| depth)
    };
    // The depths of the subtrees that still wait for a sibling, which rise.
    let (mut waiting, reader) = (Vec::<u8>::new(), &mut Reader::new(value));
    while !reader.rest().is_empty() {
        let Ok(mut depth @ ..=128) = leaf(reader) else { return false };
        if waiting.last().is_some_and(|&last| last == 0 || last > depth) {
            return false;
        }
        while waiting.pop_if(|last| *last == depth).is_some() {
            depth -= 1;
        }
        waiting.push(depth);
    }
    waiting == [0]
}
