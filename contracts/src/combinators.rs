//! Every combinator, and a few idioms made of them.
//!
//! Each remembers the line that called it. Types are checked when an expression becomes a
//! [`Program`](crate::Program) or a term, and an error names that line.

use simval_language::Cmr;
use simval_reference::{Combinator, Form, Jet, Value, Word, descend};

use crate::layout::Layout;
use crate::{Error, Expr};

/// `A ⊢ A`: the input.
#[track_caller]
pub fn iden() -> Expr {
    Expr::new(Combinator::Iden)
}

/// `A ⊢ C`: `s : A ⊢ B`, and then `t : B ⊢ C`. Also written `s >> t`.
#[track_caller]
pub fn comp(s: Expr, t: Expr) -> Expr {
    s >> t
}

/// `A ⊢ 1`.
#[track_caller]
pub fn unit() -> Expr {
    Expr::new(Combinator::Unit)
}

/// `A ⊢ B + C`: the result of `t : A ⊢ B`, tagged as left.
#[track_caller]
pub fn injl(t: Expr) -> Expr {
    Expr::new(Combinator::InjL(t))
}

/// `A ⊢ B + C`: the result of `t : A ⊢ C`, tagged as right.
#[track_caller]
pub fn injr(t: Expr) -> Expr {
    Expr::new(Combinator::InjR(t))
}

/// `(A + B) × C ⊢ D`: `s : A × C ⊢ D` or `t : B × C ⊢ D`, by the tag.
#[track_caller]
pub fn case(s: Expr, t: Expr) -> Expr {
    Expr::new(Combinator::Case(s, t))
}

/// `A ⊢ B × C`: the results of `s : A ⊢ B` and `t : A ⊢ C`.
#[track_caller]
pub fn pair(s: Expr, t: Expr) -> Expr {
    Expr::new(Combinator::Pair(s, t))
}

/// `A × B ⊢ C`: `t : A ⊢ C` on the first half.
#[track_caller]
pub fn take(t: Expr) -> Expr {
    Expr::new(Combinator::Take(t))
}

/// `A × B ⊢ C`: `t : B ⊢ C` on the second half. The underscore keeps it from hiding Rust's own `drop`.
#[track_caller]
pub fn drop_(t: Expr) -> Expr {
    Expr::new(Combinator::Drop(t))
}

/// A [`case`] that fails on the right, and commits as if a branch with the root `hidden` were there.
#[track_caller]
pub fn assertl(s: Expr, hidden: Cmr) -> Expr {
    Expr::new(Combinator::AssertL(s, hidden))
}

/// A [`case`] that fails on the left, and commits as if a branch with the root `hidden` were there.
#[track_caller]
pub fn assertr(hidden: Cmr, t: Expr) -> Expr {
    Expr::new(Combinator::AssertR(hidden, t))
}

/// `A ⊢ B`: fails. A spend that does not reach it has it pruned away.
#[track_caller]
pub fn fail() -> Expr {
    fail_with([0; 64])
}

/// A [`fail`] with `entropy` in its root.
#[track_caller]
pub fn fail_with(entropy: [u8; 64]) -> Expr {
    let (halves, _) = entropy.as_chunks();
    Expr::new(Combinator::Fail([halves[0], halves[1]].map(Cmr::from_bytes)))
}

/// `A ⊢ B`: the value that the spender gives for `name`. Names are not committed to, and never leave the builder.
#[track_caller]
pub fn witness(name: &str) -> Expr {
    Expr::new(Combinator::Witness(name.into()))
}

/// `t` with `prefix` before the name of each witness, to keep apart parts that use the same names. Its root is the same.
pub fn prefix_witnesses(prefix: &str, t: Expr) -> Expr {
    let layout = Layout::of(&t);
    layout.rebuild(|node| {
        let origin = layout.origins[node];
        let name = format!("{prefix}{}", origin.witness_name()?);
        Some(origin.replaced_by(Combinator::Witness(name.into())))
    })
}

/// `A ⊢ B × D`: gives `s : 2^256 × A ⊢ B × C` the root of `t : C ⊢ D`, and `t` the second half of the result.
///
/// The commitment leaves `t` open: make the address with any `t`, and build the program again with the one to spend by.
#[track_caller]
pub fn disconnect(s: Expr, t: Expr) -> Expr {
    Expr::new(Combinator::Disconnect(s, t))
}

/// `1 ⊢ 2^n`: a constant, as one node.
#[track_caller]
pub fn word(word: impl Into<Word>) -> Expr {
    Expr::new(Combinator::Word(word.into()))
}

/// Bitcoin's jet of this name.
///
/// # Errors
///
/// If there is none.
#[track_caller]
pub fn jet(name: &str) -> Result<Expr, Error> {
    let jet = Jet::named(name).ok_or_else(|| Error::UnknownJet { name: name.into() })?;
    Ok(Expr::new(Combinator::Jet(jet)))
}

/// `A ⊢ 2^n`: a [`word`], whatever the input.
#[track_caller]
pub fn constant(value: impl Into<Word>) -> Expr {
    unit() >> word(value)
}

/// `A ⊢ B`: any constant, from `unit`, `injl`, `injr` and `pair` alone.
pub fn scribe(value: impl Into<Value>) -> Expr {
    fn write(value: &Value) -> Expr {
        descend(|| match value.form() {
            Form::Unit => unit(),
            Form::Left(a) => injl(write(a)),
            Form::Right(b) => injr(write(b)),
            Form::Pair(a, b) => pair(write(a), write(b)),
        })
    }
    write(&value.into())
}

/// `A ⊢ B`: `then : A ⊢ B` where `condition : A ⊢ 2` gives 1, and `otherwise : A ⊢ B` where it gives 0.
#[track_caller]
pub fn if_else(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
    pair(condition, iden()) >> case(drop_(otherwise), drop_(then))
}

/// `A ⊢ 1`: fails unless `condition : A ⊢ 2` gives 1.
#[track_caller]
pub fn require(condition: Expr) -> Expr {
    pair(condition, unit()) >> case(fail(), unit())
}

/// `A ⊢ B`: the payload of `option : A ⊢ 1 + B`, which fails if there is none.
#[track_caller]
pub fn unwrap(option: Expr) -> Expr {
    pair(option, unit()) >> case(fail(), take(iden()))
}

/// The paper's degenerate assertion. It does what `t` does, but its root cannot be guessed without `entropy`.
#[track_caller]
pub fn mix_entropy(t: Expr, entropy: [u8; 32]) -> Expr {
    pair(injl(iden()), unit()) >> assertl(take(t), Cmr::from_bytes(entropy))
}
