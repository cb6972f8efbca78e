//! The checks that return nothing, and the two forms that they come to.

use std::sync::LazyLock;

use simval_platform::Digest;

use crate::combination::combine;
use crate::commitment::Commitment;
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
    /// Known if the check gave it, or once a batch has found it.
    pub(crate) y: Option<FieldElement>,
}

impl EvenPoint {
    pub(crate) fn known(self) -> Option<Affine> {
        self.y.map(|y| Affine { x: self.x, y })
    }
}

/// `p` and `q` exist, and `a`·`p` + `g`·G = `q`.
pub(crate) struct Equation {
    pub(crate) a: Scalar,
    pub(crate) p: EvenPoint,
    pub(crate) g: Scalar,
    pub(crate) q: EvenPoint,
}

impl Equation {
    pub(crate) fn holds(&self) -> bool {
        let Self { a, p, g, q } = *self;
        let Some(p) = p.known().or_else(|| Affine::lift(false, p.x)) else { return false };
        let sum = combine(a, &p.into(), g);
        // The sum is on the curve, so if it has the x of `q`, then `q` exists.
        q.known().map_or_else(|| sum.has_x(q.x) && !sum.y_is_odd(), |q| sum.is_at(q))
    }
}

/// What is left to decide of a check whose numbers are in range.
pub(crate) enum Form {
    Commitment(Commitment),
    Equation(Equation),
}

impl Check {
    /// Decides the check alone.
    pub fn holds(&self) -> bool {
        match self.form() {
            Some(Form::Commitment(commitment)) => commitment.holds(),
            Some(Form::Equation(equation)) => equation.holds(),
            None => false,
        }
    }

    /// The form that holds exactly if the check does; `None` if a number is out of range or a point off the curve.
    pub(crate) fn form(&self) -> Option<Form> {
        static CHALLENGE_TAG: LazyLock<Digest> = LazyLock::new(|| Digest::tag(b"BIP0340/challenge"));
        // Each point comes with the parity of its y.
        let strict = |x: Word256| Some((EvenPoint { x: FieldElement::from_canonical(x)?, y: None }, false));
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
                (-challenge, strict(key)?, Scalar::from_canonical(s)?, strict(r)?)
            }
            Self::Commitment { internal_key, tweak, output_key, odd } => {
                return Commitment::new(internal_key, tweak, output_key, odd).map(Form::Commitment);
            }
            Self::Linear { a, p, g, q } => {
                (Scalar::from_words(a), affine(p)?, Scalar::from_words(g), affine(q)?)
            }
            Self::Compressed { a, p, g, q } => {
                (Scalar::from_words(a), compressed(p), Scalar::from_words(g), compressed(q))
            }
        };
        // A point with an odd y is minus the even one.
        let (a, g) = (a.negated_if(p_is_odd != q_is_odd), g.negated_if(q_is_odd));
        Some(Form::Equation(Equation { a, p, g, q }))
    }
}
