//! Random well-typed expressions, rich in what makes pruning hard.
//!
//! An expression's shape follows from a seed and its types, and there are few seeds. So the same expression comes
//! up again and again: as one shared node or as copies, at other types, and with equal or different witnesses.

use std::collections::HashMap;

use rand::Rng as _;
use simval_contracts::combinators::*;
use simval_contracts::reference::{Form, Jet, TypeForm};
use simval_contracts::{Arrow, Expr, Type, Value, Width, Witnesses};
use simval_testkit::{Rng, random_jet_input, rng};

use crate::known;

pub fn random_type(rng: &mut Rng, depth: u32) -> Type {
    match rng.random_range(0..if depth == 0 { 8 } else { 16 }) {
        0..2 => Type::unit(),
        2..7 => Type::word(Width::W1),
        7 => Type::word(Width::W8),
        8..11 => Type::sum(random_type(rng, depth - 1), random_type(rng, depth - 1)),
        _ => Type::product(random_type(rng, depth - 1), random_type(rng, depth - 1)),
    }
}

pub fn random_value(rng: &mut Rng, ty: &Type) -> Value {
    Value::from_bits(ty, || rng.random())
}

/// For a jet with no padding in its input.
pub fn input_of(jet: Jet, bits: impl IntoIterator<Item = bool>) -> Value {
    let mut bits = bits.into_iter();
    Value::from_bits(&jet.arrow().source, || bits.next().unwrap())
}

pub fn random_input(jet: Jet, rng: &mut Rng) -> Value {
    input_of(jet, random_jet_input(simval_jets::bitcoin::jets().find(jet.name()).unwrap(), rng))
}

/// `A ⊢ 1`: fails unless its input is `value`.
pub fn expect(value: &Value) -> Expr {
    match value.form() {
        Form::Unit => unit(),
        Form::Left(a) => pair(iden(), unit()) >> case(take(expect(a)), fail()),
        Form::Right(b) => pair(iden(), unit()) >> case(fail(), take(expect(b))),
        Form::Pair(a, b) => pair(take(expect(a)), drop_(expect(b))) >> unit(),
    }
}

