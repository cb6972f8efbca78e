//! A recipe for a spend, which can be bred and scaled up.

use std::fmt;

use serde::{Deserialize, Serialize};
use simval_testkit::Table;

use crate::gene::{Binary, Gene, Id, Many};

/// Whose rules and jets apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[allow(missing_docs)]
pub enum Chain {
    Bitcoin,
    Liquid,
}

impl Chain {
    /// Both of them.
    pub const ALL: [Self; 2] = [Self::Bitcoin, Self::Liquid];

    pub(crate) fn table(self) -> Table {
        match self {
            Self::Bitcoin => Table::Bitcoin,
            Self::Liquid => Table::Liquid,
        }
    }
}

/// What is done to a spend once it is complete.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Tampering {
    None,
    /// The output commits to no such leaf.
    Uncommitted,
    /// The witness data lacks its last byte.
    Cut,
    /// It has no padding, whatever it costs.
    Unpadded,
}

/// A spend whose program feeds a witness to any expression, and drops the result.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Specimen {
    /// Its chain.
    pub chain: Chain,
    /// The last is the expression. While it is bred, children come before their parents.
    pub(crate) genes: Vec<Gene>,
    pub(crate) tampering: Tampering,
    /// Whether it meets a mempool's policy with limits, which it stays within.
    pub(crate) meets_policy: bool,
}

impl Specimen {
    /// How large its recipe is.
    pub fn gene_count(&self) -> usize {
        self.genes.len()
    }

    /// The places of the genes that have a count.
    pub fn counts(&self) -> impl Iterator<Item = usize> {
        (0..self.genes.len()).filter(|&id| matches!(self.genes[id], Gene::Many(..)))
    }

    /// The same, with some of those counts multiplied.
    #[must_use]
    pub fn scaled(&self, counts: &[usize], factor: f64) -> Self {
        let mut scaled = self.clone();
        for &id in counts {
            if let Gene::Many(_, _, count) = &mut scaled.genes[id] {
                *count = ((f64::from(*count) * factor) as u32).max(1);
            }
        }
        scaled
    }

    /// The same, where the gene with this count drops each result, which would otherwise use up the cells.
    ///
    /// The other counts keep their places.
    #[must_use]
    pub fn silenced(&self, count: usize) -> Self {
        let mut silenced = self.clone();
        let (root, genes) = (self.genes.len() - 1, &mut silenced.genes);
        if let Gene::Many(many @ (Many::Doubled | Many::Copied), inner, times) = genes[count] {
            genes[count] = Gene::Many(many, root + 2, times);
            genes.extend([Gene::Unit, Gene::Binary(Binary::Comp, inner, root + 1), Gene::Iden]);
            genes.push(Gene::Binary(Binary::Comp, root, root + 3));
        }
        silenced
    }

    /// Keeps the genes below `root`, children first. Before this they may be in any order.
    pub(crate) fn keep_below(&mut self, root: Id) {
        fn visit(id: Id, old: &[Gene], new: &mut Vec<Gene>, places: &mut [Option<Id>]) -> Id {
            places[id].unwrap_or_else(|| {
                let mut gene = old[id].clone();
                gene.children_mut().for_each(|child| *child = visit(*child, old, new, places));
                new.push(gene);
                *places[id].insert(new.len() - 1)
            })
        }
        let old = std::mem::take(&mut self.genes);
        visit(root, &old, &mut self.genes, &mut vec![None; old.len()]);
    }
}

/// Its largest counts and its dearest jet, which mostly tell what kind it is.
impl fmt::Display for Specimen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let jets = self.chain.table().jets();
        let (mut counts, mut dearest) = (Vec::new(), None);
        for gene in &self.genes {
            match gene {
                Gene::Many(many, _, count) => counts.push((*count, format!("{many:?}"))),
                Gene::Jet(name) => {
                    dearest = dearest.max(jets.find(name).map(|jet| (jets.spec(jet).cost, name)))
                }
                _ => {}
            }
        }
        counts.sort_by(|a, b| b.cmp(a));
        write!(f, "{} genes", self.genes.len())?;
        for (count, many) in counts.iter().take(3) {
            write!(f, ", {} {count}", many.split([' ', '(']).next().unwrap_or_default().to_lowercase())?;
        }
        dearest.into_iter().try_for_each(|(_, name)| write!(f, ", {name}"))?;
        if self.meets_policy { write!(f, ", under policy") } else { Ok(()) }
    }
}
