//! Expressions that can guard coins.

use simval_language::Cmr;
use simval_reference::Arrow;

use crate::{Error, Expr, Leaf, Witnesses, transparent};

/// An expression of type `1 ⊢ 1`.
#[derive(Clone, Debug)]
pub struct Program(Expr);

impl Program {
    /// Checks the types of `expr`, in all its branches.
    ///
    /// # Errors
    ///
    /// If it cannot have the type `1 ⊢ 1`.
    pub fn new(expr: Expr) -> Result<Self, Error> {
        expr.to_term_as(&Arrow::program(), &Witnesses::new())?;
        Ok(Self(expr))
    }

    /// The expression.
    pub fn expr(&self) -> &Expr {
        &self.0
    }

    /// Its commitment root.
    pub fn cmr(&self) -> Cmr {
        self.0.cmr()
    }

    /// Its taproot leaf.
    pub fn leaf(&self) -> Leaf {
        Leaf::simplicity(self.cmr())
    }

    /// The same program with a jet for each [specification](transparent::specification) in it, outermost first.
    ///
    /// That changes the CMR, so do it before making the address. The second child of a `disconnect` stays as it is, and
    /// the new CMR does not depend on it.
    ///
    /// # Errors
    ///
    /// If such a child needs other types than those of a jet that was swapped in.
    pub fn with_jets(&self) -> Result<Self, Error> {
        self.with_jets_where(|_| true)
    }

    /// The same as [`with_jets`](Self::with_jets), for only the jets whose names `allowed` accepts.
    ///
    /// # Errors
    ///
    /// The same.
    pub fn with_jets_where(&self, allowed: impl Fn(&str) -> bool) -> Result<Self, Error> {
        Self::new(transparent::swap_in_jets(&self.0, allowed)?)
    }
}
