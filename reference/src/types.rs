//! Types: 1, A + B and A × B.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, LazyLock};
use std::{fmt, iter};

use simval_platform::Digest;

use crate::{Value, Width, descend, sketch, unify};

/// A type. Clones share their memory, and comparing two takes constant time.
#[derive(Clone)]
pub struct Type(Arc<Facts>);

/// A type can have exponentially many leaves, so whatever is asked of one is worked out as it is made.
struct Facts {
    form: TypeForm,
    /// A hash of the structure, by which types are compared.
    root: Digest,
    bit_size: u64,
    cardinality: u64,
    only_value: Option<Value>,
}

impl Drop for Facts {
    fn drop(&mut self) {
        descend(|| self.form = TypeForm::Unit);
    }
}

/// The outermost constructor of a type. The language has these three, and there will be no more.
#[derive(Clone, Debug)]
pub enum TypeForm {
    /// 1.
    Unit,
    /// A + B.
    Sum(Type, Type),
    /// A × B.
    Product(Type, Type),
}

static TAGS: LazyLock<[Digest; 3]> = LazyLock::new(|| [b"1", b"+", b"*"].map(|sign| Digest::tag(sign)));

impl Type {
    /// 1.
    pub fn unit() -> Self {
        let only_value = Some(Value::UNIT);
        Self(Arc::new(Facts { form: TypeForm::Unit, root: TAGS[0], bit_size: 0, cardinality: 1, only_value }))
    }

    /// `a` + `b`.
    pub fn sum(a: Self, b: Self) -> Self {
        Self(Arc::new(Facts {
            root: TAGS[1].compress(&a.0.root, &b.0.root),
            bit_size: a.bit_size().max(b.bit_size()).saturating_add(1),
            cardinality: a.cardinality().saturating_add(b.cardinality()),
            only_value: None,
            form: TypeForm::Sum(a, b),
        }))
    }

    /// `a` × `b`.
    pub fn product(a: Self, b: Self) -> Self {
        Self(Arc::new(Facts {
            root: TAGS[2].compress(&a.0.root, &b.0.root),
            bit_size: a.bit_size().saturating_add(b.bit_size()),
            cardinality: a.cardinality().saturating_mul(b.cardinality()),
            only_value: a.only_value().zip(b.only_value()).map(|(a, b)| Value::pair(a.clone(), b.clone())),
            form: TypeForm::Product(a, b),
        }))
    }

    /// The words of `width` bits.
    pub fn word(width: Width) -> Self {
        static WORDS: LazyLock<Vec<Type>> = LazyLock::new(|| {
            let bit = Type::sum(Type::unit(), Type::unit());
            iter::successors(Some(bit), |half| Some(Type::product(half.clone(), half.clone())))
                .take(32)
                .collect()
        });
        WORDS[width.bits().ilog2() as usize].clone()
    }

    /// Its outermost constructor.
    pub fn form(&self) -> &TypeForm {
        &self.0.form
    }

    /// bitSize: the cells that a value takes in the Bit Machine. It stops growing at `u64::MAX`.
    pub fn bit_size(&self) -> u64 {
        self.0.bit_size
    }

    /// The number of its values. It stops growing at `u64::MAX`.
    pub fn cardinality(&self) -> u64 {
        self.0.cardinality
    }

    /// The one value of a type that has no cells.
    pub(crate) fn only_value(&self) -> Option<&Value> {
        self.0.only_value.as_ref()
    }

    /// The first or second half of a sum or a product, and 1 itself for 1.
    pub(crate) fn half(&self, second: bool) -> &Self {
        match self.form() {
            TypeForm::Unit => self,
            TypeForm::Sum(a, b) | TypeForm::Product(a, b) => [a, b][usize::from(second)],
        }
    }

    /// padl or padr of a sum.
    pub(crate) fn padding(&self, right: bool) -> u64 {
        self.half(false).bit_size().max(self.half(true).bit_size()) - self.half(right).bit_size()
    }
}

impl PartialEq for Type {
    fn eq(&self, other: &Self) -> bool {
        self.0.root == other.0.root
    }
}

impl Eq for Type {}

impl Hash for Type {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.root.0[0].hash(state);
    }
}

/// In the paper's notation, cut short if it is long.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut solver = unify::Solver::default();
        let var = solver.known(self);
        f.write_str(&sketch::describe(&mut solver, var))
    }
}

impl fmt::Debug for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A ⊢ B: the types of an expression's input and output.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Arrow {
    /// A.
    pub source: Type,
    /// B.
    pub target: Type,
}

impl Arrow {
    /// 1 ⊢ 1, the type of a program.
    pub fn program() -> Self {
        Self { source: Type::unit(), target: Type::unit() }
    }
}

impl fmt::Display for Arrow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ⊢ {}", self.source, self.target)
    }
}
