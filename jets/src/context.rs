//! What a jet can reach besides its input: the transaction, and the list of deferred curve checks.

use simval_curve::Check;
use simval_language::{JetId, NodeId};
use simval_platform::{OutOfMemory, TryVec};
use simval_primitives::{Common, InputEnv, TransactionEnv};

use crate::Jets;

/// Why a jet gave no output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The jet fails on this input, which makes the spend invalid.
    Failed,
    /// Memory ran out, and nothing is known.
    OutOfMemory,
}

impl Halt {
    /// A context takes its jets from its environment, so they never meet another chain's. It would be no verdict.
    #[cfg(feature = "liquid")]
    pub(crate) const OTHER_CHAIN: Self = Self::OutOfMemory;

    #[inline]
    pub(crate) fn unless(holds: bool) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self::Failed) }
    }
}

impl From<OutOfMemory> for Halt {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

/// A jet node of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct JetCall {
    /// The node.
    pub node: NodeId,
    /// Its jet.
    pub jet: JetId,
}

/// Curve checks that were assumed to hold, in the order of evaluation. Whoever collects them must settle them.
#[derive(Default)]
pub struct Deferred {
    checks: Vec<Check>,
    callers: Vec<Option<JetCall>>,
}

impl Deferred {
    /// Records a check, with the jet that asked for it if one did.
    pub fn push(&mut self, check: Check, caller: Option<JetCall>) -> Result<(), OutOfMemory> {
        self.callers.try_reserve(1)?;
        self.checks.try_push(check)?;
        self.callers.push(caller);
        Ok(())
    }

    /// The checks.
    pub fn checks(&self) -> &[Check] {
        &self.checks
    }

    /// The jet that asked for the check at `index`.
    pub fn caller(&self, index: usize) -> Option<JetCall> {
        self.callers[index]
    }
}

/// How the checks of the four verifying jets are decided.
pub enum Checks<'a> {
    /// Each as it comes up, by this function.
    AtOnce(fn(&Check) -> bool),
    /// They hold for now, and are left here.
    Deferred(&'a mut Deferred),
}

impl Checks<'_> {
    /// Whether `check` holds, or counts as holding for now.
    pub fn admit(&mut self, check: Check, caller: Option<JetCall>) -> Result<bool, OutOfMemory> {
        match self {
            Self::AtOnce(holds) => Ok(holds(&check)),
            Self::Deferred(deferred) => deferred.push(check, caller).map(|()| true),
        }
    }
}

/// The surroundings of one run.
pub struct Context<'a> {
    pub(crate) env: &'a InputEnv<'a>,
    jets: &'static Jets,
    checks: Checks<'a>,
    caller: Option<JetCall>,
    pub(crate) written_bits: usize,
}

impl<'a> Context<'a> {
    /// Every jet gives its answer at once.
    pub fn new(env: &'a InputEnv<'a>) -> Result<Self, OutOfMemory> {
        Self::with_checks(env, Checks::AtOnce(Check::holds))
    }

    /// The verifying jets hand their checks to `checks`.
    pub fn with_checks(env: &'a InputEnv<'a>, checks: Checks<'a>) -> Result<Self, OutOfMemory> {
        let jets = match env.shared() {
            TransactionEnv::Bitcoin(_) => crate::bitcoin::try_jets(),
            #[cfg(feature = "liquid")]
            TransactionEnv::Liquid(_) => crate::liquid::try_jets(),
        }?;
        Ok(Self { env, jets, checks, caller: None, written_bits: 0 })
    }

    /// The jets of the environment's chain.
    #[inline]
    pub fn jets(&self) -> &'static Jets {
        self.jets
    }

    /// Runs one of those jets.
    #[inline]
    pub fn call(&mut self, jet: JetId, input: &[u64], output: &mut [u64]) -> Result<(), Halt> {
        self.jets.native(jet)(input, output, self)
    }

    /// How much of its output the last jet wrote, if it succeeded. The rest is padding, such as that of a `None`.
    #[inline]
    pub fn written_bits(&self) -> usize {
        self.written_bits
    }

    /// Names the node to blame for checks that are deferred from now on.
    #[inline]
    pub fn set_caller(&mut self, caller: JetCall) {
        self.caller = Some(caller);
    }

    pub(crate) fn verify(&mut self, check: Check) -> Result<(), Halt> {
        Halt::unless(self.checks.admit(check, self.caller)?)
    }

    #[inline(always)]
    pub(crate) fn part<P: Part<'a>>(&self) -> Result<&'a P, Halt> {
        P::of(self)
    }

    /// A real spend's index is always in range; a caller of the C interface may give any.
    #[inline(always)]
    pub(crate) fn current<P: Part<'a>, T>(
        &self,
        indexed: impl Fn(&'a P, u32) -> Option<T>,
    ) -> Result<T, Halt> {
        indexed(self.part()?, self.env.index()).ok_or(Halt::Failed)
    }
}

/// A part of the environment, which a jet names by the type of its argument.
pub(crate) trait Part<'a>: 'a {
    fn of(context: &Context<'a>) -> Result<&'a Self, Halt>;
}

impl<'a> Part<'a> for InputEnv<'a> {
    #[inline(always)]
    fn of(context: &Context<'a>) -> Result<&'a Self, Halt> {
        Ok(context.env)
    }
}

impl<'a> Part<'a> for Common<'a> {
    #[inline(always)]
    fn of(context: &Context<'a>) -> Result<&'a Self, Halt> {
        Ok(context.env.shared().common())
    }
}
