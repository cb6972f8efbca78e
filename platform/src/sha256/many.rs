//! Many independent hashes, two at a time.

use std::ops::Range;

use super::{Block, Compression, Digest};

/// What follows a message of 32 bytes in its block.
const AFTER_ONE_DIGEST: Digest = Digest([1 << 63, 0, 0, 256]);

impl Digest {
    /// Sets each of `hashes` to the SHA-256 of its message, which is given in parts that follow one another.
    ///
    /// It stops at the end of the shorter list.
    pub fn of_each<'a, const PARTS: usize>(
        messages: impl IntoIterator<Item = [&'a [u8]; PARTS]>,
        hashes: &mut [Self],
    ) {
        let mut waiting = hashes.iter_mut().zip(messages).map(|(hash, parts)| Lane::new(parts, hash));
        let Some(mut first) = waiting.next() else { return };
        let Some(mut second) = waiting.next() else { return first.finish() };
        loop {
            let count = first.ready().len().min(second.ready().len());
            if count == 0 {
                let [done, other] = if first.ready().is_empty() {
                    [&mut first, &mut second]
                } else {
                    [&mut second, &mut first]
                };
                let Some(next) = waiting.next() else { return other.finish() };
                *done = next;
                continue;
            }
            [*first.state, *second.state] =
                absorb_two([first.state, second.state], [&first.run()[..count], &second.run()[..count]]);
            first.advance(count);
            second.advance(count);
        }
    }

    /// Replaces each of `hashes` by the SHA-256 of its 32 bytes, as the second half of a double SHA-256.
    pub fn rehash_each(hashes: &mut [Self]) {
        let (twos, last) = hashes.as_chunks_mut::<2>();
        for two in twos {
            *two = Self::compress_two(two.each_ref().map(|hash| (&Self::INITIAL, hash, &AFTER_ONE_DIGEST)));
        }
        for hash in last {
            *hash = Self::of_bits(&hash.0, 256);
        }
    }

    /// Sets the first half of `hashes` to the SHA-256 of each two neighbours, as one level of a Merkle tree, and
    /// returns that half. An odd hash at the end is left out.
    pub fn hash_pairs(hashes: &mut [Self]) -> &mut [Self] {
        let count = hashes.len() / 2;
        for at in (0..count).step_by(2) {
            // The last pair of an odd number fills both lanes.
            let lanes = [at, (at + 1).min(count - 1)];
            [hashes[lanes[0]], hashes[lanes[1]]] =
                finish_two(0, lanes.map(|at| (&Self::INITIAL, &hashes[2 * at], &hashes[2 * at + 1])));
        }
        &mut hashes[..count]
    }

    /// Completes two [tagged](Self::tagged) hashes, each from its midstate and the two halves of its 64 bytes.
    #[inline]
    pub fn tagged_two(lanes: [Compression; 2]) -> [Self; 2] {
        finish_two(1, lanes)
    }
}

/// Completes two hashes that have absorbed `blocks` blocks, with one more block each.
#[inline]
fn finish_two(blocks: u64, lanes: [Compression; 2]) -> [Digest; 2] {
    let (ending, length) = (Digest([1 << 63, 0, 0, 0]), Digest([0, 0, 0, 512 * (blocks + 1)]));
    Digest::compress_two(Digest::compress_two(lanes).each_ref().map(|state| (state, &ending, &length)))
}

#[inline]
fn absorb_two(states: [&Digest; 2], blocks: [&[Block]; 2]) -> [Digest; 2] {
    #[cfg(target_arch = "x86_64")]
    if let Some(states) = super::x86::absorb_two(states, blocks) {
        return states;
    }
    [states[0].absorb(blocks[0]), states[1].absorb(blocks[1])]
}

