//! SHA-256 at the level that Simplicity uses it: bare compressions, midstates and messages of any bit length.

mod many;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::fmt;

use sha2::{Digest as _, Sha256};

type Block = [u8; 64];

/// A chaining value, and the two halves of the block to compress into it.
pub type Compression<'a> = (&'a Digest, &'a Digest, &'a Digest);

/// A SHA-256 hash or chaining value, as four 64-bit words, the most significant first.
///
/// That is also how the Bit Machine holds 256 bits, and it orders digests as their bytes would.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Digest(pub [u64; 4]);

impl Digest {
    /// 32 zero bytes.
    pub const ZERO: Self = Self([0; 4]);

    /// SHA-256's standard initial value.
    pub const INITIAL: Self =
        Self([0x6a09e667_bb67ae85, 0x3c6ef372_a54ff53a, 0x510e527f_9b05688c, 0x1f83d9ab_5be0cd19]);

    /// Reads 32 bytes.
    #[inline]
    pub fn from_bytes(bytes: &[u8; 32]) -> Self {
        let (words, _) = bytes.as_chunks::<8>();
        Self(std::array::from_fn(|i| u64::from_be_bytes(words[i])))
    }

    /// The 32 bytes, in the order that SHA-256 emits them.
    #[inline]
    pub fn to_bytes(self) -> [u8; 32] {
        let mut bytes = [0; 32];
        bytes.copy_from_slice(self.0.map(u64::to_be_bytes).as_flattened());
        bytes
    }

    /// The SHA-256 of `message`.
    pub fn of_bytes(message: &[u8]) -> Self {
        Self::from_bytes(&Sha256::digest(message).into())
    }

    /// The SHA-256 of the first `bits` bits of `words`.
    #[inline]
    pub fn of_bits(words: &[u64], bits: usize) -> Self {
        Self::INITIAL.finish(0, words, bits)
    }

    /// The midstate of a BIP-340 tagged hash, after its first block.
    pub fn tag(tag: &[u8]) -> Self {
        let hash = Self::of_bytes(tag);
        Self::INITIAL.compress(&hash, &hash)
    }

    /// Completes the tagged hash whose midstate this is, over the whole of `words`.
    #[inline]
    pub fn tagged(&self, words: &[u64]) -> Self {
        self.finish(1, words, 64 * words.len())
    }

    /// One compression of the block `left ‖ right` into this chaining value, with no length padding.
    #[inline]
    pub fn compress(&self, left: &Self, right: &Self) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some([digest]) = x86::compress([(self, left, right)]) {
            return digest;
        }
        self.compress_portably(left, right)
    }

    /// Two compressions at once, which the SHA extensions finish in little more time than one.
    #[inline]
    pub fn compress_two(lanes: [Compression; 2]) -> [Self; 2] {
        #[cfg(target_arch = "x86_64")]
        if let Some(digests) = x86::compress(lanes) {
            return digests;
        }
        lanes.map(|(state, left, right)| state.compress_portably(left, right))
    }

    /// [`compress`](Self::compress), on a block of eight words.
    #[inline]
    pub fn compress_block(&self, block: &[u64; 8]) -> Self {
        let (halves, _) = block.as_chunks::<4>();
        self.compress(&Self(halves[0]), &Self(halves[1]))
    }

    /// Completes a hash that has absorbed `blocks` blocks, over the first `bits` bits of `words`.
    ///
    /// Whatever follows those bits in `words` is ignored.
    pub fn finish(&self, blocks: u64, words: &[u64], bits: usize) -> Self {
        let (whole, rest) = words[..bits / 64].as_chunks::<8>();
        let mut state = whole.iter().fold(*self, |state, block| state.compress_block(block));
        let mut block: [u64; 8] = std::array::from_fn(|i| rest.get(i).copied().unwrap_or(0));
        let partial = words.get(bits / 64).map_or(0, |word| word & !(u64::MAX >> (bits % 64)));
        block[rest.len()] = partial | 1 << (63 - bits % 64);
        if rest.len() == 7 {
            state = state.compress_block(&block);
            block = [0; 8];
        }
        block[7] = blocks.wrapping_mul(512).wrapping_add(bits as u64);
        state.compress_block(&block)
    }

    #[inline(never)]
    fn compress_portably(&self, left: &Self, right: &Self) -> Self {
        let mut block = [0; 64];
        block.copy_from_slice([left.to_bytes(), right.to_bytes()].as_flattened());
        self.absorb(&[block])
    }

    fn absorb(&self, blocks: &[Block]) -> Self {
        let mut state: [u32; 8] = std::array::from_fn(|i| (self.0[i / 2] >> (32 - i % 2 * 32)) as u32);
        sha2::block_api::compress256(&mut state, blocks);
        Self(std::array::from_fn(|i| u64::from(state[2 * i]) << 32 | u64::from(state[2 * i + 1])))
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|word| write!(f, "{word:016x}"))
    }
}

impl fmt::Debug for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::Digest;

    #[test]
    fn the_kernel_agrees_with_its_portable_twin() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for _ in 0..1000 {
            let [state, left, right] = [(); 3].map(|()| Digest(rng.random()));
            let twins = [state.compress_portably(&left, &right), right.compress_portably(&state, &left)];
            assert_eq!(state.compress(&left, &right), twins[0]);
            assert_eq!(Digest::compress_two([(&state, &left, &right), (&right, &state, &left)]), twins);
        }
    }

    #[test]
    fn whole_bytes_hash_as_usual_at_every_length() {
        let words: [u64; 24] = ChaCha8Rng::seed_from_u64(2).random();
        let bytes = words.map(u64::to_be_bytes).concat();
        for len in 0..=bytes.len() {
            assert_eq!(Digest::of_bits(&words, 8 * len), Digest::of_bytes(&bytes[..len]), "{len} bytes");
        }
    }

    #[test]
    fn a_single_bit_is_padded_as_a_bit() {
        let expected = "b9debf7d52f36e6468a54817c1fa071166c3a63d384850e1575b42f702dc5aa1";
        assert_eq!(Digest::of_bits(&[u64::MAX], 1).to_string(), expected);
    }
}
