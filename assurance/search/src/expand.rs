//! From a specimen's genes to its program.

use std::collections::HashMap;

use rand::Rng as _;
use simval_testkit::{Choices, Draft, Expr, Op, Program, Table, padded_to_compact, rng};

use crate::gene::{Binary, Fill, Gene, Id, Many, Unary};
use crate::{Specimen, WeightUnits};

/// The length of a random pattern. It is a prime, and too long for a CPU to learn.
const PATTERN_BITS: usize = 32_749;

/// Tells the copies of a gene apart. It changes their words and witnesses.
type Salt = u64;

struct Expansion<'a> {
    genes: &'a [Gene],
    table: Table,
    draft: Draft,
    made: HashMap<(Id, Salt), Expr>,
    /// Sharing shrinks a program, so it may start with more nodes and bits than its weight can hold.
    nodes_left: u64,
    bits_left: u64,
    variant: u64,
}

impl Specimen {
    /// Its program, shared and pruned, unless that is sure to weigh more than `most` or names another chain's jet.
    ///
    /// Each `variant` has curve checks of its own, so that a batch cannot merge them.
    pub(crate) fn program(&self, most: WeightUnits, variant: u64) -> Option<Program> {
        let table = self.chain.table();
        let mut expansion = Expansion {
            genes: &self.genes,
            table,
            draft: Draft::with_budget(table, most.0),
            made: HashMap::new(),
            nodes_left: 2 * most.0,
            bits_left: 8 * most.0,
            variant,
        };
        let input = expansion.witness(&Fill::Random { ones: 8, seed: 0 }, 0)?;
        let steps = [input, expansion.expand(self.genes.len() - 1, 0)?, expansion.add(Op::Unit)?];
        let root = expansion.draft.nodes.chain(&steps);
        Some(expansion.draft.finish(root))
    }

    /// Whether its variants differ.
    pub(crate) fn has_variants(&self) -> bool {
        self.genes
            .iter()
            .any(|gene| matches!(gene, Gene::Witness(Fill::ForJet { name, .. }) if is_curve_check(name)))
    }
}

fn is_curve_check(jet: &str) -> bool {
    matches!(jet, "bip_0340_verify" | "check_sig_verify" | "linear_verify_1" | "point_verify_1")
}

impl Expansion<'_> {
    fn add(&mut self, op: Op) -> Option<Expr> {
        self.nodes_left = self.nodes_left.checked_sub(1)?;
        Some(self.draft.nodes.add(op))
    }

    fn expand(&mut self, id: Id, salt: Salt) -> Option<Expr> {
        if let Some(&made) = self.made.get(&(id, salt)) {
            return Some(made);
        }
        let made = match self.genes[id] {
            Gene::Iden => return self.add(Op::Iden),
            Gene::Unit => return self.add(Op::Unit),
            Gene::Hidden => self.add(Op::Hidden([7; 32]))?,
            Gene::Word { log_bits, seed } => {
                self.bits_left = self.bits_left.checked_sub(1 << log_bits)?;
                // The salt is added, so that even short words differ from copy to copy as far as they can.
                let number = |part: u64| {
                    (u64::from(seed) + part).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(salt)
                };
                self.add(Op::Word(
                    (0..1u64 << log_bits).map(|bit| number(bit / 64) >> (bit % 64) & 1 == 1).collect(),
                ))?
            }
            Gene::Witness(ref fill) => self.witness(fill, salt)?,
            Gene::Jet(ref name) => self.add(Op::Jet(self.table.jets().find(name)?))?,
            Gene::Unary(how, s) => self.expand(s, salt).and_then(|s| self.add(unary(how, s)))?,
            Gene::Binary(how, s, t) => {
                let op = binary(how, self.expand(s, salt)?, self.expand(t, salt)?);
                self.add(op)?
            }
            Gene::WitnessLike(s, ref fill) => {
                // One reader of both gives them one type.
                let (model, witness, reader) =
                    (self.expand(s, salt)?, self.witness(fill, salt)?, self.add(Op::Iden)?);
                let [model, witness] = [model, witness].map(|value| self.draft.nodes.chain(&[value, reader]));
                let unit = self.add(Op::Unit)?;
                self.draft.nodes.chain(&[model, unit, witness])
            }
            Gene::Many(many, s, count) => self.many(many, s, count, salt)?,
        };
        self.made.insert((id, salt), made);
        Some(made)
    }

    fn many(&mut self, many: Many, s: Id, count: u32, salt: Salt) -> Option<Expr> {
        let one = self.expand(s, salt)?;
        match many {
            Many::Doubled => (0..count.ilog2()).rev().try_fold(one, |half, bit| {
                let twice = self.add(Op::Pair(half, half))?;
                if count >> bit & 1 == 1 { self.add(Op::Pair(twice, one)) } else { Some(twice) }
            }),
            Many::Looped => Some(self.draft.nodes.repeat(one, count.into())),
            Many::Copied => (1..count).try_fold(one, |all, copy| {
                let next = self.expand(s, salt.wrapping_mul(1_000_003).wrapping_add(copy.into()))?;
                self.add(Op::Pair(all, next))
            }),
            Many::Nested(how) => (0..count).try_fold(one, |inner, _| self.add(unary(how, inner))),
            Many::Chained { by, other, is_first } => {
                let other = self.expand(other, salt)?;
                (0..count).try_fold(one, |inner, _| {
                    self.add(if is_first { binary(by, other, inner) } else { binary(by, inner, other) })
                })
            }
        }
    }

    fn witness(&mut self, fill: &Fill, salt: Salt) -> Option<Expr> {
        self.nodes_left = self.nodes_left.checked_sub(1)?;
        let pattern = match *fill {
            Fill::Random { ones: ones @ (0 | 16..), .. } => vec![ones > 0],
            Fill::Random { ones, seed } => {
                let (mut rng, len) =
                    (rng(u64::from(seed) ^ salt << 16), if salt == 0 { PATTERN_BITS } else { 509 });
                let mut nibbles = vec![0u8; len.div_ceil(2)];
                rng.fill(&mut nibbles[..]);
                nibbles.iter().flat_map(|byte| [byte >> 4 < ones, byte & 15 < ones]).take(len).collect()
            }
            Fill::ForJet { ref name, seed } => {
                let (jets, variant) =
                    (self.table.jets(), if is_curve_check(name) { self.variant } else { 0 });
                let (jet, mut rng) = (jets.find(name)?, rng(u64::from(seed) ^ salt << 16 ^ variant << 40));
                self.bits_left =
                    self.bits_left.checked_sub(jets.types().size(jets.arrow(jet).source).0.into())?;
                let padded = self.table.jet_input(jet, &mut Choices::random(&mut rng));
                padded_to_compact(jets.types(), jets.arrow(jet).source, &padded)
            }
        };
        Some(self.draft.drawn_witness(pattern))
    }
}

fn unary(how: Unary, s: Expr) -> Op {
    match how {
        Unary::InjL => Op::InjL(s),
        Unary::InjR => Op::InjR(s),
        Unary::Take => Op::Take(s),
        Unary::Drop => Op::Drop(s),
    }
}

fn binary(how: Binary, s: Expr, t: Expr) -> Op {
    match how {
        Binary::Comp => Op::Comp(s, t),
        Binary::Pair => Op::Pair(s, t),
        Binary::Case => Op::Case(s, t),
        Binary::Disconnect => Op::Disconnect(s, t),
    }
}
