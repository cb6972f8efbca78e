//! Annotated roots, which cover every type of a program. No spend depends on them.

use simval_platform::{Digest, OutOfMemory};

use super::Roots;
use super::tags::{IVS, Tag, child_roots};
use crate::dag::Dag;
use crate::infer::Typing;
use crate::witness::Witnesses;
use crate::{Arrow, JetTable, Node, TypeId};

impl Roots {
    /// Turns every root into an AMR.
    pub(crate) fn annotate(
        &mut self,
        dag: &Dag,
        typing: &Typing,
        witnesses: &Witnesses,
        jets: &JetTable,
    ) -> Result<(), OutOfMemory> {
        let all_types = (0..typing.types.len() as u32).map(TypeId);
        annotate(
            dag,
            typing,
            witnesses,
            self.type_roots.of(all_types, &typing.types, jets)?,
            &mut self.digests,
        );
        self.type_roots.release();
        Ok(())
    }
}

fn annotate(dag: &Dag, typing: &Typing, witnesses: &Witnesses, type_roots: &[Digest], roots: &mut [Digest]) {
    let ivs = &*IVS;
    let root = |ty: TypeId| &type_roots[ty.index()];
    let halves = |ty: TypeId| typing.types.halves(ty);
    let zero = &Digest::ZERO;
    for (id, node) in dag.iter() {
        let Some(tag) = Tag::of(node) else { continue };
        let iv = &ivs.annotated[tag as usize];
        let Arrow { source, target } = typing.arrow(id);
        let [s, t] = child_roots(node, roots);
        let unary = |[a, b, c]: [TypeId; 3]| iv.compress(root(a), root(b)).compress(root(c), s);
        let binary =
            |[a, b, c]: [TypeId; 3]| iv.compress(zero, root(a)).compress(root(b), root(c)).compress(s, t);
        let branching = |[a, b, c, d]: [TypeId; 4]| {
            iv.compress(root(a), root(b)).compress(root(c), root(d)).compress(s, t)
        };
        let ([source_0, source_1], [target_0, target_1]) = (halves(source), halves(target));
        roots[id.index()] = match node {
            Node::InjL(_) | Node::InjR(_) => unary([source, target_0, target_1]),
            Node::Take(_) | Node::Drop(_) => unary([source_0, source_1, target]),
            Node::Comp(first, _) => binary([source, typing.arrow(first).target, target]),
            Node::Pair(..) => binary([source, target_0, target_1]),
            Node::Case(..) | Node::AssertL(..) | Node::AssertR(..) => {
                let [a, b] = halves(source_0);
                branching([a, b, source_1, target])
            }
            Node::Disconnect(_, second) => {
                branching([source, target_0, typing.arrow(second).source, target_1])
            }
            Node::Witness(witness) => {
                iv.compress(zero, root(source)).compress(root(target), &witnesses.digest(witness))
            }
            _ => iv.compress(zero, root(source)),
        };
    }
}
