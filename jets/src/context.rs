//! What a jet can reach besides its input: the transaction, and the list of deferred curve checks.

use simval_curve::Check;
use simval_language::{JetId, NodeId};
use simval_platform::{OutOfMemory, TryVec};
use simval_primitives::InputEnv;

/// Why a jet gave no output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The jet fails on this input, which makes the spend invalid.
    Failed,
    /// Memory ran out, and nothing is known.
    OutOfMemory,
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

/// The surroundings of one run.
pub struct Context<'a> {
    pub(crate) env: &'a InputEnv<'a>,
    deferred: Option<&'a mut Deferred>,
    caller: Option<JetCall>,
}

impl<'a> Context<'a> {
    /// Every jet gives its answer at once.
    pub fn new(env: &'a InputEnv<'a>) -> Self {
        Self { env, deferred: None, caller: None }
    }

    /// The four verifying jets succeed for now, and leave their checks in `deferred`.
    pub fn deferring(env: &'a InputEnv<'a>, deferred: &'a mut Deferred) -> Self {
        Self { env, deferred: Some(deferred), caller: None }
    }

    /// Names the node to blame for checks that are deferred from now on.
    #[inline]
    pub fn set_caller(&mut self, caller: JetCall) {
        self.caller = Some(caller);
    }

    pub(crate) fn verify(&mut self, check: Check) -> Result<(), Halt> {
        match &mut self.deferred {
            Some(deferred) => Ok(deferred.push(check, self.caller)?),
            None => check.holds().then_some(()).ok_or(Halt::Failed),
        }
    }
}
