//! One piece of work, done in two ways.

use std::hint::black_box;
use std::rc::Rc;
use std::time::{Duration, Instant};

use simval_consensus::{Options, Spending, verify_batch};
use simval_oracle::Answer;
use simval_testkit::{Case, Serialised, liquid};

/// A transaction, in the forms that the two libraries start from.
pub(crate) trait Sample: 'static {
    fn spending(&self) -> Spending<'_>;

    fn oracles_answers(&self) -> Vec<Answer>;
}

impl Sample for Case {
    fn spending(&self) -> Spending<'_> {
        self.spending()
    }

    fn oracles_answers(&self) -> Vec<Answer> {
        simval_oracle::verify(&self.transaction, &self.spent, false)
    }
}

/// simval starts from the bytes, and libsimplicity from the parsed transaction.
pub(crate) struct OnLiquid(Serialised, liquid::Case);

impl From<liquid::Case> for OnLiquid {
    fn from(case: liquid::Case) -> Self {
        Self(case.serialised(), case)
    }
}

impl Sample for OnLiquid {
    fn spending(&self) -> Spending<'_> {
        self.0.spending()
    }

    fn oracles_answers(&self) -> Vec<Answer> {
        self.1.judge().verify(false)
    }
}

/// The work, as simval does it and as its rival does. The rival is libsimplicity, unless the group names another.
#[allow(missing_docs)]
pub struct Contest {
    pub name: String,
    pub ours: Box<dyn Fn()>,
    pub theirs: Box<dyn Fn()>,
}

impl Contest {
    /// Validating `cases`, of which exactly `invalid` inputs must be found so by both.
    pub(crate) fn validating(name: &str, cases: Vec<impl Sample>, invalid: usize, options: Options) -> Self {
        Self::in_calls_of(cases.len(), name, cases, invalid, options)
    }

    /// The same, where each call to simval gets `len` of the cases.
    pub(crate) fn in_calls_of(
        len: usize,
        name: &str,
        cases: Vec<impl Sample>,
        invalid: usize,
        options: Options,
    ) -> Self {
        let (cases, label) = (Rc::new(cases), name.to_owned());
        let (same_cases, same_label) = (cases.clone(), label.clone());
        let ours = move || {
            let found = cases.chunks(len).map(|cases| count_invalid(cases, &options));
            assert_eq!(found.sum::<usize>(), invalid, "{label}");
        };
        let theirs = move || {
            let answers = same_cases.iter().flat_map(Sample::oracles_answers);
            assert_eq!(answers.filter(|answer| answer.name != "OK").count(), invalid, "{same_label}");
        };
        Self { name: name.to_owned(), ours: Box::new(ours), theirs: Box::new(theirs) }
    }

    /// The best time of each side, over alternating turns: at most nine, and fewer for long work.
    pub fn race(&self) -> [Duration; 2] {
        let (start, mut best) = (Instant::now(), [Duration::MAX; 2]);
        for _ in (0..9).take_while(|_| start.elapsed() < Duration::from_secs(2)) {
            for (work, best) in [&self.ours, &self.theirs].into_iter().zip(&mut best) {
                let turn = Instant::now();
                black_box(work)();
                *best = turn.elapsed().min(*best);
            }
        }
        best
    }
}

/// How many inputs simval does not find valid, in one call.
pub(crate) fn count_invalid(cases: &[impl Sample], options: &Options) -> usize {
    let verdicts = verify_batch(&Vec::from_iter(cases.iter().map(Sample::spending)), options);
    verdicts.iter().flatten().filter(|verdict| verdict.name() != "OK").count()
}
