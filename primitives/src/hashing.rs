//! How the digests that jets offer are made. Their integers are big-endian, and scripts have no length prefix.

use std::sync::OnceLock;

use sha2::{Digest as _, Sha256};
use simval_platform::{Digest, TryVec};

/// Bytes whose hash is computed when it is first asked for.
#[derive(Debug)]
pub(crate) struct Hashed<'a> {
    pub(crate) bytes: &'a [u8],
    hash: OnceLock<Digest>,
}

impl<'a> Hashed<'a> {
    pub(crate) const OF_NOTHING: Digest =
        Digest([0xe3b0c442_98fc1c14, 0x9afbf4c8_996fb924, 0x27ae41e4_649b934c, 0xa495991b_7852b855]);

    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, hash: OnceLock::new() }
    }

    #[inline]
    pub(crate) fn hash(&self) -> Digest {
        // Most scriptSigs and proofs are empty.
        if self.bytes.is_empty() {
            Self::OF_NOTHING
        } else {
            *self.hash.get_or_init(|| Digest::of_bytes(self.bytes))
        }
    }
}

/// A digest for each input or each output, computed when it is first asked for. A loop can ask millions of times.
#[derive(Debug, Default)]
pub(crate) struct EachDigest(OnceLock<Vec<OnceLock<Digest>>>);

impl EachDigest {
    /// The one at `index`, of `count`. Without the memory to keep them, each is computed every time.
    #[inline]
    pub(crate) fn get(&self, index: u32, count: usize, write: impl FnOnce(&mut Message)) -> Digest {
        let all =
            self.0.get_or_init(|| Vec::try_collect((0..count).map(|_| OnceLock::new())).unwrap_or_default());
        match all.get(index as usize) {
            Some(kept) => *kept.get_or_init(|| Message::hash(write)),
            None => Message::hash(write),
        }
    }
}

/// A message being hashed.
#[derive(Default)]
pub(crate) struct Message(Sha256);

impl Message {
    /// The hash of what `write` adds.
    #[inline]
    pub(crate) fn hash(write: impl FnOnce(&mut Self)) -> Digest {
        let mut message = Self::default();
        write(&mut message);
        Digest::from_bytes(&message.0.finalize().into())
    }

    /// The hash of what `write` adds for each item.
    #[inline]
    pub(crate) fn hash_each<T>(items: impl IntoIterator<Item = T>, write: impl Fn(&mut Self, T)) -> Digest {
        Self::hash(|message| items.into_iter().for_each(|item| write(message, item)))
    }

    #[inline]
    pub(crate) fn bytes(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    #[inline]
    pub(crate) fn u32(&mut self, number: u32) {
        self.bytes(&number.to_be_bytes());
    }

    #[inline]
    pub(crate) fn digest(&mut self, digest: Digest) {
        self.bytes(&digest.to_bytes());
    }

    /// A zero byte, or the byte 1 and the digest.
    #[inline]
    pub(crate) fn optional(&mut self, digest: Option<Digest>) {
        self.bytes(&[digest.is_some().into()]);
        digest.into_iter().for_each(|digest| self.digest(digest));
    }
}

/// The hash of at most 24 words, given in parts.
#[inline]
pub(crate) fn hash_of(parts: &[&[u64]]) -> Digest {
    let (mut words, mut len) = ([0; 24], 0);
    for part in parts {
        words[len..][..part.len()].copy_from_slice(part);
        len += part.len();
    }
    Digest::of_bits(&words, 64 * len)
}

/// The double SHA-256 of `parts`, one after the other, as ids of transactions and blocks use it.
pub fn double_hash(parts: &[&[u8]]) -> Digest {
    Digest::of_bits(&Message::hash_each(parts, |message, part| message.bytes(part)).0, 256)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_digest_is_computed_once() {
        let (each, mut computed) = (EachDigest::default(), 0);
        for index in [2, 0, 2, 0, 1] {
            let digest = each.get(index, 3, |message| {
                computed += 1;
                message.u32(index);
            });
            assert_eq!(digest, Digest::of_bytes(&index.to_be_bytes()));
        }
        assert_eq!(computed, 3);
    }

    #[test]
    fn the_constant_is_the_hash_of_nothing() {
        assert_eq!(Hashed::new(&[]).hash(), Digest::of_bytes(&[]));
    }
}
