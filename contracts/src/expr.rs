//! Expressions as they are written: linked, with named witnesses, and remembering their place in the source.

use std::collections::BTreeMap;
use std::panic::Location;
use std::sync::Arc;
use std::{fmt, ops};

use simval_language::Cmr;
use simval_reference::{Arrow, Combinator, Term, Value, descend};

use crate::layout::Layout;
use crate::{Error, Place};

/// An expression, made with [`combinators`](crate::combinators). `s >> t` is `comp(s, t)`.
///
/// A clone is the same node, and as on the wire a node has one type for all its uses. So clone an expression to repeat
/// it at one type, which costs nothing however large it is, and build it again to use it at another.
#[derive(Clone)]
pub struct Expr(Arc<Written>);

struct Written {
    combinator: Combinator<Expr, Arc<str>>,
    cmr: Cmr,
    location: &'static Location<'static>,
    node: Option<usize>,
}

impl Drop for Written {
    fn drop(&mut self) {
        descend(|| self.combinator = Combinator::Unit);
    }
}

impl Expr {
    #[track_caller]
    pub(crate) fn new(combinator: Combinator<Self, Arc<str>>) -> Self {
        Self::numbered(Location::caller(), None, combinator)
    }

    /// `node` is its number in the program that it was decoded from.
    pub(crate) fn numbered(
        location: &'static Location<'static>,
        node: Option<usize>,
        combinator: Combinator<Self, Arc<str>>,
    ) -> Self {
        Self(Arc::new(Written { cmr: combinator.cmr(Self::cmr), combinator, location, node }))
    }

    /// Another combinator, with the place of this one.
    pub(crate) fn replaced_by(&self, combinator: Combinator<Self, Arc<str>>) -> Self {
        Self::numbered(self.0.location, self.0.node, combinator)
    }

    /// Its commitment root, which depends on neither types nor witness values.
    pub fn cmr(&self) -> Cmr {
        self.0.cmr
    }

    /// The expression with its smallest types, ready to be evaluated, executed or analysed.
    ///
    /// # Errors
    ///
    /// If it has no type, or if a value fits no witness.
    pub fn to_term(&self, witnesses: &Witnesses) -> Result<Term, Error> {
        Layout::of(self).infer(None, witnesses)
    }

    /// The same, with the smallest types that give it the type `arrow`.
    ///
    /// # Errors
    ///
    /// If it cannot have that type, or if a value fits no witness.
    pub fn to_term_as(&self, arrow: &Arrow, witnesses: &Witnesses) -> Result<Term, Error> {
        Layout::of(self).infer(Some(arrow), witnesses)
    }

    pub(crate) fn combinator(&self) -> &Combinator<Self, Arc<str>> {
        &self.0.combinator
    }

    /// The same for clones, and for no two other expressions that exist at once.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub(crate) fn place(&self) -> Place {
        let witness = self.witness_name().cloned();
        Place { combinator: self.0.combinator.name(), witness, location: self.0.location, node: self.0.node }
    }

    pub(crate) fn witness_name(&self) -> Option<&Arc<str>> {
        if let Combinator::Witness(name) = &self.0.combinator { Some(name) } else { None }
    }
}

impl ops::Shr for Expr {
    type Output = Self;

    #[track_caller]
    fn shr(self, next: Self) -> Self {
        Self::new(Combinator::Comp(self, next))
    }
}

/// Only the root, since the whole tree can be exponentially large.
impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} with CMR {}", self.place(), self.cmr())
    }
}

/// Witness values by name. Only those that the run reaches are needed.
#[derive(Clone, Debug, Default)]
pub struct Witnesses(pub(crate) BTreeMap<String, Value>);

impl Witnesses {
    /// No values.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives `value` to every witness called `name`, in place of any earlier one.
    #[must_use]
    pub fn with(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        self.0.insert(name.into(), value.into());
        self
    }
}
