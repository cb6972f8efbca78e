//! First-order unification, with types that can be shown while they are still partly unknown.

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

    fn find(&mut self, mut var: Var) -> Var {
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

    /// The type as far as it is known, with `_` for what is free and `…` for what is too much to show.
    pub(crate) fn describe(&mut self, var: Var) -> String {
        const SHOWN_CHARS: usize = 100;
        let mut fuel = 1 << 14;
        let text = self.sketch(var, 40, &mut fuel).to_string();
        let text = text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or(&text);
        text.char_indices()
            .nth(SHOWN_CHARS)
            .map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
    }

    fn sketch(&mut self, var: Var, depth: u32, fuel: &mut u32) -> Sketch {
        let var = self.find(var);
        let (sign, a, b) = match self.bindings[var.0] {
            Binding::Free | Binding::Same(_) => return Sketch::Text("_".into()),
            Binding::Unit => return Sketch::Unit,
            _ if depth == 0 || *fuel == 0 => return Sketch::Text("…".into()),
            Binding::Sum(a, b) => ('+', a, b),
            Binding::Product(a, b) => ('×', a, b),
        };
        *fuel -= 1;
        let first = self.sketch(a, depth - 1, fuel);
        let second = match first {
            Sketch::Word(bits) if self.find(a) == self.find(b) => Sketch::Word(bits),
            _ => self.sketch(b, depth - 1, fuel),
        };
        match (first, sign, second) {
            (Sketch::Unit, '+', Sketch::Unit) => Sketch::Word(1),
            (Sketch::Word(high), '×', Sketch::Word(low)) if high == low => Sketch::Word(high + low),
            (first, _, second) => Sketch::Text(format!("({first} {sign} {second})")),
        }
    }
}

enum Sketch {
    Unit,
    Word(u64),
    Text(String),
}

impl std::fmt::Display for Sketch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Unit => f.write_str("1"),
            Self::Word(1) => f.write_str("2"),
            Self::Word(bits) => write!(f, "2^{bits}"),
            Self::Text(text) => f.write_str(text),
        }
    }
}
