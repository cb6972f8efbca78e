//! Transparent jets: the expression that a jet stands for, and the pass that swaps one for the other.
//!
//! [`Program::with_jets`](crate::Program::with_jets) runs the pass.

use std::collections::HashMap;
use std::sync::LazyLock;

use simval_jets::table;
use simval_language::{Cmr, JetId};
use simval_reference::{Combinator, Term, Type, Width, jet_arrow};

use crate::Expr;
use crate::combinators::{iden, require};
use crate::programs::{arithmetic, logic, point, sha256, signature};

/// The expression that specifies the jet of this name, if it has one.
///
/// Every jet for bit logic, addition, subtraction, multiplication and comparison has one, and so has `sha_256_block`,
/// all from core combinators. Those of `gej_double`, `gej_add` and `bip_0340_verify` use smaller jets.
pub fn specification(name: &str) -> Option<Expr> {
    table().find(name)?;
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
static JETS: LazyLock<HashMap<Cmr, JetId>> = LazyLock::new(|| {
    // These stand for `iden`, `injl unit` and `injr unit`, which cost less than a call.
    const TRIVIAL: [&str; 3] = ["some_1", "low_1", "high_1"];
    let names =
        table().ids().map(|jet| (table().spec(jet).name, jet)).filter(|(name, _)| !TRIVIAL.contains(name));
    names.filter_map(|(name, jet)| Some((specification(name)?.cmr(), jet))).collect()
});

/// `origins` has the expression that each node of `term` came from.
pub(crate) fn swap_in_jets(term: &Term, origins: &[&Expr], allowed: impl Fn(&str) -> bool) -> Expr {
    let mut swapped: Vec<Expr> = Vec::with_capacity(origins.len());
    for ((node, arrow), origin) in term.nodes().iter().zip(term.arrows()).zip(origins) {
        let make = |combinator| Expr::at(origin.place().location, combinator);
        // A root says nothing of types: `ch` on one bit also chooses between hashes, which its jet cannot do.
        let jet = JETS
            .get(&origin.cmr())
            .filter(|&&jet| allowed(table().spec(jet).name) && jet_arrow(jet).target == arrow.target);
        swapped.push(match jet {
            Some(&jet) if jet_arrow(jet).source == arrow.source => make(Combinator::Jet(jet)),
            Some(&jet) if jet_arrow(jet).source == Type::unit() => {
                make(Combinator::Comp(make(Combinator::Unit), make(Combinator::Jet(jet))))
            }
            _ => make(node.map(
                |&child| swapped[child].clone(),
                |_| origin.witness_name().cloned().unwrap_or_default(),
            )),
        });
    }
    swapped.swap_remove(term.root())
}
