//! SHA-256: the compression function, and hashing contexts that programs carry as values.

use std::sync::LazyLock;

use simval_language::bits;
use simval_platform::Digest;

use crate::layout::{Read, Reader, Word, Write, Writer};

/// A message must stay below this many bytes.
const LENGTH_LIMIT: u128 = 1 << 61;

/// Fewer than 8·`WORDS` bytes. In the machine: optional chunks of 4·`WORDS`, …, 2, 1 bytes, each with its full size
/// whether present or not.
///
/// Each chunk is smaller than those before it, so it starts at a multiple of its size. Absent chunks are moved like
/// present ones and then overwritten or ignored, which spares a branch on each.
pub(crate) struct Buffer<const WORDS: usize> {
    words: [u64; WORDS],
    bytes: usize,
}

impl<const WORDS: usize> Read for Buffer<WORDS> {
    #[inline(always)]
    fn read(reader: &mut Reader) -> Self {
        let mut buffer = Self { words: [0; WORDS], bytes: 0 };
        for level in (0..WORDS.ilog2()).rev() {
            let is_present: bool = reader.read();
            reader.words(&mut buffer.words[buffer.bytes / 8..][..1 << level]);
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

impl Write for Buffer<8> {
    const BITS: usize = 6 + 8 * 63;

    #[inline(always)]
    fn write(self, writer: &mut Writer) {
        for size in [32, 16, 8, 4, 2, 1] {
            writer.write(self.bytes & size != 0);
            let start = self.bytes & (64 - 2 * size);
            if size < 8 {
                writer.bits(self.words[start / 8] >> (64 - 8 * (start % 8 + size)), 8 * size as u32);
            }
            for i in 0..size / 8 {
                writer.write(self.words[start / 8 + i]);
            }
        }
    }
}

/// The three fields need not come from any real message.
pub(crate) struct Ctx8 {
    pending: Buffer<8>,
    blocks: u64,
    state: Digest,
}

impl Read for Ctx8 {
    #[inline(always)]
    fn read(reader: &mut Reader) -> Self {
        Self { pending: reader.read(), blocks: reader.read(), state: reader.read() }
    }
}

impl Write for Ctx8 {
    const BITS: usize = <(Buffer<8>, u64, Digest)>::BITS;

    #[inline(always)]
    fn write(self, writer: &mut Writer) {
        writer.write((self.pending, self.blocks, self.state));
    }
}

impl Ctx8 {
    fn new(blocks: u64, state: Digest) -> Self {
        Self { pending: Buffer { words: [0; 8], bytes: 0 }, blocks, state }
    }

    fn has_room_for(&self, bytes: usize) -> bool {
        64 * u128::from(self.blocks) + ((self.pending.bytes + bytes) as u128) < LENGTH_LIMIT
    }

    /// Adds the first `bytes` bytes of `message`.
    #[inline]
    pub(crate) fn absorb(mut self, message: &[u64], bytes: usize) -> Option<Self> {
        if !self.has_room_for(bytes) {
            return None;
        }
        let mut done = 0;
        while done < bytes {
            let pending = &mut self.pending;
            let step = (bytes - done).min(64 - pending.bytes);
            bits::copy(&mut pending.words, 8 * pending.bytes, message, 8 * done, 8 * step);
            done += step;
            pending.bytes = (pending.bytes + step) % 64;
            if pending.bytes == 0 {
                self.state = self.state.compress_block(&pending.words);
                self.blocks += 1;
            }
        }
        Some(self)
    }
}

pub(crate) fn sha_256_iv((): ()) -> Digest {
    Digest::INITIAL
}

pub(crate) fn sha_256_block((state, left, right): (Digest, Digest, Digest)) -> Digest {
    state.compress(&left, &right)
}

pub(crate) fn sha_256_ctx_8_init((): ()) -> Ctx8 {
    Ctx8::new(0, Digest::INITIAL)
}

pub(crate) fn tapdata_init((): ()) -> Ctx8 {
    static TAG: LazyLock<Digest> = LazyLock::new(|| Digest::tag(b"TapData"));
    Ctx8::new(1, *TAG)
}

/// `sha_256_ctx_8_add_1`, `_2` and `_4`.
pub(crate) fn add_bits<const BITS: u32>((context, message): (Ctx8, Word<BITS>)) -> Option<Ctx8> {
    context.absorb(&[message.0 << (64 - BITS)], BITS as usize / 8)
}

/// `sha_256_ctx_8_add_8` to `_512`.
pub(crate) fn add_words<const WORDS: usize>((context, message): (Ctx8, [u64; WORDS])) -> Option<Ctx8> {
    context.absorb(&message, 8 * WORDS)
}

pub(crate) fn sha_256_ctx_8_add_buffer_511((context, message): (Ctx8, Buffer<64>)) -> Option<Ctx8> {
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
pub(crate) fn sha_256_ctx_8_finalize(context: Ctx8) -> Option<Digest> {
    let Ctx8 { pending, blocks, state } = &context;
    context.has_room_for(0).then(|| state.finish(*blocks, &pending.words, 8 * pending.bytes))
}
