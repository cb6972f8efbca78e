//! Which nodes consensus takes for the same.
//!
//! Those are the nodes with one commitment root and one outer type that also agree on what that root leaves out: the
//! witness values and disconnected branches below them. Consensus compares hashes of all this, and has the last word
//! on every finished spend; here it is enough to number what is left out.

use std::collections::HashMap;

use simval_reference::{Cmr, Combinator, Term, Type};

/// What a node has beyond its commitment root. A child's is given by its number, and a hidden branch has none.
#[derive(PartialEq, Eq, Hash)]
enum Uncommitted<'t> {
    Witness(&'t Type, Option<Vec<bool>>),
    Disconnect([Option<usize>; 2], Cmr),
    Below([Option<usize>; 2]),
}

/// The groups of nodes that have one identity and are not all `twins`, in the order of their first nodes.
pub(super) fn collisions(term: &Term, twins: &[usize]) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = vec![Vec::new(); twins.len()];
    let (mut numbers, mut numbered, mut firsts) = (Vec::new(), HashMap::new(), HashMap::new());
    for (index, (node, arrow)) in term.nodes().iter().zip(term.arrows()).enumerate() {
        let below = node.children().map(|child| numbers[*child?]);
        let uncommitted = match node {
            Combinator::Witness(value) => {
                let bits = value.as_ref().and_then(|value| value.to_bits_as(&arrow.target));
                Some(Uncommitted::Witness(&arrow.target, bits))
            }
            Combinator::Disconnect(_, t) => Some(Uncommitted::Disconnect(below, term.cmrs()[*t])),
            _ => (below != [None; 2]).then_some(Uncommitted::Below(below)),
        };
        let number = uncommitted.map(|uncommitted| *numbered.entry(uncommitted).or_insert(index));
        numbers.push(number);
        groups[*firsts.entry((term.cmrs()[index], number, arrow)).or_insert(index)].push(index);
    }
    groups.retain(|group| group.iter().any(|&node| twins[node] != twins[group[0]]));
    groups
}
