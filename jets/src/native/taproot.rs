//! The leaf being spent, and the taproot builders, which use the chain's tags.

use simval_curve::Word256;
use simval_platform::Digest;
use simval_primitives::InputEnv;
use simval_primitives::taproot::LEAF_VERSION;

use crate::{Context, Halt};

pub(crate) fn script_cmr(env: &InputEnv) -> Digest {
    env.leaf().script
}

pub(crate) fn internal_key(env: &InputEnv) -> Digest {
    env.leaf().control.internal_key
}

pub(crate) fn tapleaf_version(env: &InputEnv) -> u8 {
    env.leaf().control.version
}

pub(crate) fn tappath(env: &InputEnv, index: u8) -> Option<Digest> {
    env.leaf().control.path.get(usize::from(index)).map(Digest::from_bytes)
}

pub(crate) fn build_tapleaf_simplicity(context: &mut Context, cmr: Digest) -> Result<Digest, Halt> {
    Ok(context.env.shared().tags().leaf_hash(LEAF_VERSION, cmr))
}

pub(crate) fn build_tapbranch(context: &mut Context, (a, b): (Digest, Digest)) -> Result<Digest, Halt> {
    Ok(context.env.shared().tags().branch_hash(a, b))
}

pub(crate) fn build_taptweak(context: &mut Context, (key, root): (Digest, Digest)) -> Result<Word256, Halt> {
    simval_curve::tweak_key(key.0, context.env.shared().tags().tweak_hash(key, root).0).ok_or(Halt::Failed)
}
