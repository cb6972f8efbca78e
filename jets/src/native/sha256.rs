//! SHA-256: the compression function, and hashing contexts that programs carry as values.

use std::sync::LazyLock;

use simval_platform::Digest;

use crate::layout::{Read, Reader, Word, Write, Writer};

/// A message must stay below this many bytes.
const LENGTH_LIMIT: u128 = 1 << 61;

/// A hash in progress. The fields need not come from any real message.
///
/// The machine holds the bytes of an unfinished block as optional chunks of 32, 16, …, 1 bytes. They are kept in that
/// form, and added to as a binary counter is. Nothing is indexed at run time, so a context is never copied.
pub(crate) struct Ctx8 {
    /// How many bytes are pending. Its bits say which chunks are present.
    bytes: usize,
    chunk_32: [u64; 4],
    chunk_16: [u64; 2],
    chunk_8: u64,
    /// The chunks of 4, 2 and 1 bytes that are present, from the top down, and then zeros.
    tail: u64,
    blocks: u64,
    state: Digest,
}

impl Read for Ctx8 {
    #[inline(always)]
    fn read(reader: &mut Reader) -> Self {
        reader.expect(<Self as Write>::BITS);
        let (has_32, chunk_32) = (reader.bits(1), reader.read());
        let (has_16, chunk_16) = (reader.bits(1), reader.read());
        let (has_8, chunk_8) = (reader.bits(1), reader.read());
        let (has_4, chunk_4) = (reader.bits(1), reader.bits(32));
        let (has_2, chunk_2) = (reader.bits(1), reader.bits(16));
        let (has_1, chunk_1) = (reader.bits(1), reader.bits(8));
        let bytes = (32 * has_32 + 16 * has_16 + 8 * has_8 + 4 * has_4 + 2 * has_2 + has_1) as usize;
        let tail = (has_1 * chunk_1) << 56;
        let tail = if has_2 == 1 { chunk_2 << 48 | tail >> 16 } else { tail };
        let tail = if has_4 == 1 { chunk_4 << 32 | tail >> 32 } else { tail };
        Self { bytes, chunk_32, chunk_16, chunk_8, tail, blocks: reader.read(), state: reader.read() }
    }
}

impl Write for Ctx8 {
    const BITS: usize = 6 + 8 * 63 + 64 + 256;

    #[inline(always)]
    fn write(self, writer: &mut Writer) {
        let has = |size: usize| self.bytes & size != 0;
        // The tail, without the chunks that are larger than `size`.
        let from = |size: usize| self.tail << (8 * (self.bytes & (8 - 2 * size)));
        writer.write((has(32), self.chunk_32, has(16), self.chunk_16));
        writer.write((has(8), self.chunk_8, has(4), Word::<32>(from(4) >> 32)));
        writer.write((has(2), Word::<16>(from(2) >> 48), has(1), Word::<8>(from(1) >> 56)));
        writer.write((self.blocks, self.state));
    }
}

impl Ctx8 {
    #[inline(always)]
    fn new(blocks: u64, state: Digest) -> Self {
        Self { bytes: 0, chunk_32: [0; 4], chunk_16: [0; 2], chunk_8: 0, tail: 0, blocks, state }
    }

    #[inline(always)]
    fn has_room_for(&self, bytes: usize) -> bool {
        64 * u128::from(self.blocks) + ((self.bytes + bytes) as u128) < LENGTH_LIMIT
    }

    /// Adds the first `bytes` bytes of `message`.
    #[inline(always)]
    pub(crate) fn absorb(mut self, message: &[u64], bytes: usize) -> Option<Self> {
        if !self.has_room_for(bytes) {
            return None;
        }
        for &word in &message[..bytes / 8] {
            self.absorb_word(word, 8);
        }
        if let rest @ 1.. = bytes % 8 {
            self.absorb_word(message[bytes / 8] & !(u64::MAX >> (8 * rest)), rest);
        }
        Some(self)
    }

    /// Adds the first 1 to 8 bytes of `word`, whose other bytes are zero.
    #[inline(always)]
    fn absorb_word(&mut self, word: u64, bytes: usize) {
        let (before, used) = (self.bytes, self.bytes % 8);
        self.bytes = (before + bytes) % 64;
        self.tail |= word >> (8 * used);
        if used + bytes < 8 {
            return;
        }
        // Two shifts, since one by 64 is not defined.
        let carry = std::mem::replace(&mut self.tail, word << 1 << (63 - 8 * used));
        let last_32 = [self.chunk_16[0], self.chunk_16[1], self.chunk_8, carry];
        if before & 8 == 0 {
            self.chunk_8 = carry;
        } else if before & 16 == 0 {
            self.chunk_16 = [self.chunk_8, carry];
        } else if before & 32 == 0 {
            self.chunk_32 = last_32;
        } else {
            self.state = { self.state }.compress(&Digest(self.chunk_32), &Digest(last_32));
            self.blocks += 1;
        }
    }
}

