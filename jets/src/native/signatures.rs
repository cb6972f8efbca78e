//! The four verifying jets. They return nothing, so their checks can wait for a batch.

use std::sync::LazyLock;

use simval_curve::{Check, Word256};
use simval_platform::Digest;

use crate::{Context, Halt};

type Point = (Word256, Word256);
type CompressedPoint = (bool, Word256);

pub(crate) fn linear_verify_1(
    context: &mut Context,
    (a, p, g, q): (Word256, Point, Word256, Point),
) -> Result<(), Halt> {
    context.verify(Check::Linear { a, p: p.into(), g, q: q.into() })
}

pub(crate) fn point_verify_1(
    context: &mut Context,
    (a, p, g, q): (Word256, CompressedPoint, Word256, CompressedPoint),
) -> Result<(), Halt> {
    context.verify(Check::Compressed { a, p, g, q })
}

pub(crate) fn bip_0340_verify(
    context: &mut Context,
    (key, message, r, s): (Word256, Word256, Word256, Word256),
) -> Result<(), Halt> {
    context.verify(Check::Signature { key, message, r, s })
}

pub(crate) fn check_sig_verify(
    context: &mut Context,
    (key, message, r, s): (Word256, [u64; 8], Word256, Word256),
) -> Result<(), Halt> {
    static TAG: LazyLock<Digest> = LazyLock::new(|| Digest::tag(b"Simplicity\x1fSignature"));
    bip_0340_verify(context, (key, TAG.tagged(&message).0, r, s))
}
