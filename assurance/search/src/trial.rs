//! Transactions of a specimen's spends, in the forms that simval and libsimplicity start from.

use simval_consensus::bitcoin::Weight;
use simval_consensus::{Admission, Cells, MilliWeight, Policy, Spending, Verdict};
use simval_language::Workspace;
use simval_testkit::{Case, Input, Program, Serialised, liquid};

use crate::specimen::Tampering;
use crate::{Chain, Specimen};

/// A weight, or a budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct WeightUnits(pub u64);

impl WeightUnits {
    /// What a block has left beside its header and its coinbase.
    pub const BLOCK: Self = Self(3_990_000);

    /// The most that a find weighs. Heavier ones take longer to try, and the best are scaled up afterwards.
    pub const FIND: Self = Self(12_000);
}

/// Spends of one specimen. A block gets them as one transaction in one call, and a mempool in a call for each.
pub struct Trial {
    transactions: Vec<(Serialised, Parsed)>,
    meets_policy: bool,
    cells: Cells,
}

enum Parsed {
    Bitcoin(Case),
    Liquid(liquid::Case),
}

/// A program, with what its spend needs to know of it.
struct Leaf {
    program: Program,
    cmr: [u8; 32],
    /// What the spend is padded for.
    cost: MilliWeight,
    cells: Cells,
}

impl Trial {
    /// One spend of the specimen, unless it weighs more than `most`.
    pub fn alone(specimen: &Specimen, most: WeightUnits) -> Option<Self> {
        Some(Self::of(specimen, [&Leaf::of(specimen, most, 0)?])).filter(|trial| trial.weight() <= most)
    }

    /// As many spends as fit in `room`, if one does.
    pub fn filling(specimen: &Specimen, room: WeightUnits) -> Option<Self> {
        let first = Leaf::of(specimen, room, 0)?;
        let one = Self::of(specimen, [&first]);
        if one.weight().0 > room.0 / 2 {
            return Some(one).filter(|one| one.weight() <= room);
        }
        // The seeds of a spend give it one of three lengths of path.
        let three = Self::of(specimen, [&first; 4]).weight().0 - one.weight().0;
        let count = 1 + (3 * (room.0 - one.weight().0) / three) as usize;
        let variants = Vec::from_iter(
            (1..if specimen.has_variants() { 4 * count as u64 } else { 0 })
                .filter_map(|variant| Leaf::of(specimen, room, variant))
                .filter(|leaf| leaf.cost == first.cost && Self::of(specimen, [leaf]).run() == one.run())
                .take(count - 1),
        );
        Some(Self::of(specimen, [&first].into_iter().chain(&variants).cycle().take(count)))
    }

    fn of<'a>(specimen: &Specimen, leaves: impl IntoIterator<Item = &'a Leaf>) -> Self {
        let seeded = Vec::from_iter(leaves.into_iter().zip(0..));
        let calls = seeded.chunks(if specimen.meets_policy { 1 } else { seeded.len() });
        let transactions = calls.map(|leaves| transaction(specimen, leaves)).collect();
        Self { transactions, meets_policy: specimen.meets_policy, cells: seeded[0].0.cells }
    }

    fn spendings(&self) -> impl Iterator<Item = Spending<'_>> {
        self.transactions.iter().map(|(ours, _)| ours.spending())
    }

    /// The weight of its transactions.
    pub fn weight(&self) -> WeightUnits {
        WeightUnits(self.spendings().map(|spending| spending.weight().to_wu()).sum())
    }

    /// How many bytes simval may allocate for them.
    pub fn memory_allowed(&self) -> u64 {
        self.transactions.iter().map(|(ours, _)| ours.memory_allowed()).sum()
    }

    /// The static memory of each spend.
    pub fn cells(&self) -> Cells {
        self.cells
    }

    /// How many spends it has.
    pub fn spends(&self) -> usize {
        self.spendings().map(|spending| spending.input_count()).sum()
    }

    /// simval's first error, or `OK`. It judges every spend, on this thread alone.
    pub fn run(&self) -> &'static str {
        let mut policy = Policy::default();
        (policy.validation.parallel, policy.allow_annex) = (false, true);
        (policy.max_weight, policy.max_cost) = (Weight::MAX, Some(MilliWeight(u32::MAX)));
        first_error(self.spendings().map(|spending| {
            if !self.meets_policy {
                return first_error(
                    spending.verify(&policy.validation).expect("there is memory").iter().map(Verdict::name),
                );
            }
            match spending.check_policy(0, &policy) {
                Admission::Accepted { .. } => "OK",
                Admission::Invalid { error, .. } => error.name(),
                other => panic!("the policy was to let it pass: {other:?}"),
            }
        }))
    }

    /// libsimplicity's first error, or `OK`.
    pub fn run_oracle(&self) -> &'static str {
        let answers = self.transactions.iter().flat_map(|(_, theirs)| match theirs {
            Parsed::Bitcoin(case) => simval_oracle::verify(&case.transaction, &case.spent, false),
            Parsed::Liquid(case) => case.judge().verify(false),
        });
        first_error(answers.map(|answer| answer.name))
    }
}