/// A message that is being hashed, cut into runs of whole blocks.
struct Lane<'a, 'h, const PARTS: usize> {
    state: &'h mut Digest,
    /// What is left of each part.
    parts: [&'a [u8]; PARTS],
    bits: u64,
    /// Blocks that lie in the message as they are.
    in_place: &'a [Block],
    /// A block that spans two parts, or the padded end of the message, which can take two.
    copied: [Block; 2],
    copied_left: Range<usize>,
    is_padded: bool,
}

impl<'a, 'h, const PARTS: usize> Lane<'a, 'h, PARTS> {
    #[inline]
    fn new(parts: [&'a [u8]; PARTS], state: &'h mut Digest) -> Self {
        *state = Digest::INITIAL;
        let bits = parts.iter().map(|part| 8 * part.len() as u64).sum();
        Self { state, parts, bits, in_place: &[], copied: [[0; 64]; 2], copied_left: 0..0, is_padded: false }
    }

    /// What is left of the current run.
    #[inline]
    fn run(&self) -> &[Block] {
        if self.in_place.is_empty() { &self.copied[self.copied_left.clone()] } else { self.in_place }
    }

    #[inline]
    fn advance(&mut self, blocks: usize) {
        match self.in_place {
            [] => self.copied_left.start += blocks,
            run => self.in_place = &run[blocks..],
        }
    }

    /// The next blocks, of which there are none only at the end.
    #[inline]
    fn ready(&mut self) -> &[Block] {
        if self.run().is_empty() && !self.is_padded {
            self.cut_run();
        }
        self.run()
    }

    fn cut_run(&mut self) {
        let (copied, mut filled) = (self.copied.as_flattened_mut(), 0);
        for part in &mut self.parts {
            if filled == 0 && part.len() >= 64 {
                (self.in_place, *part) = part.as_chunks();
                return;
            }
            let (taken, rest) = part.split_at(part.len().min(64 - filled));
            copied[filled..][..taken.len()].copy_from_slice(taken);
            (*part, filled) = (rest, filled + taken.len());
        }
        self.copied_left = 0..1;
        if filled < 64 {
            let end = (filled + 9).next_multiple_of(64);
            copied[filled..end].fill(0);
            copied[filled] = 0x80;
            copied[end - 8..end].copy_from_slice(&self.bits.to_be_bytes());
            (self.copied_left, self.is_padded) = (0..end / 64, true);
        }
    }

    fn finish(&mut self) {
        while let count @ 1.. = self.ready().len() {
            *self.state = self.state.absorb(self.run());
            self.advance(count);
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::Digest;

    #[test]
    fn messages_of_every_length_and_cut_hash_as_they_do_alone() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let bytes: [u8; 600] = rng.random();
        for count in [0, 1, 2, 3, 8, 2000] {
            let messages = Vec::from_iter((0..count).map(|_| {
                let mut cuts = [(); 4].map(|()| rng.random_range(0..bytes.len()));
                cuts.sort_unstable();
                [0, 1, 2].map(|part| &bytes[cuts[part]..cuts[part + 1]])
            }));
            let mut hashes = vec![Digest::ZERO; count];
            Digest::of_each(messages.iter().copied(), &mut hashes);
            assert_eq!(
                hashes,
                Vec::from_iter(messages.iter().map(|parts| Digest::of_bytes(&parts.concat())))
            );
        }
    }

    #[test]
    fn hashes_of_hashes_are_those_of_their_bytes() {
        let mut rng = ChaCha8Rng::seed_from_u64(2);
        for count in 0..9 {
            let hashes = Vec::from_iter((0..count).map(|_| Digest(rng.random())));
            let bytes = hashes.iter().flat_map(|hash| hash.to_bytes()).collect::<Vec<_>>();
            let plain = |len| Vec::from_iter(bytes.chunks_exact(len).map(Digest::of_bytes));
            assert_eq!(Digest::hash_pairs(&mut hashes.clone()), plain(64));
            let mut again = hashes;
            Digest::rehash_each(&mut again);
            assert_eq!(again, plain(32));
        }
    }
}
