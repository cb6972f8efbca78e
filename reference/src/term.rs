//! The typing rules, and expressions that obey them.

use std::collections::HashMap;
use std::ops::Deref;

use crate::unify::{Binding, Solver, Var};
use crate::{Arrow, Combinator, Graph, Node, Type, Value, Width, jet_arrow};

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
                *value = value.shrink(target).map_err(|_| TypeError { node, fault })?;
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
    pub fn first_twins(&self) -> Vec<usize> {
        let (mut firsts, mut twins) = (HashMap::new(), Vec::<usize>::new());
        for (index, node) in self.nodes().iter().enumerate() {
            let children = node.children().map(|child| child.map(|&child| twins[child]));
            let arrow = &self.arrows[index];
            let witness = match node {
                Combinator::Witness(value) => {
                    value.as_ref().and_then(|v: &Value| v.to_bits_as(&arrow.target).ok())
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

#[derive(Default)]
struct Equations {
    solver: Solver,
    arrows: Vec<(Var, Var)>,
}

impl Equations {
    /// The equations of `nodes`, or the first node whose equations clash.
    fn of(nodes: &[Node]) -> Result<Self, usize> {
        let mut equations = Self::default();
        for (index, node) in nodes.iter().enumerate() {
            let arrow = equations.rule(node).ok_or(index)?;
            equations.arrows.push(arrow);
        }
        Ok(equations)
    }

    /// The typing rule of each combinator: equations for its children, and then its own source and target.
    fn rule(&mut self, node: &Node) -> Option<(Var, Var)> {
        use Binding::{Free, Product, Sum, Unit};
        let Self { solver, arrows } = self;
        Some(match *node {
            Combinator::Iden => {
                let a = solver.add(Free);
                (a, a)
            }
            Combinator::Comp(s, t) => {
                solver.unify(&[(arrows[s].1, arrows[t].0)])?;
                (arrows[s].0, arrows[t].1)
            }
            Combinator::Unit => (solver.add(Free), solver.add(Unit)),
            Combinator::InjL(t) | Combinator::InjR(t) => {
                let ((a, b), other) = (arrows[t], solver.add(Free));
                (
                    a,
                    solver.add(if matches!(node, Combinator::InjL(_)) {
                        Sum(b, other)
                    } else {
                        Sum(other, b)
                    }),
                )
            }
            Combinator::Case(..) | Combinator::AssertL(..) | Combinator::AssertR(..) => {
                let [a, b, c, d] = [Free; 4].map(|free| solver.add(free));
                for (branch, payload) in node.children().into_iter().zip([a, b]) {
                    if let Some(&branch) = branch {
                        let source = solver.add(Product(payload, c));
                        solver.unify(&[(source, arrows[branch].0), (d, arrows[branch].1)])?;
                    }
                }
                let sum = solver.add(Sum(a, b));
                (solver.add(Product(sum, c)), d)
            }
            Combinator::Pair(s, t) => {
                solver.unify(&[(arrows[s].0, arrows[t].0)])?;
                (arrows[s].0, solver.add(Product(arrows[s].1, arrows[t].1)))
            }
            Combinator::Take(t) | Combinator::Drop(t) => {
                let ((a, c), other) = (arrows[t], solver.add(Free));
                (
                    solver.add(if matches!(node, Combinator::Take(_)) {
                        Product(a, other)
                    } else {
                        Product(other, a)
                    }),
                    c,
                )
            }
            Combinator::Fail(_) | Combinator::Witness(_) => (solver.add(Free), solver.add(Free)),
            Combinator::Disconnect(s, t) => {
                let (hash, a, b) =
                    (solver.known(&Type::word(Width::W256)), solver.add(Free), solver.add(Free));
                let (c, d) = arrows[t];
                let (source, target) = (solver.add(Product(hash, a)), solver.add(Product(b, c)));
                solver.unify(&[(source, arrows[s].0), (target, arrows[s].1)])?;
                (a, solver.add(Product(b, d)))
            }
            Combinator::Word(ref word) => (solver.add(Unit), solver.known(&Type::word(word.width()))),
            Combinator::Jet(jet) => {
                (solver.known(&jet_arrow(jet).source), solver.known(&jet_arrow(jet).target))
            }
        })
    }

    fn require(&mut self, node: usize, arrow: &Arrow) -> Option<()> {
        let (source, target) = (self.solver.known(&arrow.source), self.solver.known(&arrow.target));
        self.solver.unify(&[(source, self.arrows[node].0), (target, self.arrows[node].1)])
    }

    fn solve(mut self) -> Option<Vec<Arrow>> {
        let solve = |(a, b)| Some(Arrow { source: self.solver.solve(a)?, target: self.solver.solve(b)? });
        self.arrows.into_iter().map(solve).collect()
    }

    fn describe(&mut self, node: usize) -> String {
        let (source, target) = self.arrows[node];
        format!("{} ⊢ {}", self.solver.describe(source), self.solver.describe(target))
    }

    fn parts(&mut self, node: &Node) -> Vec<String> {
        node.children().into_iter().flatten().map(|&child| self.describe(child)).collect()
    }
}
