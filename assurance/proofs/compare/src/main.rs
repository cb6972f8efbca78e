//! Holds the definitions that are proved in Coq against the Rust. `assurance/proofs/check` builds `driver.ml`, which
//! runs them, and passes its path.

mod bounds;
mod driver;
mod machine;
mod programs;
#[path = "../../../../contracts/tests/contracts/random.rs"]
#[allow(dead_code, reason = "the builder's tests use the rest")]
mod random;
mod semantics;

use std::collections::BTreeMap;

use simval_contracts::reference::Term;
use simval_contracts::{Expr, combinators};

use crate::driver::Driver;
use crate::random::Generator;

/// Each random comparison takes this many seeds.
const SEEDS: u64 = 2000;

fn main() {
    let path = std::env::args_os().nth(1).expect("the one argument is the path of the driver");
    let mut driver = Driver::start(&path);
    programs::compare(&mut driver);
    machine::compare(&mut driver);
    bounds::compare(&mut driver);
    semantics::compare(&mut driver);
    driver.stop();
}

fn known(name: &str) -> Expr {
    combinators::jet(name).expect("the jet is deployed")
}

fn random_term(seed: u64) -> Term {
    let mut generator = Generator::new(seed);
    let arrow = generator.arrow();
    let expr = generator.expr(0, &arrow.source, &arrow.target, 6);
    expr.to_term_as(&arrow, &generator.witnesses_of(&expr)).expect("it was grown from its type")
}

/// How often the cases reached each thing of interest.
#[derive(Default)]
struct Tally(BTreeMap<String, usize>);

impl Tally {
    const ENOUGH: usize = 10;

    fn add(&mut self, what: impl Into<String>) {
        *self.0.entry(what.into()).or_default() += 1;
    }

    /// Prints the counts, and fails unless `kinds` different things were each reached often enough.
    fn report(&self, subject: &str, kinds: usize) {
        println!("{subject}: {:?}", self.0);
        let reached = self.0.values().filter(|&&count| count >= Self::ENOUGH).count();
        assert!(
            reached >= kinds,
            "{subject}: only {reached} of {kinds} kinds came up {} times",
            Self::ENOUGH
        );
    }
}