/// It takes all of the results, so that no work is left out.
fn first_error(results: impl Iterator<Item = &'static str>) -> &'static str {
    results.fold("OK", |first, result| if first == "OK" { result } else { first })
}

/// A transaction with an input for each leaf and its seed.
fn transaction(specimen: &Specimen, leaves: &[(&Leaf, u64)]) -> (Serialised, Parsed) {
    let tamper = |stack: &mut Vec<Vec<u8>>| match specimen.tampering {
        Tampering::Uncommitted => stack[3][0] ^= 1,
        Tampering::Cut => drop(stack[0].pop()),
        Tampering::None | Tampering::Unpadded => {}
    };
    match specimen.chain {
        Chain::Bitcoin => {
            let case = Case::new(leaves.iter().map(|&(leaf, seed)| {
                let mut input = Input::committing_to(leaf.cmr, &leaf.program, seed);
                tamper(&mut input.stack);
                input.pad_for(leaf.cost);
                input
            }));
            (case.serialised(), Parsed::Bitcoin(case))
        }
        Chain::Liquid => {
            let case = liquid::Case::new(leaves.iter().map(|&(leaf, seed)| {
                let mut input = liquid::Input::committing_to(&leaf.cmr, &leaf.program, seed);
                tamper(&mut input.input.stack);
                input.pad_for(leaf.cost);
                input
            }));
            (case.serialised(), Parsed::Liquid(case))
        }
    }
}

impl Leaf {
    fn of(specimen: &Specimen, most: WeightUnits, variant: u64) -> Option<Self> {
        let (program, mut workspace) = (specimen.program(most, variant)?, Workspace::default());
        let decoded = workspace.decode(&program.code, specimen.chain.table().jets()).ok();
        let cmr = decoded.as_ref().map_or([0; 32], |decoded| decoded.cmr().to_bytes());
        let bounds = decoded.and_then(|decoded| decoded.infer_types().ok()?.compute_bounds().ok());
        let cost = bounds
            .filter(|_| specimen.tampering != Tampering::Unpadded)
            .map_or(MilliWeight(0), |bounds| bounds.cost);
        (u64::from(cost.0) <= 1000 * most.0).then_some(Self {
            program,
            cmr,
            cost,
            cells: bounds.map_or(Cells(0), |bounds| bounds.cells),
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use simval_testkit::rng;

    use super::*;
    use crate::{mutant, ordinary_seeds};

    #[test]
    fn mutants_reach_valid_and_invalid_spends_on_which_both_libraries_agree() {
        let (mut all, mut results, rng) = (ordinary_seeds(), BTreeMap::new(), &mut rng(0));
        for round in 0..300 {
            let child = mutant(&all[round % all.len()], &all[round * 7 % all.len()], rng);
            let Some(trial) = Trial::alone(&child, WeightUnits(4000)) else { continue };
            assert_eq!(trial.run(), trial.run_oracle(), "{child:?}");
            *results.entry(trial.run()).or_insert(0) += 1;
            all.extend((trial.run() == "OK").then_some(child));
        }
        assert!(results["OK"] > 40 && results.len() > 4, "{results:?}");
    }

    #[test]
    fn spends_fill_their_room_to_within_one() {
        for seed in ordinary_seeds().iter().step_by(5) {
            let trial = Trial::filling(seed, WeightUnits(30_000)).unwrap();
            let (weight, each) = (trial.weight().0, trial.weight().0 / trial.spends() as u64);
            assert!((30_000 - each - 64..=30_064).contains(&weight), "{weight} in spends of {each}");
        }
    }
}
