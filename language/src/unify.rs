//! First-order unification over a graph of type variables, with union-find.
//!
//! Cyclic solutions are allowed while solving and found afterwards, so a clash anywhere outranks a cycle anywhere.

use std::hint::select_unpredictable;

use simval_platform::{OutOfMemory, TryVec};

use crate::sketch::Outline;
use crate::{Failure, Type, TypeId, Types};

/// A type that may not be fully known yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Var(pub(crate) u32);

impl Var {
    /// The first variables stand for the types of the prelude, at the same numbers.
    #[inline]
    pub(crate) const fn known(id: TypeId) -> Self {
        Self(id.0)
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Binding {
    Free,
    /// Merged into the class of another variable.
    Same(Var),
    Sum(Var, Var),
    Product(Var, Var),
    /// A type of the prelude or, once solving is over, any type.
    Known(TypeId),
    /// On the path that `intern` is following.
    Open,
}

/// A [`Binding`] in eight bytes: its kind in the top three bits, and one or two numbers. The largest programs have two
/// for each node.
#[derive(Clone, Copy)]
struct Packed(u64);

impl Packed {
    #[inline(always)]
    fn new(binding: Binding) -> Self {
        let (kind, high, low) = match binding {
            Binding::Same(parent) => (0, 0, parent.0),
            Binding::Free => (1, 0, 0),
            Binding::Known(id) => (2, 0, id.0),
            Binding::Open => (3, 0, 0),
            Binding::Sum(a, b) => (4, a.0, b.0),
            Binding::Product(a, b) => (5, a.0, b.0),
        };
        Self(kind << 61 | u64::from(high) << 32 | u64::from(low))
    }

    #[inline(always)]
    fn get(self) -> Binding {
        let (high, low) = (Var((self.0 << 3 >> 35) as u32), Var(self.0 as u32));
        match self.0 >> 61 {
            0 => Binding::Same(low),
            1 => Binding::Free,
            2 => Binding::Known(TypeId(low.0)),
            3 => Binding::Open,
            4 => Binding::Sum(high, low),
            _ => Binding::Product(high, low),
        }
    }

    /// The type of a known binding, or 1 for a free one. One test covers both, since the id of 1 is 0.
    #[inline(always)]
    fn settled(self) -> Option<TypeId> {
        matches!(self.0 >> 61, 1 | 2).then_some(TypeId(self.0 as u32))
    }
}

/// Two different constructors were forced to be equal.
pub(crate) struct Clash;

/// A type contains itself.
pub(crate) struct Cycle;

#[derive(Default)]
pub(crate) struct Unifier {
    bindings: Vec<Packed>,
    equations: Vec<(Var, Var)>,
    path: Vec<(Var, Binding)>,
}

impl Unifier {
    pub(crate) fn restart(&mut self, prelude: &Types, nodes: usize) -> Result<(), OutOfMemory> {
        // Room for the usual most spares large programs the copies of a growing array.
        self.bindings.try_reset(prelude.len() + 2 * nodes)?;
        self.bindings.extend((0..prelude.len() as u32).map(|id| Packed::new(Binding::Known(TypeId(id)))));
        self.equations.clear();
        self.path.clear();
        Ok(())
    }

    #[inline]
    pub(crate) fn add(&mut self, binding: Binding) -> Result<Var, OutOfMemory> {
        // A node adds only a few variables, so 8 million nodes stay far below 2^29 of them.
        let var = Var(self.bindings.len() as u32);
        self.bindings.try_push(Packed::new(binding)).map(|()| var)
    }

    /// The variable that stands for the class of `var`, and its binding, which is never `Same`.
    #[inline(always)]
    fn find(&mut self, mut var: Var) -> (Var, Binding) {
        // Two steps before the first test, since the CPU cannot guess whether a path has one step or none.
        loop {
            let parent = self.parent(var);
            let grandparent = self.parent(parent);
            if parent == grandparent {
                return (parent, self.bindings[parent.0 as usize].get());
            }
            // Halving the path keeps a look-up logarithmic, amortised.
            self.bind(var, Binding::Same(grandparent));
            var = grandparent;
        }
    }

    #[inline(always)]
    fn parent(&self, var: Var) -> Var {
        let Packed(binding) = self.bindings[var.0 as usize];
        select_unpredictable(binding >> 61 == 0, Var(binding as u32), var)
    }

    /// The outermost constructor of `var`, for printing.
    pub(crate) fn outline(&mut self, var: Var, prelude: &Types) -> Outline<Var> {
        match self.find(var).1 {
            Binding::Known(id) => Outline::of(prelude, id, Var::known),
            Binding::Sum(a, b) => Outline::Binary(a, '+', b),
            Binding::Product(a, b) => Outline::Binary(a, '×', b),
            _ => Outline::Unknown,
        }
    }

    /// Makes `var` a product, and returns its halves.
    #[inline]
    pub(crate) fn split_product(&mut self, var: Var, prelude: &Types) -> Result<(Var, Var), Failure<Clash>> {
        let (var, binding) = self.find(var);
        match unfold(binding, prelude) {
            Binding::Product(a, b) => Ok((a, b)),
            Binding::Free => {
                let (a, b) = (self.add(Binding::Free)?, self.add(Binding::Free)?);
                self.bind(var, Binding::Product(a, b));
                Ok((a, b))
            }
            _ => Err(Failure::Invalid(Clash)),
        }
    }

    /// Makes two types equal. Most already are.
    #[inline(always)]
    pub(crate) fn unify(&mut self, a: Var, b: Var, prelude: &Types) -> Result<(), Failure<Clash>> {
        let ((a, _), (b, _)) = (self.find(a), self.find(b));
        if a == b { Ok(()) } else { self.merge(a, b, prelude) }
    }

    /// Classes are merged before their halves are equated. Each descent thus removes a class, which bounds the
    /// total work and ends on cycles.
    fn merge(&mut self, a: Var, b: Var, prelude: &Types) -> Result<(), Failure<Clash>> {
        let mut next = Some((a, b));
        while let Some((a, b)) = next.take().or_else(|| self.equations.pop()) {
            let (a, b) = (self.find(a), self.find(b));
            // The older variable stands for the merged class, so the prelude's never change.
            let ((older, kept), (newer, merged)) = if a.0 < b.0 { (a, b) } else { (b, a) };
            match (unfold(kept, prelude), merged) {
                _ if older == newer => {}
                (_, Binding::Free) => self.bind(newer, Binding::Same(older)),
                (Binding::Free, _) => self.bind(older, Binding::Same(newer)),
                (Binding::Sum(a, b), Binding::Sum(c, d))
                | (Binding::Product(a, b), Binding::Product(c, d)) => {
                    self.bind(newer, Binding::Same(older));
                    self.equations.try_push((b, d))?;
                    next = Some((a, c));
                }
                // This covers two types of the prelude as well: being interned, they differ.
                _ => return Err(Failure::Invalid(Clash)),
            }
        }
        Ok(())
    }

    /// The type of `var` once all equations are solved, with 1 for every variable that is still free.
    #[inline(always)]
    pub(crate) fn resolve(
        &mut self,
        var: Var,
        types: &mut Types,
        prelude: &Types,
    ) -> Result<TypeId, Failure<Cycle>> {
        self.resolved(var).or_else(|var| self.intern(var, types, prelude))
    }

    /// Makes the type of `var`, which stands for its class, halves first.
    #[inline(never)]
    fn intern(&mut self, var: Var, types: &mut Types, prelude: &Types) -> Result<TypeId, Failure<Cycle>> {
        let (mut var, mut binding) = (var, self.bindings[var.0 as usize].get());
        loop {
            let id = match binding {
                Binding::Known(id) => id,
                Binding::Free => TypeId::UNIT,
                Binding::Open | Binding::Same(_) => return Err(Failure::Invalid(Cycle)),
                Binding::Sum(a, b) | Binding::Product(a, b) => match (self.resolved(a), self.resolved(b)) {
                    (Ok(a), Ok(b)) => {
                        let shape = if matches!(binding, Binding::Sum(..)) {
                            Type::Sum(a, b)
                        } else {
                            Type::Product(a, b)
                        };
                        let id = types.intern(shape, Some(prelude))?;
                        self.bind(var, Binding::Known(id));
                        id
                    }
                    (Err(half), _) | (_, Err(half)) => {
                        self.path.try_push((var, binding))?;
                        self.bind(var, Binding::Open);
                        (var, binding) = self.find(half);
                        continue;
                    }
                },
            };
            let Some(parent) = self.path.pop() else { return Ok(id) };
            (var, binding) = parent;
        }
    }

    /// The type of `var`, or `var` itself if that takes work.
    #[inline(always)]
    fn resolved(&mut self, var: Var) -> Result<TypeId, Var> {
        let (var, _) = self.find(var);
        self.bindings[var.0 as usize].settled().ok_or(var)
    }

    #[inline]
    fn bind(&mut self, var: Var, binding: Binding) {
        self.bindings[var.0 as usize] = Packed::new(binding);
    }

    pub(crate) fn release(&mut self) {
        self.bindings.release();
        self.equations.release();
        self.path.release();
    }
}

/// Shows a sum or product of the prelude as one over variables.
#[inline]
fn unfold(binding: Binding, prelude: &Types) -> Binding {
    match binding {
        Binding::Known(id) => match prelude.get(id) {
            Type::Unit => binding,
            Type::Sum(a, b) => Binding::Sum(Var::known(a), Var::known(b)),
            Type::Product(a, b) => Binding::Product(Var::known(a), Var::known(b)),
        },
        _ => binding,
    }
}
