//! Values: ⟨⟩, σᴸ(a), σᴿ(b) and ⟨a, b⟩.

use std::convert::Infallible;
use std::sync::Arc;
use std::{fmt, mem};

use crate::{Type, TypeForm, descend};

/// A value. It does not know its type: σᴸ(a) belongs to A + B for every B.
///
/// Words, `()`, pairs and options convert to it; `None` is σᴸ(⟨⟩). Clones share their memory.
#[derive(Clone, Default)]
pub struct Value(Repr);

#[derive(Clone, Default)]
enum Repr {
    #[default]
    Unit,
    /// A tagged ⟨⟩, which is too common to allocate for.
    Bit(bool),
    Tagged(bool, Arc<Parts>),
    Pair(Arc<Parts>),
}

/// A tagged value uses only the first.
struct Parts(Value, Value);

impl Drop for Parts {
    fn drop(&mut self) {
        descend(|| drop((mem::take(&mut self.0), mem::take(&mut self.1))));
    }
}

/// The outermost constructor of a value. The language has these four, and there will be no more.
#[derive(Clone, Copy, Debug)]
pub enum Form<'a> {
    /// ⟨⟩.
    Unit,
    /// σᴸ(a).
    Left(&'a Value),
    /// σᴿ(b).
    Right(&'a Value),
    /// ⟨a, b⟩.
    Pair(&'a Value, &'a Value),
}

impl Value {
    /// ⟨⟩.
    pub const UNIT: Self = Self(Repr::Unit);

    /// σᴸ(`value`).
    #[inline]
    pub fn left(value: Self) -> Self {
        Self::tagged(false, value)
    }

    /// σᴿ(`value`).
    #[inline]
    pub fn right(value: Self) -> Self {
        Self::tagged(true, value)
    }

    /// ⟨`first`, `second`⟩.
    #[inline]
    pub fn pair(first: Self, second: Self) -> Self {
        Self(Repr::Pair(Arc::new(Parts(first, second))))
    }

    pub(crate) fn bit(bit: bool) -> Self {
        Self(Repr::Bit(bit))
    }

    #[inline]
    fn tagged(tag: bool, value: Self) -> Self {
        match value.0 {
            Repr::Unit => Self::bit(tag),
            _ => Self(Repr::Tagged(tag, Arc::new(Parts(value, Self::UNIT)))),
        }
    }

    /// Its outermost constructor.
    #[inline]
    pub fn form(&self) -> Form<'_> {
        static UNIT: Value = Value::UNIT;
        match &self.0 {
            Repr::Unit => Form::Unit,
            Repr::Bit(false) => Form::Left(&UNIT),
            Repr::Bit(true) => Form::Right(&UNIT),
            Repr::Tagged(false, parts) => Form::Left(&parts.0),
            Repr::Tagged(true, parts) => Form::Right(&parts.0),
            Repr::Pair(parts) => Form::Pair(&parts.0, &parts.1),
        }
    }

    /// Its tags in order, with no padding: the layout of a witness. For a word they are its bits.
    pub fn to_bits(&self) -> Vec<bool> {
        let (mut bits, mut pending) = (Vec::new(), vec![self]);
        while let Some(value) = pending.pop() {
            match value.form() {
                Form::Unit => {}
                form @ (Form::Left(payload) | Form::Right(payload)) => {
                    bits.push(matches!(form, Form::Right(_)));
                    pending.push(payload);
                }
                Form::Pair(a, b) => pending.extend([b, a]),
            }
        }
        bits
    }

    /// The value of type `ty` whose tags `next_bit` gives, in order.
    pub fn from_bits(ty: &Type, mut next_bit: impl FnMut() -> bool) -> Self {
        let Ok(value) = Self::assemble::<Infallible>(ty, &mut |_| Ok(next_bit()));
        value
    }

    /// Its tags as a value of `ty`. Whatever stands where `ty` has no cells is left out, as pruning requires.
    #[doc(hidden)]
    pub fn to_bits_as(&self, ty: &Type) -> Option<Vec<bool>> {
        Some(self.tags(ty)?.into_iter().map(|(tag, _)| tag).collect())
    }

    /// The part of it that `ty` has cells for.
    pub(crate) fn shrink(&self, ty: &Type) -> Option<Self> {
        let mut bits = self.to_bits_as(ty)?.into_iter();
        Some(Self::from_bits(ty, || bits.next() == Some(true)))
    }

    /// Its tags, each with the number of padding cells that follow it; `None` if it lacks a sum or a product
    /// that `ty` has.
    pub(crate) fn tags(&self, ty: &Type) -> Option<Vec<(bool, u64)>> {
        let (mut tags, mut pending) = (Vec::new(), vec![(self, ty)]);
        while let Some((value, ty)) = pending.pop() {
            match (value.form(), ty.form()) {
                _ if ty.bit_size() == 0 => {}
                (form @ Form::Left(payload), TypeForm::Sum(side, _))
                | (form @ Form::Right(payload), TypeForm::Sum(_, side)) => {
                    let tag = matches!(form, Form::Right(_));
                    tags.push((tag, ty.padding(tag)));
                    pending.push((payload, side));
                }
                (Form::Pair(a, b), TypeForm::Product(first, second)) => {
                    pending.extend([(b, second), (a, first)])
                }
                _ => return None,
            }
        }
        Some(tags)
    }

    /// Builds a value of `ty`, asking `tag_of` for the tag of each sum that it comes to.
    #[doc(hidden)]
    pub fn assemble<E>(ty: &Type, tag_of: &mut impl FnMut(&Type) -> Result<bool, E>) -> Result<Self, E> {
        descend(|| match (ty.only_value(), ty.form()) {
            (None, TypeForm::Sum(a, b)) => {
                let tag = tag_of(ty)?;
                Ok(Self::tagged(tag, Self::assemble(if tag { b } else { a }, tag_of)?))
            }
            (None, TypeForm::Product(a, b)) => {
                Ok(Self::pair(Self::assemble(a, tag_of)?, Self::assemble(b, tag_of)?))
            }
            (only, _) => Ok(only.cloned().unwrap_or_default()),
        })
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        descend(|| match (self.form(), other.form()) {
            (Form::Unit, Form::Unit) => true,
            (Form::Left(a), Form::Left(b)) | (Form::Right(a), Form::Right(b)) => a == b,
            (Form::Pair(a, b), Form::Pair(c, d)) => std::ptr::eq(a, c) || (a == c && b == d),
            _ => false,
        })
    }
}

impl Eq for Value {}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        descend(|| match &self.0 {
            Repr::Unit => write!(f, "()"),
            Repr::Bit(bit) => write!(f, "{}", u8::from(*bit)),
            Repr::Tagged(tag, parts) => write!(f, "{} {:?}", if *tag { 'R' } else { 'L' }, parts.0),
            Repr::Pair(parts) => write!(f, "({:?}, {:?})", parts.0, parts.1),
        })
    }
}

impl From<()> for Value {
    fn from((): ()) -> Self {
        Self::UNIT
    }
}

impl<A: Into<Value>, B: Into<Value>> From<(A, B)> for Value {
    fn from((a, b): (A, B)) -> Self {
        Self::pair(a.into(), b.into())
    }
}

impl<A: Into<Value>> From<Option<A>> for Value {
    fn from(option: Option<A>) -> Self {
        option.map_or(Self::bit(false), |a| Self::right(a.into()))
    }
}
