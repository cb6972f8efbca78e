//! Settling many checks together. `docs/batch-verification.md` has the argument.

mod claims;
mod search;

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use simval_platform::{OutOfMemory, Salted, TryVec};

use self::claims::Claims;
use self::search::Search;
use crate::check::{Check, Form};
use crate::commitment::{self, Commitment};

/// The most checks that a caller should settle together. More would gain little, leave the caches, and raise the chance
/// of a false pass in proportion.
pub const BATCH_SIZE: usize = 4096;

/// The position of the first failing check of each group that has one, in increasing order.
///
/// A group is a run of adjacent checks; `same_group` tells whether two positions belong to one.
pub fn settle(
    checks: &[Check],
    same_group: impl Fn(usize, usize) -> bool,
) -> Result<Vec<usize>, OutOfMemory> {
    let Distinct { questions, commitments, claims } = Distinct::of(checks)?;
    let commitment_holds = commitment::decide_all(&commitments)?;
    let (mut search, mut failures) = (Search::new(claims)?, Vec::new());
    for (position, question) in questions.into_iter().enumerate() {
        if failures.last().is_some_and(|&failed| same_group(failed, position)) {
            continue;
        }
        let holds = match question {
            Some(Question::Commitment(index)) => commitment_holds[index],
            Some(Question::Claim(index)) => search.holds(index)?,
            None => false,
        };
        if !holds {
            failures.try_push(position)?;
        }
    }
    Ok(failures)
}

#[derive(Clone, Copy)]
enum Question {
    Commitment(usize),
    Claim(usize),
}

/// What a batch asks, with each check that is repeated asked once.
struct Distinct {
    /// One for each check, unless it is already known to fail.
    questions: Vec<Option<Question>>,
    commitments: Vec<Commitment>,
    claims: Claims,
}

impl Distinct {
    fn of(checks: &[Check]) -> Result<Self, OutOfMemory> {
        let commitments = checks.iter().filter(|check| matches!(check, Check::Commitment { .. })).count();
        let claims = Claims::with_capacity(checks.len() - commitments)?;
        let mut this = Self { questions: Vec::new(), commitments: Vec::new(), claims };
        this.questions.try_reset(checks.len())?;
        this.commitments.try_reset(commitments)?;
        // The hashers are salted, and only ever decide how long a lookup takes.
        let mut seen: HashMap<&Check, Option<Question>, Salted> = HashMap::default();
        seen.try_reserve(checks.len())?;
        for check in checks {
            let question = match seen.entry(check) {
                Entry::Occupied(earlier) => *earlier.get(),
                Entry::Vacant(place) => *place.insert(check.form().map(|form| this.ask(form)).transpose()?),
            };
            this.questions.push(question);
        }
        Ok(this)
    }

    fn ask(&mut self, form: Form) -> Result<Question, OutOfMemory> {
        match form {
            Form::Commitment(commitment) => {
                self.commitments.try_push(commitment)?;
                Ok(Question::Commitment(self.commitments.len() - 1))
            }
            Form::Equation(equation) => self.claims.push(equation).map(Question::Claim),
        }
    }
}
