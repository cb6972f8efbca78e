//! A transaction of a specimen's spends, in the forms that simval and libsimplicity start from.

use std::time::{Duration, Instant};

use simval_consensus::{Admission, MilliWeight, Options, Policy, Verdict};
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
}

/// One transaction, whose inputs all spend alike.
pub struct Trial {
    ours: Serialised,
    theirs: Parsed,
    meets_policy: bool,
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
        let leaves = leaves.into_iter().zip(0..);
        let tamper = |stack: &mut Vec<Vec<u8>>| match specimen.tampering {
            Tampering::Uncommitted => stack[3][0] ^= 1,
            Tampering::Cut => drop(stack[0].pop()),
            Tampering::None | Tampering::Unpadded => {}
        };
        let (ours, theirs) = match specimen.chain {
            Chain::Bitcoin => {
                let case = Case::new(leaves.map(|(leaf, seed)| {
                    let mut input = Input::committing_to(leaf.cmr, &leaf.program, seed);
                    tamper(&mut input.stack);
                    input.pad_for(leaf.cost);
                    input
                }));
                (case.serialised(), Parsed::Bitcoin(case))
            }
            Chain::Liquid => {
                let case = liquid::Case::new(leaves.map(|(leaf, seed)| {
                    let mut input = liquid::Input::committing_to(&leaf.cmr, &leaf.program, seed);
                    tamper(&mut input.input.stack);
                    input.pad_for(leaf.cost);
                    input
                }));
                (case.serialised(), Parsed::Liquid(case))
            }
        };
        Self { ours, theirs, meets_policy: specimen.meets_policy }
    }

    /// The transaction's weight.
    pub fn weight(&self) -> WeightUnits {
        WeightUnits(self.ours.spending().weight().to_wu())
    }

    /// How many spends it has.
    pub fn spends(&self) -> usize {
        self.ours.spending().input_count()
    }

    /// simval's first error, or `OK`. It works on this thread alone.
    pub fn run(&self) -> &'static str {
        let (spending, mut options) = (self.ours.spending(), Options::default());
        options.parallel = false;
        if !self.meets_policy {
            return first_error(
                spending.verify(&options).expect("there is memory").iter().map(Verdict::name),
            );
        }
        let mut policy = Policy::default();
        (policy.validation, policy.allow_annex) = (options, true);
        (policy.max_weight, policy.max_cost) = (spending.weight(), Some(MilliWeight(u32::MAX)));
        match spending.check_policy(0, &policy) {
            Admission::Accepted { .. } => "OK",
            Admission::Invalid { error, .. } => error.name(),
            other => panic!("the policy was to let it pass: {other:?}"),
        }
    }

    /// libsimplicity's first error, or `OK`.
    pub fn run_oracle(&self) -> &'static str {
        let answers = match &self.theirs {
            Parsed::Bitcoin(case) => simval_oracle::verify(&case.transaction, &case.spent, false),
            Parsed::Liquid(case) => case.judge().verify(false),
        };
        first_error(answers.iter().map(|answer| answer.name))
    }

    /// What `run` gives, and how long it takes.
    pub fn timed(&self, run: fn(&Self) -> &'static str) -> (&'static str, Duration) {
        let start = Instant::now();
        (run(self), start.elapsed())
    }
}

fn first_error(mut results: impl Iterator<Item = &'static str>) -> &'static str {
    results.find(|&result| result != "OK").unwrap_or("OK")
}

impl Leaf {
    /// A program that costs more than `most` is not padded, and so is over its budget.
    fn of(specimen: &Specimen, most: WeightUnits, variant: u64) -> Option<Self> {
        let (program, mut workspace) = (specimen.program(most, variant)?, Workspace::default());
        let decoded = workspace.decode(&program.code, specimen.chain.table().jets()).ok();
        let cmr = decoded.as_ref().map_or([0; 32], |decoded| decoded.cmr().to_bytes());
        let bounds = decoded.and_then(|decoded| decoded.infer_types().ok()?.compute_bounds().ok());
        let is_paid = |cost: &MilliWeight| {
            u64::from(cost.0) <= 1000 * most.0 && specimen.tampering != Tampering::Unpadded
        };
        Some(Self {
            program,
            cmr,
            cost: bounds.map(|bounds| bounds.cost).filter(is_paid).unwrap_or_default(),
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
