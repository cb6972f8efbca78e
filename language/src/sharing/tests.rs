//! The sharing check against the rule as it is stated: every IHR is computed, and compared with every other.

use std::cell::Cell;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::roots::{Roots, extend_type_roots, identity_hash};
use crate::{Cmr, JetTable, Tag, WitnessId};

thread_local! {
    /// The bits that are left of every quick hash, so that fingerprints and sort keys can be made to collide.
    pub(super) static MIXED_BITS: Cell<u64> = const { Cell::new(u64::MAX) };
}

/// A few random nodes. Many a `case` is followed by an assertion whose hidden child is to stand for the branch that it
/// lacks; those hidden nodes are listed with that branch.
fn random_dag(rng: &mut ChaCha8Rng) -> (Dag, Vec<(NodeId, NodeId)>) {
    let (mut dag, mut visible, mut stand_ins) = (Dag::default(), Vec::<NodeId>::new(), Vec::new());
    let hides = rng.random();
    for _ in 0..rng.random_range(2..14) {
        let id = NodeId(dag.nodes.len() as u32);
        let [s, t] = [(); 2].map(|()| visible.iter().rev().nth(rng.random_range(0..3)).or(visible.first()));
        let node = match (rng.random_range(0..14), s.copied().zip(t.copied())) {
            (0, _) => Node::Iden,
            (1, _) => Node::Unit,
            (2, _) => {
                let (bits, words) = dag.constants.add(1).unwrap();
                words[0] = u64::from(rng.random::<bool>()) << 63;
                Node::Word { log_bits: 0, bits }
            }
            (3 | 4, _) | (_, None) => {
                dag.witnesses.push(id);
                Node::Witness(WitnessId(dag.witnesses.len() as u32 - 1))
            }
            (5, Some((s, _))) => Node::InjL(s),
            (6, Some((s, _))) => Node::InjR(s),
            (7, Some((s, _))) => Node::Take(s),
            (8, Some((s, _))) => Node::Drop(s),
            (9, Some((s, t))) => Node::Comp(s, t),
            (10, Some((s, t))) => Node::Pair(s, t),
            (11, Some((s, t))) => Node::Disconnect(s, t),
            (_, Some((s, t))) => Node::Case(s, t),
        };
        dag.has_disconnect |= matches!(node, Node::Disconnect(..));
        dag.nodes.push(node);
        visible.push(id);
        if let (Node::Case(s, t), true) = (node, hides) {
            let (hidden, root) = (NodeId(id.0 + 1), dag.constants.add(256).unwrap().0);
            let (assertion, branch) =
                if rng.random() { (Node::AssertL(s, hidden), t) } else { (Node::AssertR(hidden, t), s) };
            stand_ins.push((hidden, if rng.random_ratio(3, 4) { branch } else { visible[0] }));
            dag.nodes.extend([Node::Hidden(root), assertion]);
            dag.has_hidden = true;
            visible.push(NodeId(id.0 + 2));
        }
    }
    (dag, stand_ins)
}

/// Reads random values, from a stream that is cut to the length that they turn out to have.
fn random_witnesses(rng: &mut ChaCha8Rng, dag: &Dag, typing: &Typing) -> Option<Witnesses> {
    let (mut witnesses, mut stream) = (Witnesses::default(), rng.random::<[u8; 64]>().to_vec());
    let Err(Failure::Invalid(ProgramError::WitnessTrailingBytes { end, .. })) =
        Witnesses::default().read(&stream, dag, typing)
    else {
        return None;
    };
    stream[end as usize / 8] &= !(0xff >> (end % 8));
    witnesses.read(&stream[..end.div_ceil(8) as usize], dag, typing).unwrap();
    Some(witnesses)
}

/// The IHR of each node. Meanwhile, it gives each hidden node the IMR that it is to stand for.
fn plain_ihrs(
    dag: &mut Dag,
    stand_ins: &[(NodeId, NodeId)],
    typing: &Typing,
    values: &Witnesses,
) -> Vec<Digest> {
    let (mut types, mut imrs, mut ihrs) = (Vec::new(), Vec::<Digest>::new(), Vec::new());
    extend_type_roots(&mut types, &typing.types, |_| true).unwrap();
    for (id, node) in Vec::from_iter(dag.iter()) {
        let [s, t] = node.children().map(|child| child.map_or(Digest::ZERO, |child| imrs[child.index()]));
        let [source, target] = [typing.arrow(id).source, typing.arrow(id).target].map(|ty| types[ty.index()]);
        imrs.push(match node {
            Node::Hidden(root) => {
                let imr = imrs[stand_ins.iter().find(|(hidden, _)| *hidden == id).unwrap().1.index()];
                dag.constants.set(root, &imr.0);
                imr
            }
            Node::Word { log_bits, bits } => Cmr::of_word(log_bits, dag.constants.get(bits)).0,
            Node::Witness(value) => {
                Digest::tag(b"Simplicity\x1fIdentity\x1fwitness").compress(&values.digest(value), &target)
            }
            Node::Disconnect(..) => Digest::tag(b"Simplicity\x1fIdentity\x1fdisconnect").compress(&s, &t),
            _ => Tag::of(node).unwrap().commit(Cmr(s), Cmr(t)).0,
        });
        let imr = imrs[id.index()];
        ihrs.push(if matches!(node, Node::Hidden(_)) { imr } else { identity_hash(&imr, &source, &target) });
    }
    ihrs
}

#[test]
fn the_check_finds_the_twins_of_a_naive_search_however_often_fingerprints_collide() {
    let (mut rng, jets) = (ChaCha8Rng::seed_from_u64(1), JetTable::new([]).unwrap());
    let (mut shared, mut same_cmr, mut other_cmr) = (0, 0, 0);
    for _ in 0..20_000 {
        let ((mut dag, stand_ins), mut typing) = (random_dag(&mut rng), Typing::default());
        let Ok(()) = typing.infer(&dag, &jets) else { continue };
        let Some(witnesses) = random_witnesses(&mut rng, &dag, &typing) else { continue };
        let ihrs = plain_ihrs(&mut dag, &stand_ins, &typing, &witnesses);
        let twins = (0..ihrs.len())
            .find_map(|second| Some([ihrs[..second].iter().position(|ihr| *ihr == ihrs[second])?, second]))
            .map(|twins| twins.map(|index| NodeId(index as u32)));
        let expected =
            twins.map_or(Ok(()), |[first, second]| Err(ProgramError::Unshared { first, second }.into()));

        let commit = || {
            let mut roots = Roots::default();
            roots.commit_all(&dag, &jets).unwrap();
            roots
        };
        // All bits; none; only those that choose a cell of the sieve; only those that choose a pile.
        for bits in [u64::MAX, 0, 3 << 62, 1 << NODE_BITS] {
            MIXED_BITS.set(bits);
            let found = TwinSearch::default().check(&dag, &typing, &witnesses, &mut commit(), &jets);
            assert_eq!(found, expected, "{bits:x}: {:?}", dag.nodes);
        }
        match twins.map(|twins| twins.map(|node| commit().of(node))) {
            None => shared += 1,
            Some([first, second]) if first == second => same_cmr += 1,
            Some(_) => other_cmr += 1,
        }
    }
    assert!(shared > 500 && same_cmr > 500 && other_cmr > 50, "{shared}, {same_cmr}, {other_cmr}");
}
