//! SHA-256 compressions with the x86 SHA extensions, alone or two side by side.
//!
//! `sha2` uses the same instructions, but takes its block as bytes and its state as 32-bit words. Merkle roots
//! feed each result into the next block, so those conversions would lie on the critical path. It also has one lane.

use std::arch::asm;
use std::arch::x86_64::*;

use super::{Block, Compression, Digest};
use crate::cpu;

/// The round constants of FIPS 180-4, section 4.2.2.
const ROUND_CONSTANTS: [[u32; 4]; 16] = [
    [0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5],
    [0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5],
    [0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3],
    [0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174],
    [0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc],
    [0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da],
    [0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7],
    [0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967],
    [0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13],
    [0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85],
    [0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3],
    [0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070],
    [0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5],
    [0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3],
    [0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208],
    [0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2],
];

/// `LANES` compressions, or `None` on a CPU without the extensions.
#[inline]
#[allow(unsafe_code)]
pub(super) fn compress<const LANES: usize>(lanes: [Compression; LANES]) -> Option<[Digest; LANES]> {
    // SAFETY: `sha` is set only if the CPU has every feature that the kernel is compiled for.
    cpu::features().sha.then(|| unsafe { compress_kernel(lanes) })
}

/// Both states after their blocks, of which each has as many, or `None` on a CPU without the extensions.
#[inline]
#[allow(unsafe_code)]
pub(super) fn absorb_two(states: [&Digest; 2], blocks: [&[Block]; 2]) -> Option<[Digest; 2]> {
    // SAFETY: as above.
    cpu::features().sha.then(|| unsafe { absorb_kernel(states, blocks) })
}

#[target_feature(enable = "sha,ssse3,sse4.1")]
fn compress_kernel<const LANES: usize>(lanes: [Compression; LANES]) -> [Digest; LANES] {
    // A 64-bit word holds two message words, the earlier one in its upper half.
    let message =
        |half: &Digest, at: usize| _mm_shuffle_epi32::<0b10_11_00_01>(join(half.0[at + 1], half.0[at]));
    let mut states = [[_mm_setzero_si128(); 2]; LANES];
    for (state, lane) in states.iter_mut().zip(lanes) {
        *state = load(lane.0);
    }
    rounds(&mut states, |lane| {
        let (_, left, right) = lanes[lane];
        [message(left, 0), message(left, 2), message(right, 0), message(right, 2)]
    });
    let mut digests = [Digest::ZERO; LANES];
    for (digest, state) in digests.iter_mut().zip(states) {
        *digest = store(state);
    }
    digests
}

#[target_feature(enable = "sha,ssse3,sse4.1")]
fn absorb_kernel(states: [&Digest; 2], blocks: [&[Block]; 2]) -> [Digest; 2] {
    let message = |block: &Block| {
        let (words, _) = block.as_chunks();
        let swap = join(0x0c0d0e0f_08090a0b, 0x04050607_00010203);
        let four = |at: usize| {
            _mm_shuffle_epi8(join(u64::from_le_bytes(words[at + 1]), u64::from_le_bytes(words[at])), swap)
        };
        [four(0), four(2), four(4), four(6)]
    };
    let mut states = [load(states[0]), load(states[1])];
    for (first, second) in blocks[0].iter().zip(blocks[1]) {
        rounds(&mut states, |lane| message([first, second][lane]));
    }
    [store(states[0]), store(states[1])]
}

/// The words a, b, e, f and the words c, d, g, h, as the instructions want them.
type State = [__m128i; 2];

/// Compresses a block into each state. A round takes twice as long to finish as to start, so two lanes take hardly
/// longer than one.
///
/// Taking a closure gives each caller a copy of its own, which the compiler inlines: the values then stay in registers.
#[inline]
#[target_feature(enable = "sha,ssse3,sse4.1")]
fn rounds<const LANES: usize>(states: &mut [State; LANES], block_of: impl Fn(usize) -> [__m128i; 4]) {
    let (starts, mut windows) = (*states, [[_mm_setzero_si128(); 4]; LANES]);
    for (lane, window) in windows.iter_mut().enumerate() {
        *window = block_of(lane);
    }
    // The compiler unrolls a loop of this size only for one lane.
    macro_rules! groups {
        ($($group:literal)*) => {$(
            let [k0, k1, k2, k3] = ROUND_CONSTANTS[$group];
            for ([abef, cdgh], window) in states.iter_mut().zip(&mut windows) {
                let [w0, w1, w2, w3] = *window;
                let input = _mm_add_epi32(w0, _mm_set_epi32(k3 as i32, k2 as i32, k1 as i32, k0 as i32));
                *cdgh = _mm_sha256rnds2_epu32(*cdgh, *abef, input);
                *abef = _mm_sha256rnds2_epu32(*abef, *cdgh, _mm_shuffle_epi32::<0b11_10>(input));
                let mut next = if $group < 12 {
                    let partial = _mm_add_epi32(_mm_sha256msg1_epu32(w0, w1), _mm_alignr_epi8::<4>(w3, w2));
                    _mm_sha256msg2_epu32(partial, w3)
                } else {
                    w0
                };
                keep_together(abef, &mut next);
                *window = [w1, w2, w3, next];
            }
        )*};
    }
    groups!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
    for ([abef, cdgh], [start_abef, start_cdgh]) in states.iter_mut().zip(starts) {
        (*abef, *cdgh) = (_mm_add_epi32(*abef, start_abef), _mm_add_epi32(*cdgh, start_cdgh));
    }
}

#[inline]
#[target_feature(enable = "sse2")]
fn join(high: u64, low: u64) -> __m128i {
    _mm_set_epi64x(high as i64, low as i64)
}

#[inline]
#[target_feature(enable = "sse2")]
fn load(&Digest([ab, cd, ef, gh]): &Digest) -> State {
    [join(ab, ef), join(cd, gh)]
}

#[inline]
#[target_feature(enable = "sse4.1")]
fn store([abef, cdgh]: State) -> Digest {
    let (abcd, efgh) = (_mm_unpackhi_epi64(abef, cdgh), _mm_unpacklo_epi64(abef, cdgh));
    Digest([
        _mm_extract_epi64::<0>(abcd) as u64,
        _mm_extract_epi64::<1>(abcd) as u64,
        _mm_extract_epi64::<0>(efgh) as u64,
        _mm_extract_epi64::<1>(efgh) as u64,
    ])
}

/// Has both values computed by this point. Left alone, the compiler puts the whole message schedule before the first
/// round, too far ahead for the CPU to overlap the two.
#[inline(always)]
#[allow(unsafe_code)]
fn keep_together(a: &mut __m128i, b: &mut __m128i) {
    // SAFETY: the assembly is a comment, so it leaves both registers as they are.
    unsafe {
        asm!("/* {} {} */", inout(xmm_reg) * a, inout(xmm_reg) * b, options(nomem, nostack, preserves_flags))
    }
}
