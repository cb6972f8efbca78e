//! Taproot commitments, decided exactly and without square roots. `docs/batch-verification.md` has the argument.

use simval_platform::{OutOfMemory, TryVec};

use crate::field::FieldElement;
use crate::field::many::invert_all;
use crate::limbs::Word256;
use crate::point::{Affine, Jacobian};
use crate::scalar::Scalar;
use crate::sums::Buckets;
use crate::table::for_each_term;

/// Fewer commitments than this are decided faster one by one.
const SHARED_MIN: usize = 4;

/// Q = P + T, where P is the point with the x `internal` and an even y, T is `tweak`·G, and Q has the x `output` and a
/// y that is `odd` or not.
pub(crate) struct Commitment {
    internal: FieldElement,
    tweak: Scalar,
    output: FieldElement,
    odd: bool,
}

impl Commitment {
    /// `None` if a number is out of range.
    pub(crate) fn new(internal: Word256, tweak: Word256, output: Word256, odd: bool) -> Option<Self> {
        Some(Self {
            internal: FieldElement::from_canonical(internal)?,
            tweak: Scalar::from_canonical(tweak)?,
            output: FieldElement::from_canonical(output)?,
            odd,
        })
    }

    pub(crate) fn holds(&self) -> bool {
        match generator_times(&self.tweak).normalize().filter(|t| self.is_ordinary(t)) {
            Some(t) => self.holds_by_recovery(t, self.denominator(t).invert()),
            None => self.holds_by_lifting(),
        }
    }

    /// The plain twin of the recovery, which also takes the cases that it cannot: T is infinite, P or −P.
    pub(crate) fn holds_by_lifting(&self) -> bool {
        tweaked(self.internal, &self.tweak).is_some_and(|q| q.x == self.output && q.y.is_odd() == self.odd)
    }

    fn is_ordinary(&self, t: &Affine) -> bool {
        t.x != self.internal
    }

    /// It is not 0 for an ordinary T, since no point of the curve has y = 0.
    fn denominator(&self, t: Affine) -> FieldElement {
        t.y * (self.internal - t.x)
    }

    /// Only one y gives P + T the x of Q (Okeya and Sakurai). `inverse` is that of the denominator.
    fn holds_by_recovery(&self, t: Affine, inverse: FieldElement) -> bool {
        let (x, run) = (self.internal, self.internal - t.x);
        let numerator = (x + t.x) * x * t.x + FieldElement::small(14) - self.output * run.square();
        let y = (numerator * (inverse * run)).half();
        let slope = (y - t.y) * (inverse * t.y);
        let output_y = slope * (t.x - self.output) - t.y;
        Affine { x, y }.is_on_curve() && !y.is_odd() && output_y.is_odd() == self.odd
    }
}

/// Whether each commitment holds. They share their inversions, and nothing else.
pub(crate) fn decide_all(commitments: &[Commitment]) -> Result<Vec<bool>, OutOfMemory> {
    let mut verdicts = Vec::new();
    verdicts.try_reset(commitments.len())?;
    if commitments.len() < SHARED_MIN {
        verdicts.extend(commitments.iter().map(Commitment::holds));
        return Ok(verdicts);
    }

    let mut sums = Buckets::default();
    sums.reset(commitments.len())?;
    for (index, commitment) in commitments.iter().enumerate() {
        for_each_term(&commitment.tweak, |term| sums.add(index, term));
    }
    sums.finish();
    let ordinary_sum = |index: usize| sums.get(index).filter(|t| commitments[index].is_ordinary(t));

    let mut elements = Vec::new();
    elements.try_resize(2 * commitments.len(), FieldElement::ONE)?;
    let (inverses, scratch) = elements.split_at_mut(commitments.len());
    for (index, commitment) in commitments.iter().enumerate() {
        if let Some(t) = ordinary_sum(index) {
            inverses[index] = commitment.denominator(t);
        }
    }
    invert_all(inverses, scratch);
    verdicts.extend(commitments.iter().enumerate().map(|(index, commitment)| match ordinary_sum(index) {
        Some(t) => commitment.holds_by_recovery(t, inverses[index]),
        None => commitment.holds_by_lifting(),
    }));
    Ok(verdicts)
}

/// The x coordinate of the output key for an internal `key` and a `tweak`, if BIP-341 gives one.
pub fn tweak_key(key: Word256, tweak: Word256) -> Option<Word256> {
    Some(tweaked(FieldElement::from_canonical(key)?, &Scalar::from_canonical(tweak)?)?.x.to_words())
}

/// P + T, if P exists and the sum is finite.
fn tweaked(internal: FieldElement, tweak: &Scalar) -> Option<Affine> {
    let internal = Affine::lift(false, internal)?;
    generator_times(tweak).add_affine(&internal).normalize()
}

/// Some triple for `scalar`·G, with no doublings. It is not the one that `generate` must give.
fn generator_times(scalar: &Scalar) -> Jacobian {
    let mut sum = Jacobian::INFINITY;
    for_each_term(scalar, |term| sum.add_in_place(term));
    sum
}