/// Fewer than 512 bytes, as optional chunks of 256, 128, …, 1 bytes.
pub(crate) struct Buffer511 {
    words: [u64; 64],
    bytes: usize,
}

/// Each chunk is smaller than those before it, so it starts at a multiple of its size. Short absent chunks are moved
/// like present ones and then overwritten or ignored, which spares a branch on each.
impl Read for Buffer511 {
    #[inline(always)]
    fn read(reader: &mut Reader) -> Self {
        let mut buffer = Self { words: [0; 64], bytes: 0 };
        for level in (0..6).rev() {
            let is_present: bool = reader.read();
            if is_present || level < 2 {
                reader.words(&mut buffer.words[buffer.bytes / 8..][..1 << level]);
            } else {
                reader.skip(64 << level);
            }
            buffer.bytes += usize::from(is_present) << (level + 3);
        }
        let mut last = 0;
        for size in [4, 2, 1] {
            let (present, chunk) = (reader.bits(1), reader.bits(8 * size as u32));
            last |= (present * chunk) << (64 - 8 * (buffer.bytes % 8 + size));
            buffer.bytes += present as usize * size;
        }
        buffer.words[buffer.bytes / 8] = last;
        buffer
    }
}

pub(crate) fn sha_256_iv((): ()) -> Digest {
    Digest::INITIAL
}

pub(crate) fn sha_256_block((state, left, right): (Digest, Digest, Digest)) -> Digest {
    state.compress(&left, &right)
}

#[inline(always)]
pub(crate) fn sha_256_ctx_8_init((): ()) -> Ctx8 {
    Ctx8::new(0, Digest::INITIAL)
}

pub(crate) fn tapdata_init((): ()) -> Ctx8 {
    static TAG: LazyLock<Digest> = LazyLock::new(|| Digest::tag(b"TapData"));
    Ctx8::new(1, *TAG)
}

/// `sha_256_ctx_8_add_1`, `_2` and `_4`.
#[inline(always)]
pub(crate) fn add_bits<const BITS: u32>((context, message): (Ctx8, Word<BITS>)) -> Option<Ctx8> {
    context.absorb(&[message.0 << (64 - BITS)], BITS as usize / 8)
}

/// `sha_256_ctx_8_add_8` to `_512`.
#[inline(always)]
pub(crate) fn add_words<const WORDS: usize>((context, message): (Ctx8, [u64; WORDS])) -> Option<Ctx8> {
    context.absorb(&message, 8 * WORDS)
}

#[inline(always)]
pub(crate) fn sha_256_ctx_8_add_buffer_511((context, message): (Ctx8, Buffer511)) -> Option<Ctx8> {
    context.absorb(&message.words, message.bytes)
}

pub(crate) fn outpoint_hash((context, [a, b, c, d], index): (Ctx8, [u64; 4], u32)) -> Option<Ctx8> {
    context.absorb(&[a, b, c, d, u64::from(index) << 32], 36)
}

pub(crate) fn annex_hash((context, annex): (Ctx8, Option<Digest>)) -> Option<Ctx8> {
    match annex {
        None => context.absorb(&[0], 1),
        Some(hash) => context.absorb(&[1 << 56], 1)?.absorb(&hash.0, 32),
    }
}

/// The closing padding does not count towards the limit.
#[inline(always)]
pub(crate) fn sha_256_ctx_8_finalize(context: Ctx8) -> Option<Digest> {
    let Ctx8 { bytes, chunk_32: [a, b, c, d], chunk_16: [e, f], chunk_8: g, tail, blocks, state } = context;
    // An absent chunk is overwritten by what follows it, or lies past the end.
    let mut words = [a, b, c, d, 0, 0, 0, 0];
    [words[(bytes / 8) & 4], words[((bytes / 8) & 4) + 1]] = [e, f];
    words[(bytes / 8) & 6] = g;
    words[(bytes / 8) & 7] = tail;
    context.has_room_for(0).then(|| state.finish(blocks, &words, 8 * bytes))
}
