//! Expressions as they are written: linked, with named witnesses, and remembering their place in the source.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::panic::Location;
use std::sync::Arc;
use std::{fmt, ops};

use simval_language::Cmr;
use simval_reference::{Arrow, Combinator, Graph, Node, Term, Value, descend};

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
}

impl Drop for Written {
    fn drop(&mut self) {
        descend(|| self.combinator = Combinator::Unit);
    }
}

impl Expr {
    #[track_caller]
    pub(crate) fn new(combinator: Combinator<Self, Arc<str>>) -> Self {
        Self::at(Location::caller(), combinator)
    }

    pub(crate) fn at(location: &'static Location<'static>, combinator: Combinator<Self, Arc<str>>) -> Self {
        Self(Arc::new(Written { cmr: combinator.cmr(Self::cmr), combinator, location }))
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
        Ok(self.lay_out(None, witnesses)?.0)
    }

    /// The same, with the smallest types that give it the type `arrow`.
    ///
    /// # Errors
    ///
    /// If it cannot have that type, or if a value fits no witness.
    pub fn to_term_as(&self, arrow: &Arrow, witnesses: &Witnesses) -> Result<Term, Error> {
        Ok(self.lay_out(Some(arrow), witnesses)?.0)
    }

    /// The term, and the expression that each of its nodes came from.
    pub(crate) fn lay_out(
        &self,
        arrow: Option<&Arrow>,
        witnesses: &Witnesses,
    ) -> Result<(Term, Vec<&Self>), Error> {
        let mut layout =
            Layout { witnesses, positions: HashMap::new(), nodes: Vec::new(), origins: Vec::new() };
        layout.position(self);
        let Layout { nodes, origins, .. } = layout;
        let names: HashSet<&str> = origins.iter().filter_map(|expr| Some(&**expr.witness_name()?)).collect();
        if let Some(name) = witnesses.0.keys().find(|name| !names.contains(name.as_str())) {
            return Err(Error::UnknownWitness { name: name.clone() });
        }
        let graph = Graph::new(nodes).expect("a node is laid out after its children");
        match Term::infer(graph, arrow) {
            Ok(term) => Ok((term, origins)),
            Err(error) => Err(Error::Type { place: origins[error.node].place(), fault: error.fault }),
        }
    }

    pub(crate) fn place(&self) -> Place {
        let witness = self.witness_name().cloned();
        Place { combinator: self.0.combinator.name(), witness, location: self.0.location }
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

struct Layout<'e, 'w> {
    witnesses: &'w Witnesses,
    positions: HashMap<*const Written, usize>,
    nodes: Vec<Node>,
    origins: Vec<&'e Expr>,
}

impl<'e> Layout<'e, '_> {
    fn position(&mut self, expr: &'e Expr) -> usize {
        if let Some(&position) = self.positions.get(&Arc::as_ptr(&expr.0)) {
            return position;
        }
        let values = &self.witnesses.0;
        let node = descend(|| {
            expr.0.combinator.map(|child| self.position(child), |name| values.get(&**name).cloned())
        });
        self.positions.insert(Arc::as_ptr(&expr.0), self.nodes.len());
        self.nodes.push(node);
        self.origins.push(expr);
        self.nodes.len() - 1
    }
}

/// Witness values by name. Only those that the run reaches are needed.
#[derive(Clone, Debug, Default)]
pub struct Witnesses(BTreeMap<String, Value>);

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
