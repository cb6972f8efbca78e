//! The checks that return nothing, and the one form of equation that they all come to.

use std::sync::LazyLock;

use simval_platform::Digest;

use crate::combination::{combine, generate};
use crate::field::FieldElement;
use crate::limbs::Word256;
use crate::point::Affine;
use crate::scalar::Scalar;

/// Something that must hold for a spend to be valid. All numbers are as the spender gave them, not yet reduced.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each variant says what its fields are")]
pub enum Check {
    /// (`r`, `s`) is a BIP-340 signature of `message` under `key`.
    Signature { key: Word256, message: Word256, r: Word256, s: Word256 },
    /// `output_key`, with a y that is `odd` or not, is `internal_key` + `tweak`·G, as BIP-341 has it.
    Commitment { internal_key: Word256, tweak: Word256, output_key: Word256, odd: bool },
    /// `p` and `q` are on the curve, and `a`·`p` + `g`·G = `q`.
    Linear { a: Word256, p: [Word256; 2], g: Word256, q: [Word256; 2] },
    /// The same, for points given as the parity of y, and x.
    Compressed { a: Word256, p: (bool, Word256), g: Word256, q: (bool, Word256) },
}

/// The point of the curve with this x and an even y, if there is one.
#[derive(Clone, Copy)]
pub(crate) struct EvenPoint {
    pub(crate) x: FieldElement,
    /// Known already if the check gave it.
    pub(crate) y: Option<FieldElement>,
}

/// `p` and `q` exist, and `a`·`p` + `g`·G = `q`.
pub(crate) struct Equation {
    pub(crate) a: Scalar,
    pub(crate) p: EvenPoint,
    pub(crate) g: Scalar,
    pub(crate) q: EvenPoint,
}

impl Check {
    /// Decides the check alone.
    pub fn holds(&self) -> bool {
        let Some(Equation { a, p, g, q }) = self.equation() else { return false };
        let points = match (p.y, q.y) {
            (Some(p_y), Some(q_y)) => [Some(Affine { x: p.x, y: p_y }), Some(Affine { x: q.x, y: q_y })],
            _ => Affine::lift_even([p.x, q.x]),
        };
        matches!(points, [Some(p), Some(q)] if is_combination(a, p, g, q))
    }

    /// The equation that holds exactly if the check does; `None` if a number is out of range or a point off the curve.
    pub(crate) fn equation(&self) -> Option<Equation> {
        static CHALLENGE_TAG: LazyLock<Digest> = LazyLock::new(|| Digest::tag(b"BIP0340/challenge"));
        // Each point comes with the parity of its y.
        let strict =
            |x: Word256, odd: bool| Some((EvenPoint { x: FieldElement::from_canonical(x)?, y: None }, odd));
        let compressed =
            |(odd, x): (bool, Word256)| (EvenPoint { x: FieldElement::from_words(x), y: None }, odd);
        let affine = |coordinates: [Word256; 2]| {
            let [x, y] = coordinates.map(FieldElement::from_words);
            let (point, odd) = (Affine { x, y }, y.is_odd());
            point.is_on_curve().then(|| (EvenPoint { x, y: Some(point.negated_if(odd).y) }, odd))
        };
        let (a, (p, p_is_odd), g, (q, q_is_odd)) = match *self {
            Self::Signature { key, message, r, s } => {
                let challenge = Scalar::from_words(CHALLENGE_TAG.tagged([r, key, message].as_flattened()).0);
                (-challenge, strict(key, false)?, Scalar::from_canonical(s)?, strict(r, false)?)
            }
            Self::Commitment { internal_key, tweak, output_key, odd } => (
                Scalar::ONE,
                strict(internal_key, false)?,
                Scalar::from_canonical(tweak)?,
                strict(output_key, odd)?,
            ),
            Self::Linear { a, p, g, q } => {
                (Scalar::from_words(a), affine(p)?, Scalar::from_words(g), affine(q)?)
            }
            Self::Compressed { a, p, g, q } => {
                (Scalar::from_words(a), compressed(p), Scalar::from_words(g), compressed(q))
            }
        };
        // A point with an odd y is minus the even one.
        Some(Equation { a: a.negated_if(p_is_odd != q_is_odd), p, g: g.negated_if(q_is_odd), q })
    }
}

/// Whether `a`·`p` + `g`·G = `q`, for points of the curve.
pub(crate) fn is_combination(a: Scalar, p: Affine, g: Scalar, q: Affine) -> bool {
    match a.as_short() {
        Some(short) if short.magnitude == 1 => {
            generate(g).add_affine(&p.negated_if(short.is_negative)).is_at(q)
        }
        _ => combine(a, &p.into(), g).is_at(q),
    }
}

/// The x coordinate of the output key for an internal `key` and a `tweak`, if BIP-341 gives one.
pub fn tweak_key(key: Word256, tweak: Word256) -> Option<Word256> {
    let internal = Affine::lift(false, FieldElement::from_canonical(key)?)?;
    Some(generate(Scalar::from_canonical(tweak)?).add_affine(&internal).normalize()?.x.to_words())
}
