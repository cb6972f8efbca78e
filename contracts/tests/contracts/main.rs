//! The builder, the paper's programs and the paper's theorems, with libsimplicity as the judge of every spend.

mod arithmetic;
mod builder;
mod compiled;
mod contracts;
mod curve;
#[cfg(feature = "liquid")]
mod liquid;
mod pruning;
mod random;
mod sighash;
#[path = "../../examples/vectors/spends.rs"]
mod spends;
mod theorems;
mod transparent;
mod trees;

use simval_contracts::combinators::jet;
use simval_contracts::reference::Term;
use simval_contracts::{Expr, Finished, Value, Witnesses};
use simval_testkit::{Case, assert_agreement};

use crate::spends::Spend;

fn term(expr: &Expr) -> Term {
    expr.to_term(&Witnesses::new()).unwrap()
}

fn eval(term: &Term, input: impl Into<Value>) -> Value {
    term.evaluate(&input.into(), None).unwrap()
}

fn known(name: &str) -> Expr {
    jet(name).unwrap()
}

impl Spend {
    fn case(&self) -> Case {
        Case { transaction: self.transaction.clone(), spent: self.spent.clone() }
    }

    /// What both simval and libsimplicity say of the first input.
    fn verdict(&self) -> &'static str {
        assert_agreement(&self.case())[0]
    }
}

/// Finishes a spend of `expr`, which must be valid.
fn spend(expr: Expr, witnesses: &Witnesses) -> Finished {
    let mut spend = Spend::new(expr).unwrap();
    let finished = spend.finish(witnesses).unwrap();
    assert_eq!((spend.verdict(), finished.pruned.cmr()), ("OK", spend.program.cmr()));
    finished
}
