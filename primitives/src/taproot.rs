//! The taproot leaf that holds a program, and the tagged hashes of BIP-341.

use bitcoin::VarInt;
use bitcoin::consensus::Encodable;
use bitcoin::taproot::{TAPROOT_CONTROL_MAX_NODE_COUNT, TAPROOT_LEAF_MASK};
use simval_platform::Digest;

use crate::hashing::Message;

/// The leaf version of Simplicity.
pub const LEAF_VERSION: u8 = 0xbe;

/// The three tags of a chain's taproot hashes.
#[derive(Debug)]
pub struct Tags {
    leaf_name: &'static [u8],
    leaf: Digest,
    branch: Digest,
    tweak: Digest,
}

impl Tags {
    pub(crate) fn new(leaf: &'static [u8], branch: &[u8], tweak: &[u8]) -> Self {
        Self {
            leaf_name: leaf,
            leaf: Digest::tag(leaf),
            branch: Digest::tag(branch),
            tweak: Digest::tag(tweak),
        }
    }

    /// The hash of a leaf whose script has 32 bytes.
    pub fn leaf_hash(&self, version: u8, script: Digest) -> Digest {
        let [a, b, c, d] = script.0;
        let prefix = u64::from(version) << 8 | 32;
        let message =
            [prefix << 48 | a >> 16, a << 48 | b >> 16, b << 48 | c >> 16, c << 48 | d >> 16, d << 48];
        self.leaf.finish(1, &message, 16 + 256)
    }

    /// The hash of a leaf whose script has any length.
    pub fn script_hash(&self, version: u8, script: &[u8]) -> Digest {
        if let Ok(script) = script.try_into() {
            return self.leaf_hash(version, Digest::from_bytes(script));
        }
        let (tag, length, mut prefix) =
            (Digest::of_bytes(self.leaf_name), VarInt::from(script.len()), [0; 9]);
        // No compact size has more than nine bytes.
        let _ = length.consensus_encode(&mut &mut prefix[..]);
        let tag = tag.to_bytes();
        Message::hash_each([&tag[..], &tag, &[version], &prefix[..length.size()], script], Message::bytes)
    }

    /// The hash of an inner node, from those of its children in either order.
    pub fn branch_hash(&self, a: Digest, b: Digest) -> Digest {
        self.branch.tagged([a.min(b).0, a.max(b).0].as_flattened())
    }

    /// The scalar that commits an internal key to the root of a tree.
    pub fn tweak_hash(&self, internal_key: Digest, root: Digest) -> Digest {
        self.tweak.tagged([internal_key.0, root.0].as_flattened())
    }
}

/// What places a leaf under an output key.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ControlBlock<'a> {
    /// The leaf version.
    pub version: u8,
    /// Whether the output key has an odd y.
    pub output_key_is_odd: bool,
    /// The x coordinate of the internal key.
    pub internal_key: Digest,
    /// The hashes beside the path from the leaf to the root.
    pub path: &'a [[u8; 32]],
}

impl<'a> ControlBlock<'a> {
    /// `None` unless there are 33 + 32·m bytes, with m at most 128.
    pub fn new(bytes: &'a [u8]) -> Option<Self> {
        let (&first, rest) = bytes.split_first()?;
        let ([internal_key, path @ ..], []) = rest.as_chunks() else { return None };
        (path.len() <= TAPROOT_CONTROL_MAX_NODE_COUNT).then(|| Self {
            version: first & TAPROOT_LEAF_MASK,
            output_key_is_odd: first & 1 == 1,
            internal_key: Digest::from_bytes(internal_key),
            path,
        })
    }

    /// The scalar that takes the internal key to the output key, if the output commits to a leaf with `script`.
    pub fn tweak(&self, tags: &Tags, script: &[u8]) -> Digest {
        self.tweak_from(tags, tags.script_hash(self.version, script), 0)
    }

    /// The [`tweak`](Self::tweak)s of two leaves. Their paths are hashed side by side, as far as both go.
    pub fn tweaks(leaves: [(&Self, &Tags, &[u8]); 2]) -> [Digest; 2] {
        let mut nodes = leaves.map(|(control, tags, script)| tags.script_hash(control.version, script));
        let shared_len = leaves[0].0.path.len().min(leaves[1].0.path.len());
        for step in 0..shared_len {
            let siblings = leaves.map(|(control, ..)| Digest::from_bytes(&control.path[step]));
            nodes = Digest::tagged_two([0, 1].map(|lane| {
                let (node, sibling) = (&nodes[lane], &siblings[lane]);
                (&leaves[lane].1.branch, node.min(sibling), node.max(sibling))
            }));
        }
        [0, 1].map(|lane| leaves[lane].0.tweak_from(leaves[lane].1, nodes[lane], shared_len))
    }

    /// The tweak, from the hash of the node that is `height` steps above the leaf.
    fn tweak_from(&self, tags: &Tags, node: Digest, height: usize) -> Digest {
        let root = self.path[height..]
            .iter()
            .fold(node, |node, sibling| tags.branch_hash(node, Digest::from_bytes(sibling)));
        tags.tweak_hash(self.internal_key, root)
    }
}

/// A 32-byte leaf script, with its control block.
#[derive(Clone, Copy, Debug)]
pub struct TapLeaf<'a> {
    /// The control block.
    pub control: ControlBlock<'a>,
    /// The script: a program's CMR.
    pub script: Digest,
}

impl<'a> TapLeaf<'a> {
    /// `None` unless the control block is [well formed](ControlBlock::new).
    pub fn new(control_block: &'a [u8], script: &[u8; 32]) -> Option<Self> {
        Some(Self { control: ControlBlock::new(control_block)?, script: Digest::from_bytes(script) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_paths_of_any_lengths_give_the_tweaks_that_they_give_alone() {
        let bytes = Vec::from_iter((0..400u32).map(|index| (index.wrapping_mul(0x9e37_79b9) >> 24) as u8));
        let tags = [Tags::new(b"a", b"b", b"c"), Tags::new(b"d", b"e", b"f")];
        for steps in (0..5).flat_map(|first| (0..5).map(move |second| [first, second])) {
            let controls =
                [0, 1].map(|lane| ControlBlock::new(&bytes[99 * lane..][..33 + 32 * steps[lane]]).unwrap());
            let leaves = [0, 1].map(|lane| (&controls[lane], &tags[lane], &bytes[..32 + lane]));
            assert_eq!(
                ControlBlock::tweaks(leaves),
                leaves.map(|(control, tags, script)| control.tweak(tags, script))
            );
        }
    }
}
