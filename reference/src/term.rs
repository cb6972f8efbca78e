//! Well-typed expressions.

use std::collections::HashMap;
use std::ops::Deref;

use crate::rules::Equations;
use crate::{Arrow, Combinator, Graph, Type};

/// A well-typed expression. Each node has one type, common to all its uses.
#[derive(Clone, Debug)]
pub struct Term {
    graph: Graph,
    arrows: Vec<Arrow>,
}

/// An expression has no type.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("node {node}: {fault}")]
#[non_exhaustive]
pub struct TypeError {
    /// The first node that cannot be typed together with those before it.
    pub node: usize,
    /// What is wrong with it.
    pub fault: TypeFault,
}

/// Why a node has no type. Types are shown as far as they are known, with `_` for the rest.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum TypeFault {
    #[error("its parts do not fit: their types are {}", parts.join(" and "))]
    Clash { parts: Vec<String> },
    #[error("it needs an infinite type: those of its parts are {}", parts.join(" and "))]
    Infinite { parts: Vec<String> },
    #[error("its type is {found}, not {expected}")]
    Unexpected { found: String, expected: Arrow },
    #[error("its value is not of type {expected}")]
    WitnessValue { expected: Type },
}

impl Term {
    /// Infers the smallest types, in which every free variable is 1, and shrinks witness values to them.
    ///
    /// # Errors
    ///
    /// If there are none, if the root cannot have the type `expected`, or if a witness value lacks a part of its type.
    pub fn infer(mut graph: Graph, expected: Option<&Arrow>) -> Result<Self, TypeError> {
        let nodes = graph.nodes();
        let parts =
            |node: usize| Equations::of(&nodes[..node]).map_or(Vec::new(), |mut e| e.parts(&nodes[node]));
        let mut equations = Equations::of(nodes)
            .map_err(|node| TypeError { node, fault: TypeFault::Clash { parts: parts(node) } })?;
        let unmet = expected.filter(|expected| equations.require(graph.root(), expected).is_none());
        let Some(arrows) = equations.solve().filter(|_| unmet.is_none()) else {
            // A cycle shows in the types of many nodes. The one to blame is the one that closed it.
            let is_finite = |&last: &usize| Equations::of(&nodes[..=last]).is_ok_and(|e| e.solve().is_some());
            return Err(match unmet.filter(|_| is_finite(&graph.root())) {
                Some(expected) => {
                    let found = Equations::of(nodes).map_or(String::new(), |mut e| e.describe(graph.root()));
                    TypeError {
                        node: graph.root(),
                        fault: TypeFault::Unexpected { found, expected: expected.clone() },
                    }
                }
                None => {
                    let node = Vec::from_iter(0..graph.root()).partition_point(is_finite);
                    TypeError { node, fault: TypeFault::Infinite { parts: parts(node) } }
                }
            });
        };
        for (node, (combinator, Arrow { target, .. })) in graph.nodes.iter_mut().zip(&arrows).enumerate() {
            if let Combinator::Witness(Some(value)) = combinator {
                let fault = TypeFault::WitnessValue { expected: target.clone() };
                *value = value.shrink(target).ok_or(TypeError { node, fault })?;
            }
        }
        Ok(Self { graph, arrows })
    }

    /// The type of the whole expression.
    pub fn arrow(&self) -> &Arrow {
        &self.arrows[self.root()]
    }

    /// The type of each node.
    pub fn arrows(&self) -> &[Arrow] {
        &self.arrows
    }

    /// For each node, the first node that is the same sub-expression, with the same types and witnesses throughout.
    #[doc(hidden)]
    pub fn first_twins(&self) -> Vec<usize> {
        let (mut firsts, mut twins) = (HashMap::new(), Vec::<usize>::new());
        for (index, node) in self.nodes().iter().enumerate() {
            let children = node.children().map(|child| child.map(|&child| twins[child]));
            let arrow = &self.arrows[index];
            let witness = match node {
                Combinator::Witness(value) => {
                    value.as_ref().and_then(|value| value.to_bits_as(&arrow.target))
                }
                _ => None,
            };
            twins.push(*firsts.entry((self.cmrs()[index], children, arrow, witness)).or_insert(index));
        }
        twins
    }

    /// The number of different typed sub-expressions.
    pub fn dag_size(&self) -> usize {
        self.first_twins().into_iter().enumerate().filter(|(node, twin)| node == twin).count()
    }
}

impl Deref for Term {
    type Target = Graph;

    fn deref(&self) -> &Graph {
        &self.graph
    }
}
