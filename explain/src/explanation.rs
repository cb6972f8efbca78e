//! The findings for one input.

use simval_consensus::Verdict;

use crate::{Expression, Padding, Share};

/// Why an input got its verdict.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// The verdict.
    pub verdict: Verdict,
    /// The rule that an invalid spend breaks, as a sentence.
    pub rule: Option<&'static str>,
    /// What was found where the verdict fell.
    pub evidence: Vec<Evidence>,
    /// What usually mends it.
    pub advice: Option<String>,
    /// For a budget error, the padding that fits.
    pub padding: Option<Padding>,
    /// The cost by jet and combinator, largest first. It is there for a valid spend, a budget error and a traced run.
    pub cost_shares: Vec<Share>,
    /// The shared expressions in which most of that cost arises, largest first.
    pub expressions: Vec<Expression>,
    /// If it was asked for, up to 1,000 jet calls and branches: the last ones of a run that stops, or else the first.
    pub trace: Vec<String>,
}

impl Explanation {
    pub(crate) fn of(verdict: Verdict) -> Self {
        let (evidence, cost_shares, expressions, trace) = Default::default();
        Self { verdict, rule: None, evidence, advice: None, padding: None, cost_shares, expressions, trace }
    }

    pub(crate) fn add(&mut self, topic: Topic, text: impl Into<String>) {
        self.evidence.push(Evidence { topic, text: text.into() });
    }

    pub(crate) fn advise(&mut self, advice: impl Into<String>) {
        self.advice = Some(advice.into());
    }
}

/// One finding.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Evidence {
    /// What it is about.
    pub topic: Topic,
    /// The finding.
    pub text: String,
}

/// What a piece of evidence is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Topic {
    /// The condition of a Simplicity spend that the input misses.
    Missed,
    /// The output key that the leaf and control block give, in hex.
    Computed,
    /// The key of the spent output, in hex.
    Spent,
    /// A node at fault, with its type.
    Node,
    /// A child of that node.
    Child,
    /// One of two nodes that must be one.
    Twin,
    /// The name of the jet that failed.
    Jet,
    /// What that jet was given.
    Arguments,
    /// The key of a signature that failed, in hex after `0x`.
    Key,
    /// Its message, likewise.
    Message,
    /// The signature, likewise.
    Signature,
    /// The jet call whose result made `verify` or an assertion fail.
    Source,
    /// The first value that this call compared, and where it came from.
    First,
    /// The second.
    Second,
    /// The transaction's lock time.
    LockTime,
    /// The input's sequence number.
    Sequence,
    /// The transaction's version.
    Version,
    /// Which of those three keeps a timelock from being met.
    Lock,
    /// The root of the pruned branch that the run entered.
    Pruned,
    /// The nodes from the root to the failure.
    Path,
    /// A branch that the run never took.
    Unused,
    /// What the program can see of inputs that are not final.
    Unfinished,
    /// A likely cause.
    Hint,
}

impl Topic {
    /// A stable name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Missed => "missed",
            Self::Computed => "computed",
            Self::Spent => "spent",
            Self::Node => "node",
            Self::Child => "child",
            Self::Twin => "twin",
            Self::Jet => "jet",
            Self::Arguments => "arguments",
            Self::Key => "key",
            Self::Message => "message",
            Self::Signature => "signature",
            Self::Source => "source",
            Self::First => "first",
            Self::Second => "second",
            Self::LockTime => "lock time",
            Self::Sequence => "sequence",
            Self::Version => "version",
            Self::Lock => "lock",
            Self::Pruned => "pruned",
            Self::Path => "path",
            Self::Unused => "unused",
            Self::Unfinished => "not final",
            Self::Hint => "hint",
        }
    }
}
