//! Points, and the formulas that consensus fixes for them. They apply unchanged off the curve y² = x³ + 7.

use crate::field::FieldElement;

const SEVEN: FieldElement = FieldElement::small(7);

/// A pair of coordinates. It cannot be infinity, and may be off the curve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Affine {
    pub x: FieldElement,
    pub y: FieldElement,
}

/// A triple that stands for (x/z², y/z³), or for infinity if z is 0. A program can tell the triples of a point apart.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Jacobian {
    pub x: FieldElement,
    pub y: FieldElement,
    pub z: FieldElement,
}

/// x³ + 7.
#[inline]
pub(crate) fn curve_equation(x: FieldElement) -> FieldElement {
    x.square() * x + SEVEN
}

impl Affine {
    pub(crate) const GENERATOR: Self = Self {
        x: FieldElement::from_words([
            0x79be667e_f9dcbbac,
            0x55a06295_ce870b07,
            0x029bfcdb_2dce28d9,
            0x59f2815b_16f81798,
        ]),
        y: FieldElement::from_words([
            0x483ada77_26a3c465,
            0x5da4fbfc_0e1108a8,
            0xfd17b448_a6855419,
            0x9c47d08f_fb10d4b8,
        ]),
    };

    /// The point of the curve with this x and this parity of y, if there is one.
    pub fn lift(odd: bool, x: FieldElement) -> Option<Self> {
        curve_equation(x).square_root().map(|y| Self { x, y }.negated_if(y.is_odd() != odd))
    }

    /// (x, −y).
    #[inline]
    pub fn negate(self) -> Self {
        Self { y: -self.y, ..self }
    }

    #[inline(always)]
    pub(crate) fn negated_if(self, negate: bool) -> Self {
        Self { y: self.y.negated_if(negate), ..self }
    }

    /// Whether y² = x³ + 7.
    pub fn is_on_curve(self) -> bool {
        self.y.square() == curve_equation(self.x)
    }

    #[inline]
    pub(crate) fn times_lambda(self) -> Self {
        Self { x: self.x.times_beta(), ..self }
    }

    /// (c²·x, c³·y).
    pub(crate) fn rescale(self, c: FieldElement) -> Self {
        let square = c.square();
        Self { x: self.x * square, y: self.y * square * c }
    }
}

impl From<Affine> for Jacobian {
    #[inline]
    fn from(Affine { x, y }: Affine) -> Self {
        Self { x, y, z: FieldElement::ONE }
    }
}

impl Jacobian {
    /// (0, 0, 0).
    pub const INFINITY: Self = Self { x: FieldElement::ZERO, y: FieldElement::ZERO, z: FieldElement::ZERO };

    /// Whether z is 0, whatever x and y are.
    #[inline]
    pub fn is_infinity(&self) -> bool {
        self.z.is_zero()
    }

    /// (x, −y, z).
    #[inline]
    pub fn negate(&self) -> Self {
        Self { y: -self.y, ..*self }
    }

    /// (c²·x, c³·y, c·z).
    pub fn rescale(&self, c: FieldElement) -> Self {
        let Affine { x, y } = self.xy().rescale(c);
        Self { x, y, z: self.z * c }
    }

    /// Twice the point, with y·z as its z: half of what the usual formula gives.
    pub fn double(&self) -> Self {
        let mut twice = *self;
        twice.double_in_place();
        twice
    }

    /// In a loop, copying a triple that has just been written would stall the CPU.
    #[inline(never)]
    pub(crate) fn double_in_place(&mut self) {
        if self.is_infinity() {
            *self = Self::INFINITY;
            return;
        }
        let (x_squared, y_squared) = (self.x.square(), self.y.square());
        let z = self.y * self.z;
        let slope = x_squared + x_squared.half();
        let xy_squared = self.x * y_squared;
        let (slope_squared, y_fourth) = (slope.square(), y_squared.square());
        let x = slope_squared - xy_squared - xy_squared;
        *self = Self { x, y: slope * (xy_squared - x) - y_fourth, z };
    }

    /// The sum. Swapping the operands gives another triple.
    #[allow(clippy::should_implement_trait, reason = "it is not commutative, and takes references")]
    pub fn add(&self, other: &Self) -> Self {
        if self.is_infinity() {
            return *other;
        }
        if other.is_infinity() {
            return *self;
        }
        let (first, second) = (self.xy().rescale(other.z), other.xy().rescale(self.z));
        self.chord(first, second, self.z * other.z).1
    }

    /// The sum with (x, y, 1).
    pub fn add_affine(&self, other: &Affine) -> Self {
        self.add_affine_with_factor(other).1
    }

    /// The same, in place.
    #[inline(never)]
    pub(crate) fn add_in_place(&mut self, other: &Affine) {
        *self = self.add_affine_with_factor(other).1;
    }

    /// That sum, after the factor by which z grew, or 0 where a term or the sum is infinite.
    #[inline(always)]
    pub fn add_affine_with_factor(&self, other: &Affine) -> (FieldElement, Self) {
        if self.is_infinity() {
            return (FieldElement::ZERO, (*other).into());
        }
        let square = self.z.square();
        let (x, cube) = (other.x * square, square * self.z);
        self.chord(self.xy(), Affine { x, y: other.y * cube }, self.z)
    }

    /// Adds two points that share the denominator `z`, the first of them being `self`.
    #[inline(always)]
    fn chord(&self, first: Affine, second: Affine, z: FieldElement) -> (FieldElement, Self) {
        let (dx, dy) = (second.x - first.x, second.y - first.y);
        if dx.is_zero() {
            return if dy.is_zero() { (self.y, self.double()) } else { (FieldElement::ZERO, Self::INFINITY) };
        }
        let (dx_squared, dy_squared) = (dx.square(), dy.square());
        let (dx_cubed, scaled_x) = (dx_squared * dx, first.x * dx_squared);
        let (z, scaled_y) = (z * dx, first.y * dx_cubed);
        let x = dy_squared - dx_cubed - scaled_x - scaled_x;
        (dx, Self { x, y: dy * (scaled_x - x) - scaled_y, z })
    }

    /// The affine coordinates, unless it is infinite.
    pub fn normalize(&self) -> Option<Affine> {
        (!self.is_infinity()).then(|| self.xy().rescale(self.z.invert()))
    }

    /// Whether y² = x³ + 7·z⁶.
    pub fn is_on_curve(&self) -> bool {
        let z_cubed = self.z.square() * self.z;
        self.y.square() == self.x.square() * self.x + SEVEN * z_cubed.square()
    }

    /// Whether it is finite, with this affine x.
    pub fn has_x(&self, x: FieldElement) -> bool {
        !self.is_infinity() && self.x == x * self.z.square()
    }

    /// Whether it is finite, with an odd affine y.
    pub fn y_is_odd(&self) -> bool {
        self.normalize().is_some_and(|point| point.y.is_odd())
    }

    pub(crate) fn is_at(&self, point: Affine) -> bool {
        !self.is_infinity() && self.xy() == point.rescale(self.z)
    }

    #[inline(always)]
    pub(crate) fn xy(&self) -> Affine {
        Affine { x: self.x, y: self.y }
    }
}
