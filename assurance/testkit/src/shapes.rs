//! Types as trees, for generators that need them before there is a program.

use std::rc::Rc;

use simval_language::{Type, TypeId, Types};

#[derive(PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Unit,
    /// Of 2^n bits.
    Word(u8),
    Sum(Ty, Ty),
    Product(Ty, Ty),
}

pub(crate) type Ty = Rc<Shape>;

pub(crate) fn product(a: &Ty, b: &Ty) -> Ty {
    Rc::new(match **a {
        Shape::Word(log) if a == b => Shape::Word(log + 1),
        _ => Shape::Product(a.clone(), b.clone()),
    })
}

pub(crate) fn sum(a: &Ty, b: &Ty) -> Ty {
    Rc::new(if **a == Shape::Unit && a == b { Shape::Word(0) } else { Shape::Sum(a.clone(), b.clone()) })
}

pub(crate) fn shape_of(types: &Types, id: TypeId) -> Ty {
    match (id.as_word(), types.get(id)) {
        (Some(log), _) => Shape::Word(log).into(),
        (_, Type::Unit) => Shape::Unit.into(),
        (_, Type::Sum(a, b)) => sum(&shape_of(types, a), &shape_of(types, b)),
        (_, Type::Product(a, b)) => product(&shape_of(types, a), &shape_of(types, b)),
    }
}

impl Shape {
    /// Shows a word as the sum or product that it is.
    pub(crate) fn unfold(&self) -> Self {
        match self {
            Self::Unit => Self::Unit,
            Self::Word(0) => Self::Sum(Self::Unit.into(), Self::Unit.into()),
            Self::Word(log) => Self::Product(Self::Word(log - 1).into(), Self::Word(log - 1).into()),
            Self::Sum(a, b) => Self::Sum(a.clone(), b.clone()),
            Self::Product(a, b) => Self::Product(a.clone(), b.clone()),
        }
    }

    /// The bits of a value in the padded layout.
    pub(crate) fn size(&self) -> usize {
        match self {
            Self::Unit => 0,
            Self::Word(log) => 1 << log,
            Self::Sum(a, b) => 1 + a.size().max(b.size()),
            Self::Product(a, b) => a.size() + b.size(),
        }
    }

    /// Appends a padded value of this shape as a compact one of the type `ty`: what the type has no room for is left
    /// out, and what the value lacks is zero.
    pub(crate) fn fit(&self, padded: &[bool], types: &Types, ty: TypeId, compact: &mut Vec<bool>) {
        if types.size(ty).0 == 0 {
            return;
        }
        if ty.as_word().is_some_and(|log| *self == Self::Word(log)) {
            return compact.extend(&padded[..self.size()]);
        }
        match (types.get(ty), self.unfold()) {
            (Type::Unit, _) => {}
            (Type::Sum(a, b), Self::Sum(left, right)) => {
                let (side, ty) = if padded[0] { (right, b) } else { (left, a) };
                compact.push(padded[0]);
                side.fit(&padded[self.size() - side.size()..], types, ty, compact);
            }
            (Type::Sum(a, _), _) => {
                compact.push(false);
                Self::Unit.fit(&[], types, a, compact);
            }
            (Type::Product(a, b), Self::Product(first, second)) => {
                first.fit(padded, types, a, compact);
                second.fit(&padded[first.size()..], types, b, compact);
            }
            (Type::Product(a, b), _) => {
                [a, b].into_iter().for_each(|ty| Self::Unit.fit(&[], types, ty, compact))
            }
        }
    }
}

/// Drops the padding of a value.
pub fn padded_to_compact(types: &Types, ty: TypeId, padded: &[bool]) -> Vec<bool> {
    let mut compact = Vec::new();
    shape_of(types, ty).fit(padded, types, ty, &mut compact);
    compact
}
