//! Type inference: the typing rule of each combinator, as equations for the unifier.

use std::hint::select_unpredictable;

use simval_platform::TryVec;
use simval_platform::work::{self, Work};

use crate::dag::Dag;
use crate::sketch::sketch;
use crate::unify::{Binding, Clash, Cycle, Unifier, Var};
use crate::{Arrow, Failure, JetTable, Node, NodeId, ProgramError, TypeId, Types};

const UNIT: Var = Var::known(TypeId::UNIT);
const HASH: Var = Var::known(TypeId::word(8));

/// The types of a program's nodes.
#[derive(Default)]
pub(crate) struct Typing {
    /// Until `infer` has succeeded, these hold the numbers of variables: a second array would add to the peak
    /// memory of the largest programs.
    arrows: Vec<Arrow>,
    pub(crate) types: Types,
    unifier: Unifier,
}

impl Typing {
    /// A hidden node has no type, and is given 1 → 1.
    #[inline]
    pub(crate) fn arrow(&self, node: NodeId) -> Arrow {
        self.arrows[node.index()]
    }

    /// # Consensus
    ///
    /// Every node has one source and one target type. A clash anywhere outranks an infinite type anywhere. The
    /// root gets no equation of its own, and free variables become 1.
    pub(crate) fn infer(&mut self, dag: &Dag, jets: &JetTable) -> Result<(), Failure<ProgramError>> {
        work::count(Work::TypedNode, dag.nodes.len());
        self.solve(dag, dag.nodes.len(), jets)?;
        let prelude = jets.types();
        for (index, arrow) in self.arrows.iter_mut().enumerate() {
            for side in [&mut arrow.source, &mut arrow.target] {
                let resolved = self.unifier.resolve(Var(side.0), &mut self.types, prelude);
                *side = resolved.map_err(|failure| {
                    failure.map(|Cycle| ProgramError::InfiniteType { node: NodeId(index as u32) })
                })?;
            }
        }
        self.unifier.release();
        Ok(())
    }

    /// Solves the equations of the first `count` nodes.
    fn solve(&mut self, dag: &Dag, count: usize, jets: &JetTable) -> Result<(), Failure<ProgramError>> {
        let prelude = jets.types();
        self.unifier.restart(prelude, dag.nodes.len())?;
        self.types.restart(prelude, dag.nodes.len())?;
        self.arrows.try_reset(dag.nodes.len())?;
        for (id, node) in dag.iter().take(count) {
            let (source, target) = self
                .equate(node, jets)
                .map_err(|failure| failure.map(|Clash| ProgramError::TypeClash { node: id }))?;
            self.arrows.push(Arrow { source: TypeId(source.0), target: TypeId(target.0) });
        }
        Ok(())
    }

    /// The types of the children of `node`, as far as the nodes before it fix them.
    pub(crate) fn sketch_children(
        &mut self,
        dag: &Dag,
        node: NodeId,
        jets: &JetTable,
    ) -> Result<Vec<(NodeId, [String; 2])>, Failure<ProgramError>> {
        self.solve(dag, node.index(), jets)?;
        let children = dag.nodes[node.index()]
            .children()
            .into_iter()
            .flatten()
            .filter(|child| !matches!(dag.nodes[child.index()], Node::Hidden(_)));
        let sketch_child = |child: NodeId| {
            let Arrow { source, target } = self.arrows[child.index()];
            let mut outline = |var| self.unifier.outline(var, jets.types());
            (child, [source, target].map(|side| sketch(Var(side.0), &mut outline)))
        };
        Ok(children.map(sketch_child).collect())
    }

    /// Solves the equations that `node` puts on its children, and returns its own source and target.
    #[inline(always)]
    fn equate(&mut self, node: Node, jets: &JetTable) -> Result<(Var, Var), Failure<Clash>> {
        let prelude = jets.types();
        let (arrows, vars) = (&self.arrows[..], &mut self.unifier);
        let source = |child: NodeId| Var(arrows[child.index()].source.0);
        let target = |child: NodeId| Var(arrows[child.index()].target.0);
        Ok(match node {
            Node::Iden => {
                let a = vars.add(Binding::Free)?;
                (a, a)
            }
            Node::Unit => (vars.add(Binding::Free)?, UNIT),
            Node::InjL(s) | Node::InjR(s) => {
                let (a, b) = beside(target(s), vars.add(Binding::Free)?, matches!(node, Node::InjL(_)));
                (source(s), vars.add(Binding::Sum(a, b))?)
            }
            Node::Take(s) | Node::Drop(s) => {
                let (a, b) = beside(source(s), vars.add(Binding::Free)?, matches!(node, Node::Take(_)));
                (vars.add(Binding::Product(a, b))?, target(s))
            }
            Node::Comp(s, t) => {
                vars.unify(target(s), source(t), prelude)?;
                (source(s), target(t))
            }
            Node::Pair(s, t) => {
                vars.unify(source(s), source(t), prelude)?;
                (source(s), vars.add(Binding::Product(target(s), target(t)))?)
            }
            Node::Case(s, t) => {
                let (a, c) = vars.split_product(source(s), prelude)?;
                let (b, also_c) = vars.split_product(source(t), prelude)?;
                vars.unify(c, also_c, prelude)?;
                vars.unify(target(s), target(t), prelude)?;
                (case_source(vars, a, b, c)?, target(s))
            }
            Node::AssertL(s, _) => {
                let ((a, c), b) = (vars.split_product(source(s), prelude)?, vars.add(Binding::Free)?);
                (case_source(vars, a, b, c)?, target(s))
            }
            Node::AssertR(_, t) => {
                let (a, (b, c)) = (vars.add(Binding::Free)?, vars.split_product(source(t), prelude)?);
                (case_source(vars, a, b, c)?, target(t))
            }
            Node::Disconnect(s, t) => {
                let (hash, a) = vars.split_product(source(s), prelude)?;
                vars.unify(hash, HASH, prelude)?;
                let (b, c) = vars.split_product(target(s), prelude)?;
                vars.unify(c, source(t), prelude)?;
                (a, vars.add(Binding::Product(b, target(t)))?)
            }
            Node::Witness(_) => (vars.add(Binding::Free)?, vars.add(Binding::Free)?),
            Node::Word { log_bits, .. } => (UNIT, Var::known(TypeId::word(log_bits))),
            Node::Jet(jet) => (Var::known(jets.arrow(jet).source), Var::known(jets.arrow(jet).target)),
            Node::Hidden(_) => (UNIT, UNIT),
        })
    }

    /// Trades the types of a program, but not the memory that they were inferred in.
    pub(crate) fn swap_types(&mut self, other: &mut Self) {
        std::mem::swap(&mut self.arrows, &mut other.arrows);
        std::mem::swap(&mut self.types, &mut other.types);
    }

    pub(crate) fn release(&mut self) {
        self.arrows.release();
        self.types.release();
        self.unifier.release();
    }
}

/// The two halves of a sum or product, in order. The CPU cannot guess the side, so nothing branches on it.
#[inline(always)]
fn beside(half: Var, other: Var, is_first: bool) -> (Var, Var) {
    (select_unpredictable(is_first, half, other), select_unpredictable(is_first, other, half))
}

/// (A + B) × C.
#[inline]
fn case_source(vars: &mut Unifier, a: Var, b: Var, c: Var) -> Result<Var, Failure<Clash>> {
    let sum = vars.add(Binding::Sum(a, b))?;
    Ok(vars.add(Binding::Product(sum, c))?)
}
