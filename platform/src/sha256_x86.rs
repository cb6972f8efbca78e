//! One SHA-256 compression with the x86 SHA extensions.
//!
//! `sha2` uses the same instructions, but takes its block as bytes and its state as 32-bit words. Merkle roots
//! feed each result into the next block, so those conversions would lie on the critical path.

use std::arch::asm;
use std::arch::x86_64::*;

use crate::{Digest, cpu};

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

/// The compression, or `None` on a CPU without the extensions.
#[inline]
#[allow(unsafe_code)]
pub(crate) fn compress(state: &Digest, left: &Digest, right: &Digest) -> Option<Digest> {
    // SAFETY: `sha` is set only if the CPU has every feature that `kernel` is compiled for.
    cpu::features().sha.then(|| unsafe { kernel(state, left, right) })
}

#[target_feature(enable = "sha,ssse3,sse4.1")]
fn kernel(state: &Digest, left: &Digest, right: &Digest) -> Digest {
    let join = |high: u64, low: u64| _mm_set_epi64x(high as i64, low as i64);
    // A 64-bit word holds two message words, the earlier one in its upper half.
    let message = |first: u64, second: u64| _mm_shuffle_epi32::<0b10_11_00_01>(join(second, first));

    let [ab, cd, ef, gh] = state.0;
    let (start_abef, start_cdgh) = (join(ab, ef), join(cd, gh));
    let (mut abef, mut cdgh) = (start_abef, start_cdgh);
    let mut window = [
        message(left.0[0], left.0[1]),
        message(left.0[2], left.0[3]),
        message(right.0[0], right.0[1]),
        message(right.0[2], right.0[3]),
    ];
    for (group, constants) in ROUND_CONSTANTS.iter().enumerate() {
        let [w0, w1, w2, w3] = window;
        let [k0, k1, k2, k3] = constants.map(|constant| constant as i32);
        let input = _mm_add_epi32(w0, _mm_set_epi32(k3, k2, k1, k0));
        cdgh = _mm_sha256rnds2_epu32(cdgh, abef, input);
        abef = _mm_sha256rnds2_epu32(abef, cdgh, _mm_unpackhi_epi64(input, input));
        let mut next = if group < 12 {
            let partial = _mm_add_epi32(_mm_sha256msg1_epu32(w0, w1), _mm_alignr_epi8::<4>(w3, w2));
            _mm_sha256msg2_epu32(partial, w3)
        } else {
            w0
        };
        keep_together(&mut abef, &mut next);
        window = [w1, w2, w3, next];
    }
    let (abef, cdgh) = (_mm_add_epi32(abef, start_abef), _mm_add_epi32(cdgh, start_cdgh));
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
