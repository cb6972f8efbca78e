//! Where a program's static cost goes. That cost is the one of the dearest branch of each `case`.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use simval_consensus::{MilliWeight, NodeId, OutOfMemory};
use simval_language::{Node, Typed};
use simval_platform::TryVec;

use crate::Explanation;

const EXPRESSIONS_MAX: usize = 8;

/// A shared expression that costs less than this only moves values about, and counts with those that use it.
const EXPRESSION_COST_MIN: u32 = 2000;

/// How many nodes of an expression are searched for its jets.
const SEARCH_MAX: usize = 10_000;

/// The share of one jet or combinator. The shares of a program add up to its cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Share {
    /// Its name.
    pub name: &'static str,
    /// How often it is paid for.
    pub runs: u64,
    /// What all those runs cost, without their children.
    pub cost: MilliWeight,
}

/// An expression that is used in several places, as a function of the source program is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expression {
    /// Its root, which a listing calls `$` and this number.
    pub node: NodeId,
    /// How often it is paid for.
    pub runs: u64,
    /// What all those runs cost, without the shared expressions inside it.
    pub cost: MilliWeight,
    /// The jets in that part.
    pub jets: Vec<&'static str>,
}

#[derive(Clone, Copy, Default)]
struct Account {
    /// Of one run, with the children.
    cost: u32,
    /// The part of that which lies outside shared expressions below the node.
    inline: u32,
    runs: u32,
    parents: u8,
}

impl Account {
    fn is_expression(&self) -> bool {
        self.parents > 1 && self.cost >= EXPRESSION_COST_MIN
    }
}

/// Adds the shares and the expressions, unless the cost is too large to be known.
pub(crate) fn account(found: &mut Explanation, program: &mut Typed) -> Result<(), OutOfMemory> {
    let costs = program.compute_node_costs()?;
    let root = program.root().index();
    if costs[root].0 == u32::MAX {
        return Ok(());
    }
    let charged = |node: Node| {
        let children = match node {
            Node::Case(s, t) | Node::AssertL(s, t) | Node::AssertR(s, t) => {
                [Some(if costs[s.index()] >= costs[t.index()] { s } else { t }), None]
            }
            _ => node.children(),
        };
        children.into_iter().flatten().map(NodeId::index)
    };
    let mut accounts =
        Vec::try_collect(costs.iter().map(|cost| Account { cost: cost.0, ..Account::default() }))?;
    let mut shares = BTreeMap::new();
    accounts[root].runs = 1;
    // No product below exceeds the root's cost, and so none overflows.
    for (index, &node) in program.nodes().iter().enumerate().rev() {
        let Account { cost: mut own, runs, .. } = accounts[index];
        for child in charged(node) {
            let child = &mut accounts[child];
            child.runs += runs;
            child.parents = child.parents.saturating_add(u8::from(runs > 0));
            own -= child.cost;
        }
        accounts[index].inline = own;
        if runs > 0 {
            let name = if let Node::Jet(jet) = node { program.jets().spec(jet).name } else { node.name() };
            let share = shares.entry(name).or_insert(Share { name, runs: 0, cost: MilliWeight(0) });
            (share.runs, share.cost) = (share.runs + u64::from(runs), share.cost + MilliWeight(runs * own));
        }
    }
    found.cost_shares = shares.into_values().collect();
    found.cost_shares.sort_by_key(|share| Reverse(share.cost));

    let mut dearest = BTreeSet::new();
    for (index, &node) in program.nodes().iter().enumerate() {
        let inside = charged(node).map(|child| accounts[child]).filter(|child| !child.is_expression());
        accounts[index].inline += inside.map(|child| child.inline).sum::<u32>();
        if accounts[index].is_expression() {
            dearest.insert((Reverse(accounts[index].runs * accounts[index].inline), index));
        }
        if dearest.len() > EXPRESSIONS_MAX {
            dearest.pop_last();
        }
    }
    let jets_in = |index: usize| {
        let (mut jets, mut seen, mut pending) = (BTreeSet::new(), BTreeSet::new(), vec![index]);
        while let Some(index) = pending.pop().filter(|_| seen.len() < SEARCH_MAX) {
            match program.nodes()[index] {
                Node::Jet(jet) => drop(jets.insert(program.jets().spec(jet).name)),
                node => pending.extend(
                    charged(node).filter(|&child| !accounts[child].is_expression() && seen.insert(child)),
                ),
            }
        }
        Vec::from_iter(jets)
    };
    found.expressions = Vec::from_iter(dearest.into_iter().map(|(Reverse(cost), index)| Expression {
        node: NodeId(index as u32),
        runs: accounts[index].runs.into(),
        cost: MilliWeight(cost),
        jets: jets_in(index),
    }));
    Ok(())
}