pub struct Generator {
    /// Decides all that is not shape.
    pub noise: Rng,
    pub witnesses: Vec<(String, Value)>,
    seed: u64,
    made: HashMap<(u64, Type, Type, u32), Expr>,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        Self { noise: rng(seed), witnesses: Vec::new(), seed, made: HashMap::new() }
    }

    /// Values for the witnesses that `expr` has: those in a branch that was made only to be hidden are left out.
    pub fn witnesses_of(&self, expr: &Expr) -> Witnesses {
        let mut values = self.witnesses.clone();
        loop {
            let all =
                values.iter().cloned().fold(Witnesses::new(), |all, (name, value)| all.with(name, value));
            match expr.to_term(&all) {
                Err(simval_contracts::Error::UnknownWitness { name }) => {
                    values.retain(|value| value.0 != name)
                }
                _ => return all,
            }
        }
    }

    pub fn arrow(&mut self) -> Arrow {
        let source = random_type(&mut self.noise, 3);
        let target =
            if self.noise.random_bool(0.3) { source.clone() } else { random_type(&mut self.noise, 2) };
        Arrow { source, target }
    }

    pub fn witness(&mut self, ty: &Type) -> Expr {
        let name = self.witnesses.len().to_string();
        self.witnesses.push((name.clone(), random_value(&mut self.noise, ty)));
        witness(&name)
    }

    pub fn expr(&mut self, shape: u64, a: &Type, b: &Type, depth: u32) -> Expr {
        let key = (shape, a.clone(), b.clone(), depth);
        if let Some(expr) = self.made.get(&key).filter(|_| self.noise.random_bool(0.5)) {
            return expr.clone();
        }
        let expr = self.fresh(&mut rng(self.seed << 16 | shape << 8 | u64::from(depth)), a, b, depth);
        self.made.insert(key, expr.clone());
        expr
    }

    /// `A ⊢ A`: a random body, run 32 to 256 times. It also gets a bit that keeps changing, so its branches vary.
    pub fn repeated(&mut self, a: &Type, depth: u32) -> Expr {
        let (shape, doublings) = (self.noise.random_range(0..3), self.noise.random_range(5..9));
        let body = self.expr(shape, &Type::product(Type::word(Width::W1), a.clone()), a, depth);
        let counted = pair(iden(), constant(157u8)) >> known("add_8");
        let step = pair(take(counted), drop_(iden()))
            >> pair(take(drop_(iden())), pair(take(take(iden())), drop_(iden())) >> body);
        let steps = (0..doublings).fold(step, |half, _| half.clone() >> half);
        pair(constant(self.noise.random::<u8>()), iden()) >> steps >> drop_(iden())
    }

    fn fresh(&mut self, shape: &mut Rng, a: &Type, b: &Type, depth: u32) -> Expr {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(shape, a, b) };
        let product = |a: &Type, b: &Type| Type::product(a.clone(), b.clone());
        loop {
            let (s, t) = (shape.random_range(0..3), shape.random_range(0..3));
            return match (shape.random_range(0..24), a.form(), b.form()) {
                (0..3, ..) => {
                    let middle = random_type(shape, 2);
                    self.expr(s, a, &middle, depth) >> self.expr(t, &middle, b, depth)
                }
                (3..5, _, TypeForm::Product(x, y)) => {
                    pair(self.expr(s, a, x, depth), self.expr(t, a, y, depth))
                }
                (5, _, TypeForm::Sum(x, _)) => injl(self.expr(s, a, x, depth)),
                (6, _, TypeForm::Sum(_, y)) => injr(self.expr(s, a, y, depth)),
                (7..9, TypeForm::Product(x, _), _) => take(self.expr(s, x, b, depth)),
                (9..11, TypeForm::Product(_, y), _) => drop_(self.expr(s, y, b, depth)),
                (11..17, TypeForm::Sum(..), _) => {
                    pair(iden(), iden()) >> self.expr(s, &product(a, a), b, depth)
                }
                (11..21, TypeForm::Product(sum, c), _) => {
                    let TypeForm::Sum(x, y) = sum.form() else { continue };
                    let left =
                        if shape.random_bool(0.03) { fail() } else { self.expr(s, &product(x, c), b, depth) };
                    let right = self.expr(t, &product(y, c), b, depth);
                    match self.noise.random_range(0..40) {
                        0 => assertl(left, right.cmr()),
                        1 => assertr(left.cmr(), right),
                        _ => case(left, right),
                    }
                }
                (21, _, TypeForm::Product(x, y)) => {
                    let (hashed, c) = (product(&Type::word(Width::W256), a), random_type(shape, 1));
                    disconnect(self.expr(s, &hashed, &product(x, &c), depth), self.expr(t, &c, y, depth))
                }
                (22, ..) if a == b && depth < 4 => (0..shape.random_range(1..5))
                    .fold(self.expr(s, a, b, depth), |body, _| body.clone() >> body),
                (23, ..) => self.leaf(shape, a, b),
                _ => continue,
            };
        }
    }

    fn leaf(&mut self, shape: &mut Rng, a: &Type, b: &Type) -> Expr {
        let [bit, byte] = [Width::W1, Width::W8].map(Type::word);
        match (shape.random_range(0..8), a.form(), b.form()) {
            (0, ..) if *a == bit && *b == bit => known("complement_1"),
            (0..4, ..) if *a == byte && *b == bit => pair(iden(), constant(128u8)) >> known("lt_8"),
            (0..3, ..) if *a == byte && *b == byte => known("increment_8") >> drop_(iden()),
            (0..4, ..) if *a == bit && *b == Type::unit() && shape.random_bool(0.2) => known("verify"),
            (0..7, ..) if a == b => iden(),
            (0..3, TypeForm::Product(x, _), _) => take(self.leaf(shape, x, b)),
            (0..6, TypeForm::Product(_, y), _) => drop_(self.leaf(shape, y, b)),
            (0..4, _, TypeForm::Product(x, y)) if *b != byte => {
                pair(self.leaf(shape, a, x), self.leaf(shape, a, y))
            }
            (7, ..) => self.witness(b),
            _ if *b == byte => constant(shape.random::<u8>()),
            _ => scribe(random_value(shape, b)),
        }
    }
}
