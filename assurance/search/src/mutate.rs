//! Changes to a specimen's graph and types: doubling, widening, sharing, nesting and grafting.
//!
//! Nothing here knows a type. Many changes keep the types around them, and the others often fit.

use rand::Rng as _;
use rand::seq::IndexedRandom;
use simval_testkit::Rng;

use crate::gene::{Binary, Fill, Gene, Id, Many, Unary};
use crate::specimen::Tampering;
use crate::{Chain, Specimen};

/// A specimen with more genes only gets smaller.
const GENES_MAX: usize = 120;

/// A child of `parent` with a few changes, which may take a part from `donor`.
pub fn mutant(parent: &Specimen, donor: &Specimen, rng: &mut Rng) -> Specimen {
    let mut breeder = Breeder { child: parent.clone(), donor, rng };
    for _ in 0..breeder.pick(&[1, 1, 1, 2, 2, 3, 5]) {
        breeder.mutate();
    }
    breeder.child
}

struct Breeder<'a> {
    child: Specimen,
    donor: &'a Specimen,
    rng: &'a mut Rng,
}

impl Breeder<'_> {
    fn mutate(&mut self) {
        let root = self.child.genes.len() - 1;
        let site = if self.rng.random_ratio(1, 6) { root } else { self.rng.random_range(0..=root) };
        match self.rng.random_range(0..if root < GENES_MAX { 24 } else { 12 }) {
            0..5 => self.change_count(),
            5..7 => self.change_leaf(),
            7..10 => self.child.genes[site] = self.smaller(site),
            10 => return self.child.keep_below(site),
            11 => self.change_spend(),
            12 => self.child.genes[site] = self.term(2),
            kind => {
                let inner = self.add(self.child.genes[site].clone());
                self.child.genes[site] =
                    if kind < 19 { self.around(inner, site) } else { self.of_same_type(inner, site) };
            }
        }
        self.child.keep_below(root);
    }

    fn change_count(&mut self) {
        let Some(&id) = Vec::from_iter(self.child.counts()).choose(self.rng) else { return };
        let factor = self.pick(&[0.25, 0.5, 0.8, 0.95, 1.05, 1.25, 2.0, 2.0, 4.0, 16.0]);
        self.child = self.child.scaled(&[id], factor);
        if let Gene::Many(_, _, count) = &mut self.child.genes[id] {
            *count = count.saturating_add_signed(self.rng.random_range(-1..=1)).clamp(1, 1 << 23);
        }
    }

    fn change_leaf(&mut self) {
        let is_leaf = |gene: &Gene| {
            matches!(gene, Gene::Word { .. } | Gene::Witness(_) | Gene::WitnessLike(..) | Gene::Jet(_))
        };
        let leaves = Vec::from_iter((0..self.child.genes.len()).filter(|&id| is_leaf(&self.child.genes[id])));
        let Some(&id) = leaves.choose(self.rng) else { return };
        self.child.genes[id] = match self.child.genes[id].clone() {
            Gene::Word { .. } => self.word(),
            Gene::Witness(Fill::ForJet { name, .. }) if self.rng.random_ratio(3, 4) => {
                Gene::Witness(Fill::ForJet { name, seed: self.rng.random() })
            }
            Gene::WitnessLike(model, _) => Gene::WitnessLike(model, self.fill()),
            Gene::Jet(old) => {
                // The inputs that were made for one jet are made for the other.
                let new = self.jet_name();
                for gene in &mut self.child.genes {
                    if let Gene::Witness(Fill::ForJet { name, .. }) = gene
                        && *name == old
                    {
                        name.clone_from(&new);
                    }
                }
                Gene::Jet(new)
            }
            _ => Gene::Witness(self.fill()),
        };
    }

    fn change_spend(&mut self) {
        use Tampering::{Cut, None, Uncommitted, Unpadded};
        match self.rng.random_range(0..4) {
            0 => self.child.meets_policy ^= true,
            1 => self.child.tampering = self.pick(&[None, None, None, Uncommitted, Cut, Unpadded]),
            _ => self.child.chain = self.pick(&Chain::ALL),
        }
    }

    /// One of the gene's children, or a plain leaf.
    fn smaller(&mut self, site: Id) -> Gene {
        let children = Vec::from_iter(self.child.genes[site].children_mut().map(|child| *child));
        match children.choose(self.rng) {
            Some(&child) if self.rng.random_ratio(4, 5) => self.child.genes[child].clone(),
            _ => self.pick(&[Gene::Iden, Gene::Unit]),
        }
    }

    /// Any gene over `inner`.
    fn around(&mut self, inner: Id, site: Id) -> Gene {
        match self.rng.random_range(0..14) {
            0..5 => self.many(inner, site),
            5 => Gene::Unary(self.unary(), inner),
            6 => Gene::WitnessLike(inner, self.fill()),
            7 => Gene::Binary(Binary::Comp, inner, self.add(Gene::Unit)),
            8 => Gene::Binary(Binary::Comp, self.fed(), inner),
            9 => Gene::Binary(Binary::Pair, inner, inner),
            10 => Gene::Binary(Binary::Comp, self.wide_value(), inner),
            _ => {
                let (how, other) = (self.binary(), self.other(site));
                if self.rng.random() {
                    Gene::Binary(how, inner, other)
                } else {
                    Gene::Binary(how, other, inner)
                }
            }
        }
    }

    /// A gene with the types of `inner`, which does more.
    fn of_same_type(&mut self, inner: Id, site: Id) -> Gene {
        let aside = match self.rng.random_range(0..8) {
            0 | 1 => {
                let silent = self.silent(inner);
                Gene::Many(self.pick(&[Many::Doubled, Many::Copied]), silent, self.count())
            }
            2 => {
                let other = self.other(site);
                self.either(inner, other)
            }
            3 => Gene::Binary(Binary::Pair, self.other(site), self.other(site)),
            _ => Gene::Binary(Binary::Comp, self.fed(), self.other(site)),
        };
        let aside = self.add(aside);
        let aside = if self.rng.random_ratio(3, 4) { self.silent(aside) } else { aside };
        let iden = self.add(Gene::Iden);
        let (both, rest) =
            (self.add(Gene::Binary(Binary::Pair, aside, iden)), self.add(Gene::Unary(Unary::Drop, inner)));
        Gene::Binary(Binary::Comp, both, rest)
    }

    /// One `case` between two expressions on one input, which goes left once and then right many times.
    fn either(&mut self, left: Id, right: Id) -> Gene {
        let mut arms = [left, right].map(|arm| {
            let arm = self.silent(arm);
            self.add(Gene::Unary(Unary::Drop, arm))
        });
        arms.rotate_left(self.rng.random_range(0..2));
        let case = self.add(Gene::Binary(Binary::Case, arms[0], arms[1]));
        let [left, right] = [0, 16].map(|ones| {
            let [tag, iden] =
                [Gene::Witness(Fill::Random { ones, seed: 0 }), Gene::Iden].map(|gene| self.add(gene));
            let tagged = self.add(Gene::Binary(Binary::Pair, tag, iden));
            self.add(Gene::Binary(Binary::Comp, tagged, case))
        });
        let often = Gene::Many(Many::Doubled, right, self.count());
        Gene::Binary(Binary::Pair, left, self.add(often))
    }

    fn many(&mut self, inner: Id, site: Id) -> Gene {
        let many = match self.rng.random_range(0..8) {
            0..3 => Many::Doubled,
            3 => Many::Looped,
            4 | 5 => Many::Copied,
            6 => Many::Nested(self.unary()),
            _ => Many::Chained { by: self.binary(), other: self.other(site), is_first: self.rng.random() },
        };
        Gene::Many(many, inner, self.count())
    }

    /// An expression that is not above `site`: one that is there already, one of the donor's, or a new one.
    fn other(&mut self, site: Id) -> Id {
        match self.rng.random_range(0..4) {
            0 if site > 0 => self.rng.random_range(0..site),
            1 => {
                let (start, end) = (self.child.genes.len(), self.rng.random_range(0..self.donor.genes.len()));
                for mut gene in
                    self.donor.genes[..=self.pick(&[end, self.donor.genes.len() - 1])].iter().cloned()
                {
                    gene.children_mut().for_each(|child| *child += start);
                    self.add(gene);
                }
                self.child.genes.len() - 1
            }
            _ => {
                let term = self.term(3);
                self.add(term)
            }
        }
    }

    /// A new expression, of up to `depth` levels.
    fn term(&mut self, depth: u32) -> Gene {
        let child = |this: &mut Self| {
            let term = this.term(depth - 1);
            this.add(term)
        };
        match self.rng.random_range(0..if depth == 0 { 6 } else { 14 }) {
            0 => Gene::Iden,
            1 => Gene::Unit,
            2 => Gene::Witness(self.fill()),
            3 | 4 => {
                let word = self.word();
                Gene::Binary(Binary::Comp, self.add(Gene::Unit), self.add(word))
            }
            5 => {
                let name = self.jet_name();
                let input = Gene::Witness(Fill::ForJet { name: name.clone(), seed: self.rng.random() });
                let jet = self.add(Gene::Jet(name));
                let calls = Gene::Many(Many::Doubled, self.silent(jet), self.count().min(64));
                Gene::Binary(
                    Binary::Comp,
                    self.add(input),
                    if self.rng.random() { jet } else { self.add(calls) },
                )
            }
            6 | 7 => Gene::Unary(self.unary(), child(self)),
            8..11 => Gene::Binary(self.binary(), child(self), child(self)),
            11 => Gene::WitnessLike(child(self), self.fill()),
            _ => {
                let inner = child(self);
                self.many(inner, 0)
            }
        }
    }

    /// An expression that takes any input, and gives a value of any type.
    fn fed(&mut self) -> Id {
        let fill = self.fill();
        self.add(Gene::Witness(fill))
    }

    /// An expression that takes any input, and gives a word many times over.
    fn wide_value(&mut self) -> Id {
        let word = self.word();
        let [unit, word] = [Gene::Unit, word].map(|gene| self.add(gene));
        let wide = Gene::Many(Many::Doubled, word, self.count());
        let wide = self.add(wide);
        self.add(Gene::Binary(Binary::Comp, unit, wide))
    }

    /// `inner`, with its result dropped.
    fn silent(&mut self, inner: Id) -> Id {
        let unit = self.add(Gene::Unit);
        self.add(Gene::Binary(Binary::Comp, inner, unit))
    }

    fn word(&mut self) -> Gene {
        Gene::Word { log_bits: self.rng.random_range(0..=10), seed: self.rng.random() }
    }

    fn fill(&mut self) -> Fill {
        Fill::Random { ones: self.pick(&[0, 1, 4, 8, 8, 12, 15, 16]), seed: self.rng.random() }
    }

    fn jet_name(&mut self) -> String {
        let jets = self.child.chain.table().jets();
        let jet = self.pick(&Vec::from_iter(jets.ids()));
        jets.spec(jet).name.into()
    }

    fn count(&mut self) -> u32 {
        let most = self.pick(&[2, 5, 8, 12]);
        2 << self.rng.random_range(0..most)
    }

    fn unary(&mut self) -> Unary {
        self.pick(&[Unary::InjL, Unary::InjR, Unary::Take, Unary::Drop])
    }

    fn binary(&mut self) -> Binary {
        use Binary::{Case, Comp, Disconnect, Pair};
        self.pick(&[Comp, Comp, Comp, Pair, Pair, Pair, Case, Disconnect])
    }

    fn add(&mut self, gene: Gene) -> Id {
        self.child.genes.push(gene);
        self.child.genes.len() - 1
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.rng.random_range(0..options.len())].clone()
    }
}
