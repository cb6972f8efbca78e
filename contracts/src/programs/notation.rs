//! Shorthand for writing the programs.

use crate::Expr;
use crate::combinators::{self, case, drop_, iden, pair, take, unit};

/// A part of the input: each `L` is a `take` and each `R` a `drop`, outermost first.
#[track_caller]
pub(super) fn at(path: &str) -> Expr {
    path.bytes().rev().fold(iden(), |inner, side| if side == b'L' { take(inner) } else { drop_(inner) })
}

/// A jet that is known to exist.
#[track_caller]
pub(super) fn jet(name: &str) -> Expr {
    combinators::jet(name).expect("the programs name only deployed jets")
}

/// A jet of source 1, whatever the input.
#[track_caller]
pub(super) fn query(name: &str) -> Expr {
    unit() >> jet(name)
}

/// A jet on two arguments.
#[track_caller]
pub(super) fn apply(name: &str, x: Expr, y: Expr) -> Expr {
    pair(x, y) >> jet(name)
}

/// `none` on the input if `option` gives nothing, and otherwise `some` on the pair of its payload and the input.
pub(super) fn if_some(option: Expr, some: Expr, none: Expr) -> Expr {
    pair(option, iden()) >> case(drop_(none), some)
}

/// A balanced tree of pairs over 2^n parts.
pub(super) fn tuple(parts: &[Expr]) -> Expr {
    match parts.split_at(parts.len() / 2) {
        ([], [only]) => only.clone(),
        (left, right) => pair(tuple(left), tuple(right)),
    }
}

/// Element `index` of a balanced tree of `len` elements.
pub(super) fn element(index: usize, len: usize) -> Expr {
    match len / 2 {
        0 => iden(),
        half if index < half => take(element(index, half)),
        half => drop_(element(index - half, half)),
    }
}

/// Named intermediate results. Each is paired on in front of the input, so it is computed once.
#[derive(Default)]
pub(super) struct Scope(Vec<Expr>);

/// A result, by the number of results before it.
#[derive(Clone, Copy)]
pub(super) struct Name(usize);

impl Scope {
    /// A part of the original input. Like [`get`](Self::get), it holds only until the next [`bind`](Self::bind).
    pub(super) fn input(&self, path: &str) -> Expr {
        at(&("R".repeat(self.0.len()) + path))
    }

    /// A part of a result.
    pub(super) fn get(&self, name: Name, path: &str) -> Expr {
        at(&("R".repeat(self.0.len() - 1 - name.0) + "L" + path))
    }

    pub(super) fn bind(&mut self, value: Expr) -> Name {
        self.0.push(value);
        Name(self.0.len() - 1)
    }

    /// Computes the results in order, and then `body`.
    pub(super) fn then(&self, body: Expr) -> Expr {
        self.0.iter().rev().fold(body, |rest, value| pair(value.clone(), iden()) >> rest)
    }
}
