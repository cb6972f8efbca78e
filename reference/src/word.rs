//! Words: 2^1 is the bit, and 2^2n is 2^n × 2^n with the more significant half first.

use simval_language::Cmr;

use crate::Value;

/// The number of bits in a word: a power of two, at most 2^31.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Width(u32);

#[allow(missing_docs, reason = "each is the width of that many bits")]
impl Width {
    pub const W1: Self = Self(1);
    pub const W8: Self = Self(8);
    pub const W16: Self = Self(16);
    pub const W32: Self = Self(32);
    pub const W64: Self = Self(64);
    pub const W128: Self = Self(128);
    pub const W256: Self = Self(256);
}

impl Width {
    /// `None` unless `bits` is a power of two.
    pub const fn new(bits: u32) -> Option<Self> {
        if bits.is_power_of_two() { Some(Self(bits)) } else { None }
    }

    /// The number of bits.
    pub const fn bits(self) -> u32 {
        self.0
    }

    /// The width of either half; a single bit has none.
    pub const fn half(self) -> Option<Self> {
        Self::new(self.0 / 2)
    }
}

/// A value that is known to be a word. Bits, unsigned integers and byte arrays convert to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Word {
    width: Width,
    value: Value,
}

impl Word {
    /// The word with these bits, most significant first; `None` unless their number is a [`Width`].
    pub fn from_bits(bits: &[bool]) -> Option<Self> {
        fn join(bits: &[bool]) -> Value {
            match bits.split_at(bits.len() / 2) {
                ([], [bit]) => Value::bit(*bit),
                (high, low) => Value::pair(join(high), join(low)),
            }
        }
        Some(Self { width: Width::new(bits.len().try_into().ok()?)?, value: join(bits) })
    }

    /// The word with these bytes; `None` unless their bits make a [`Width`].
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let bits = bytes.iter().flat_map(|byte| (0..8).map(move |index| byte << index >= 0x80));
        Self::from_bits(&bits.collect::<Vec<_>>())
    }

    /// Its width.
    pub fn width(&self) -> Width {
        self.width
    }

    /// The word as a value.
    pub fn value(&self) -> &Value {
        &self.value
    }

    pub(crate) fn cmr(&self) -> Cmr {
        Cmr::of_word(self.width.0.ilog2() as u8, &pack(&self.value.to_bits()))
    }
}

/// Bits in 64-bit limbs, the first bit on top, as the consensus code holds them.
pub(crate) fn pack(bits: &[bool]) -> Vec<u64> {
    let limb =
        |bits: &[bool]| bits.iter().fold(0, |limb, &bit| limb << 1 | u64::from(bit)) << (64 - bits.len());
    bits.chunks(64).map(limb).collect()
}

impl From<bool> for Word {
    fn from(bit: bool) -> Self {
        Self { width: Width::W1, value: Value::bit(bit) }
    }
}

/// An array whose length is not a power of two is refused at compile time.
impl<const BYTES: usize> From<[u8; BYTES]> for Word {
    fn from(bytes: [u8; BYTES]) -> Self {
        const { assert!(BYTES.is_power_of_two() && BYTES <= 1 << 28, "a word has 2^n bytes") };
        Self::from_bytes(&bytes).expect("the length was checked at compile time")
    }
}

macro_rules! integers_are_words {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Word {
            fn from(number: $integer) -> Self {
                number.to_be_bytes().into()
            }
        }
    )*};
}

integers_are_words!(u8, u16, u32, u64, u128);

impl<W: Into<Word>> From<W> for Value {
    fn from(word: W) -> Self {
        word.into().value
    }
}
