//! Where a program's static cost goes.

use std::collections::BTreeMap;

use serde::Serialize;
use simval_language::{Node, NodeId, Typed};

/// The share of one jet or combinator.
#[derive(Clone, Copy, Serialize)]
pub(super) struct Share {
    pub(super) name: &'static str,
    pub(super) runs: u64,
    /// In milli weight units.
    pub(super) cost: u64,
}

/// The shares on the dearest path through the program, largest first. They add up to `costs` of its root.
///
/// `costs` holds the cost of every node, none of which may have saturated.
pub(super) fn shares(program: &Typed, costs: &[simval_language::MilliWeight]) -> Vec<Share> {
    let cost = |node: NodeId| u64::from(costs[node.index()].0);
    let (mut runs, mut shares) = (vec![0u64; costs.len()], BTreeMap::new());
    runs[program.root().index()] = 1;
    for (index, &node) in program.nodes().iter().enumerate().rev() {
        let (count, mut own) = (runs[index], cost(NodeId(index as u32)));
        let charged = match node {
            Node::Case(s, t) | Node::AssertL(s, t) | Node::AssertR(s, t) => {
                [Some(if cost(s) >= cost(t) { s } else { t }), None]
            }
            _ => node.children(),
        };
        for child in charged.into_iter().flatten() {
            runs[child.index()] += count;
            own -= cost(child);
        }
        if count > 0 {
            let name = if let Node::Jet(jet) = node { program.jets().spec(jet).name } else { node.name() };
            let share = shares.entry(name).or_insert(Share { name, runs: 0, cost: 0 });
            (share.runs, share.cost) = (share.runs + count, share.cost + count * own);
        }
    }
    let mut shares: Vec<_> = shares.into_values().collect();
    shares.sort_by_key(|share| std::cmp::Reverse(share.cost));
    shares
}
