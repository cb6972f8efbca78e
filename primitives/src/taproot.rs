//! The taproot leaf that holds a program, and the tagged hashes of BIP-341.

use std::sync::LazyLock;

use bitcoin::taproot::{TAPROOT_CONTROL_MAX_NODE_COUNT, TAPROOT_LEAF_MASK};
use simval_platform::Digest;

/// The leaf version of Simplicity.
pub const LEAF_VERSION: u8 = 0xbe;

static LEAF_TAG: LazyLock<Digest> = LazyLock::new(|| Digest::tag(b"TapLeaf"));
static BRANCH_TAG: LazyLock<Digest> = LazyLock::new(|| Digest::tag(b"TapBranch"));
static TWEAK_TAG: LazyLock<Digest> = LazyLock::new(|| Digest::tag(b"TapTweak"));

/// A 32-byte leaf script, with the control block that places it under an output key.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TapLeaf<'a> {
    /// The leaf version.
    pub version: u8,
    /// Whether the output key has an odd y.
    pub output_key_is_odd: bool,
    /// The x coordinate of the internal key.
    pub internal_key: Digest,
    /// The hashes beside the path from the leaf to the root.
    pub path: &'a [[u8; 32]],
    /// The script: a program's CMR.
    pub script: Digest,
}

impl<'a> TapLeaf<'a> {
    /// `None` unless the control block has 33 + 32·m bytes, with m at most 128.
    pub fn new(control_block: &'a [u8], script: &[u8; 32]) -> Option<Self> {
        let (&first, rest) = control_block.split_first()?;
        let ([internal_key, path @ ..], []) = rest.as_chunks() else { return None };
        (path.len() <= TAPROOT_CONTROL_MAX_NODE_COUNT).then(|| Self {
            version: first & TAPROOT_LEAF_MASK,
            output_key_is_odd: first & 1 == 1,
            internal_key: Digest::from_bytes(internal_key),
            path,
            script: Digest::from_bytes(script),
        })
    }

    /// The leaf's hash.
    pub fn hash(&self) -> Digest {
        leaf_hash(self.version, self.script)
    }

    /// The scalar that takes the internal key to the output key, if the output commits to this leaf.
    pub fn tweak(&self) -> Digest {
        let root = self
            .path
            .iter()
            .fold(self.hash(), |node, sibling| branch_hash(node, Digest::from_bytes(sibling)));
        tweak_hash(self.internal_key, root)
    }
}

/// The hash of a leaf whose script has 32 bytes.
pub fn leaf_hash(version: u8, script: Digest) -> Digest {
    let [a, b, c, d] = script.0;
    let prefix = u64::from(version) << 8 | 32;
    let message = [prefix << 48 | a >> 16, a << 48 | b >> 16, b << 48 | c >> 16, c << 48 | d >> 16, d << 48];
    LEAF_TAG.finish(1, &message, 16 + 256)
}

/// The hash of an inner node, from those of its children in either order.
pub fn branch_hash(a: Digest, b: Digest) -> Digest {
    BRANCH_TAG.tagged([a.min(b).0, a.max(b).0].as_flattened())
}

/// The scalar that commits an internal key to the root of a tree.
pub fn tweak_hash(internal_key: Digest, root: Digest) -> Digest {
    TWEAK_TAG.tagged([internal_key.0, root.0].as_flattened())
}
