//! Transparent jets: the expression that a jet stands for, and the pass that swaps one for the other.
//!
//! [`Program::with_jets`](crate::Program::with_jets) runs the pass.

use std::collections::HashMap;
use std::sync::LazyLock;

use simval_reference::{Arrow, Cmr, Combinator, Jet, Type, Width};

use crate::combinators::{iden, require};
use crate::layout::Layout;
use crate::programs::{arithmetic, logic, point, sha256, signature};
use crate::{Error, Expr, Witnesses};

/// The expression that specifies the jet of this name, if it has one.
///
/// Every jet for bit logic, addition, subtraction, multiplication and comparison has one, and so has `sha_256_block`,
/// all from core combinators. Those of `gej_double`, `gej_add` and `bip_0340_verify` use smaller jets.
pub fn specification(name: &str) -> Option<Expr> {
    Jet::named(name)?;
    match name {
        "verify" => return Some(require(iden())),
        "sha_256_block" => return Some(sha256::block()),
        "gej_double" => return Some(point::double()),
        "gej_add" => return Some(point::add()),
        "bip_0340_verify" => return Some(signature::bip_0340_verify()),
        _ => {}
    }
    let (operation, bits) = name.rsplit_once('_')?;
    let at_width: fn(Width) -> Expr = match operation {
        "low" => logic::low,
        "high" => logic::high,
        "complement" => logic::complement,
        "and" => logic::and,
        "or" => logic::or,
        "xor" => logic::xor,
        "xor_xor" => logic::xor_xor,
        "maj" => logic::maj,
        "ch" => logic::ch,
        "some" => logic::some,
        "all" => logic::all,
        "eq" => logic::eq,
        "one" => arithmetic::one,
        "add" => arithmetic::add,
        "full_add" => arithmetic::full_add,
        "increment" => arithmetic::increment,
        "full_increment" => arithmetic::full_increment,
        "subtract" => arithmetic::subtract,
        "full_subtract" => arithmetic::full_subtract,
        "decrement" => arithmetic::decrement,
        "full_decrement" => arithmetic::full_decrement,
        "negate" => arithmetic::negate,
        "multiply" => arithmetic::multiply,
        "full_multiply" => arithmetic::full_multiply,
        "is_zero" => arithmetic::is_zero,
        "is_one" => arithmetic::is_one,
        "le" => arithmetic::le,
        "lt" => arithmetic::lt,
        "min" => arithmetic::min,
        "max" => arithmetic::max,
        "median" => arithmetic::median,
        _ => return None,
    };
    Some(at_width(Width::new(bits.parse().ok()?)?))
}

/// The jets by the roots of their specifications.
static JETS: LazyLock<HashMap<Cmr, Jet>> = LazyLock::new(|| {
    // These stand for `iden`, `injl unit` and `injr unit`, which cost less than a call.
    const TRIVIAL: [&str; 3] = ["some_1", "low_1", "high_1"];
    let worthwhile = Jet::all().filter(|jet| !TRIVIAL.contains(&jet.name()));
    worthwhile.filter_map(|jet| Some((specification(jet.name())?.cmr(), jet))).collect()
});

/// Disconnected branches are not looked at, so that they keep their roots and have no say in the program's.
pub(crate) fn swap_in_jets(program: &Expr, allowed: impl Fn(&str) -> bool) -> Result<Expr, Error> {
    let layout = Layout::of_committed(program);
    let term = layout.infer(Some(&Arrow::program()), &Witnesses::new())?;
    Ok(layout.rebuild(|node| {
        let jet = *JETS.get(&term.cmrs()[node]).filter(|jet| allowed(jet.name()))?;
        let make = |combinator| layout.origins[node].replaced_by(combinator);
        // A root says nothing of types: `ch` on one bit also chooses between hashes, which its jet cannot do.
        let (Arrow { source, target }, found) = (jet.arrow(), &term.arrows()[node]);
        if *source == Type::unit() && *target == found.target {
            // A constant takes any input.
            Some(make(Combinator::Comp(make(Combinator::Unit), make(Combinator::Jet(jet)))))
        } else {
            (jet.arrow() == found).then(|| make(Combinator::Jet(jet)))
        }
    }))
}
