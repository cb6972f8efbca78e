//! The denotational semantics. The paper's monad is `Trans → A⊥`: here an environment and a `Result`.

use simval_primitives::InputEnv;

use crate::Combinator::{
    AssertL, AssertR, Case, Comp, Disconnect, Drop, Fail, Iden, InjL, InjR, Jet, Pair, Take, Unit, Witness,
    Word,
};
use crate::{Environment, Form, Graph, Value, descend, environment, jets};

/// An evaluation gave no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("node {node}: {cause}")]
#[non_exhaustive]
pub struct Failure {
    /// The node at which it stopped.
    pub node: usize,
    /// Why.
    pub cause: Cause,
}

/// Why an evaluation gave no value. The first three are the paper's ⊥; with the others there is no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what it is")]
pub enum Cause {
    #[error("the run reaches it, and so fails")]
    Fail,
    #[error("the run takes its hidden branch")]
    Assertion,
    #[error("the jet fails on its input")]
    Jet,
    #[error("the run needs its value, and none was given")]
    MissingWitness,
    /// A transaction of another chain than the jet's counts as none.
    #[error("the jet reads the transaction, and none was given")]
    NoTransaction,
    #[error("its input has the wrong type")]
    IllTyped,
    #[error("out of memory")]
    OutOfMemory,
    #[doc(hidden)]
    #[error("the run was stopped")]
    Stopped,
}

impl Graph {
    /// ⟦t⟧(`input`)(`env`). Only the jets that read the transaction need an environment.
    ///
    /// # Errors
    ///
    /// The first failure, taking the first child of each node before the second.
    pub fn evaluate(&self, input: &Value, env: Option<Environment>) -> Result<Value, Failure> {
        self.evaluate_watched(input, env, |_, _| Ok(()))
    }

    /// The same, showing `watch` each node with its input. An error from it ends the run.
    #[doc(hidden)]
    pub fn evaluate_watched(
        &self,
        input: &Value,
        env: Option<Environment>,
        watch: impl FnMut(usize, &Value) -> Result<(), Cause>,
    ) -> Result<Value, Failure> {
        environment::enter(env, |env| Semantics { graph: self, env, watch }.denote(self.root(), input))
            .unwrap_or(Err(Failure { node: self.root(), cause: Cause::OutOfMemory }))
    }
}

struct Semantics<'a, W> {
    graph: &'a Graph,
    env: Option<&'a InputEnv<'a>>,
    watch: W,
}

impl<W: FnMut(usize, &Value) -> Result<(), Cause>> Semantics<'_, W> {
    /// ⟦`node`⟧(`a`).
    fn denote(&mut self, node: usize, a: &Value) -> Result<Value, Failure> {
        descend(|| self.equations(node, a))
    }

    #[inline]
    fn equations(&mut self, node: usize, a: &Value) -> Result<Value, Failure> {
        let graph = self.graph;
        let bottom = |cause| Failure { node, cause };
        (self.watch)(node, a).map_err(bottom)?;
        match graph.nodes()[node] {
            Iden => Ok(a.clone()),
            Comp(s, t) => self.denote(s, a).and_then(|b| self.denote(t, &b)),
            Unit => Ok(Value::UNIT),
            InjL(t) => self.denote(t, a).map(Value::left),
            InjR(t) => self.denote(t, a).map(Value::right),
            Pair(s, t) => Ok(Value::pair(self.denote(s, a)?, self.denote(t, a)?)),
            Take(t) => self.denote(t, halves(node, a)?.0),
            Drop(t) => self.denote(t, halves(node, a)?.1),
            ref choice @ (Case(..) | AssertL(..) | AssertR(..)) => {
                let (sum, c) = halves(node, a)?;
                match (choice, sum.form()) {
                    (&(Case(s, _) | AssertL(s, _)), Form::Left(a)) => {
                        self.denote(s, &(a.clone(), c.clone()).into())
                    }
                    (&(Case(_, t) | AssertR(_, t)), Form::Right(b)) => {
                        self.denote(t, &(b.clone(), c.clone()).into())
                    }
                    (_, Form::Left(_) | Form::Right(_)) => Err(bottom(Cause::Assertion)),
                    _ => Err(bottom(Cause::IllTyped)),
                }
            }
            Fail(_) => Err(bottom(Cause::Fail)),
            Witness(ref b) => b.clone().ok_or(bottom(Cause::MissingWitness)),
            Disconnect(s, t) => {
                let both = self.denote(s, &(graph.cmrs()[t].to_bytes(), a.clone()).into())?;
                let (b, c) = halves(node, &both)?;
                Ok(Value::pair(b.clone(), self.denote(t, c)?))
            }
            Word(ref word) => Ok(word.value().clone()),
            Jet(jet) => jets::call(jet, a, self.env).map_err(bottom),
        }
    }
}

#[inline]
fn halves(node: usize, value: &Value) -> Result<(&Value, &Value), Failure> {
    if let Form::Pair(a, b) = value.form() {
        Ok((a, b))
    } else {
        Err(Failure { node, cause: Cause::IllTyped })
    }
}
