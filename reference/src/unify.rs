//! First-order unification.

use std::collections::HashMap;

use crate::{Type, TypeForm, descend};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Var(usize);

#[derive(Clone, Copy)]
pub(crate) enum Binding {
    Free,
    Same(Var),
    Unit,
    Sum(Var, Var),
    Product(Var, Var),
}

#[derive(Clone)]
enum Solution {
    Pending,
    Finite(Type),
}

#[derive(Default)]
pub(crate) struct Solver {
    bindings: Vec<Binding>,
    known: HashMap<Type, Var>,
    solutions: Vec<Option<Solution>>,
}

impl Solver {
    pub(crate) fn add(&mut self, binding: Binding) -> Var {
        self.bindings.push(binding);
        Var(self.bindings.len() - 1)
    }

    pub(crate) fn known(&mut self, ty: &Type) -> Var {
        if let Some(&var) = self.known.get(ty) {
            return var;
        }
        let binding = descend(|| match ty.form() {
            TypeForm::Unit => Binding::Unit,
            TypeForm::Sum(a, b) => Binding::Sum(self.known(a), self.known(b)),
            TypeForm::Product(a, b) => Binding::Product(self.known(a), self.known(b)),
        });
        let var = self.add(binding);
        self.known.insert(ty.clone(), var);
        var
    }

    /// What is known of `var` so far.
    pub(crate) fn binding(&mut self, var: Var) -> Binding {
        let var = self.find(var);
        self.bindings[var.0]
    }

    /// The variable that stands for all that are equal to `var`.
    pub(crate) fn find(&mut self, mut var: Var) -> Var {
        while let Binding::Same(parent) = self.bindings[var.0] {
            if let grandparent @ Binding::Same(_) = self.bindings[parent.0] {
                self.bindings[var.0] = grandparent;
            }
            var = parent;
        }
        var
    }

    /// Makes the two sides of each equation equal; `None` if they clash. Cycles are left for [`solve`](Self::solve).
    pub(crate) fn unify(&mut self, equations: &[(Var, Var)]) -> Option<()> {
        let mut pending = equations.to_vec();
        while let Some((x, y)) = pending.pop() {
            let (x, y) = (self.find(x), self.find(y));
            let (merged, kept) = match (self.bindings[x.0], self.bindings[y.0]) {
                _ if x == y => continue,
                (Binding::Free, _) | (Binding::Unit, Binding::Unit) => (x, y),
                (_, Binding::Free) => (y, x),
                (Binding::Sum(a, b), Binding::Sum(c, d))
                | (Binding::Product(a, b), Binding::Product(c, d)) => {
                    pending.extend([(a, c), (b, d)]);
                    (x, y)
                }
                _ => return None,
            };
            self.bindings[merged.0] = Binding::Same(kept);
        }
        Some(())
    }

    /// The type of `var` once all equations are in, with 1 for what is still free; `None` if it is infinite.
    pub(crate) fn solve(&mut self, var: Var) -> Option<Type> {
        let var = self.find(var);
        self.solutions.resize(self.bindings.len(), None);
        match &self.solutions[var.0] {
            Some(Solution::Finite(ty)) => return Some(ty.clone()),
            Some(Solution::Pending) => return None,
            None => self.solutions[var.0] = Some(Solution::Pending),
        }
        let ty = descend(|| match self.bindings[var.0] {
            Binding::Sum(a, b) => Some(Type::sum(self.solve(a)?, self.solve(b)?)),
            Binding::Product(a, b) => Some(Type::product(self.solve(a)?, self.solve(b)?)),
            _ => Some(Type::unit()),
        })?;
        self.solutions[var.0] = Some(Solution::Finite(ty.clone()));
        Some(ty)
    }
}
