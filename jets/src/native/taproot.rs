//! Taproot builders, which do not look at the transaction.

use simval_curve::Word256;
use simval_platform::Digest;
use simval_primitives::taproot::{LEAF_VERSION, branch_hash, leaf_hash, tweak_hash};

pub(crate) fn build_tapleaf_simplicity(cmr: Digest) -> Digest {
    leaf_hash(LEAF_VERSION, cmr)
}

pub(crate) fn build_tapbranch((a, b): (Digest, Digest)) -> Digest {
    branch_hash(a, b)
}

pub(crate) fn build_taptweak((key, root): (Digest, Digest)) -> Option<Word256> {
    simval_curve::tweak_key(key.0, tweak_hash(key, root).0)
}
