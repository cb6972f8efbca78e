//! The typing rules, as equations between types.

use crate::sketch::describe;
use crate::unify::{Binding, Solver, Var};
use crate::{Arrow, Combinator, Node, Type, Width};

#[derive(Default)]
pub(crate) struct Equations {
    solver: Solver,
    arrows: Vec<(Var, Var)>,
}

impl Equations {
    /// The equations of `nodes`, or the first node whose equations clash.
    pub(crate) fn of(nodes: &[Node]) -> Result<Self, usize> {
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
            Combinator::Jet(jet) => (solver.known(&jet.arrow().source), solver.known(&jet.arrow().target)),
        })
    }

    pub(crate) fn require(&mut self, node: usize, arrow: &Arrow) -> Option<()> {
        let (source, target) = (self.solver.known(&arrow.source), self.solver.known(&arrow.target));
        self.solver.unify(&[(source, self.arrows[node].0), (target, self.arrows[node].1)])
    }

    pub(crate) fn solve(mut self) -> Option<Vec<Arrow>> {
        let solve = |(a, b)| Some(Arrow { source: self.solver.solve(a)?, target: self.solver.solve(b)? });
        self.arrows.into_iter().map(solve).collect()
    }

    pub(crate) fn describe(&mut self, node: usize) -> String {
        let (source, target) = self.arrows[node];
        format!("{} ⊢ {}", describe(&mut self.solver, source), describe(&mut self.solver, target))
    }

    pub(crate) fn parts(&mut self, node: &Node) -> Vec<String> {
        node.children().into_iter().flatten().map(|&child| self.describe(child)).collect()
    }
}
