//! Spends that do little but call one jet.

use std::time::Duration;

use simval_consensus::Options;
use simval_testkit::{Case, Input, programs, random_jet_input, rng};

use crate::contest::Contest;

/// A valid spend of at most about `weight` units that calls the jet on one input over and over.
pub(crate) fn jet_spend(name: &str, seed: u64, weight: u64) -> Case {
    let (table, rng) = (simval_jets::bitcoin::jets(), &mut rng(seed));
    let jet = table.find(name).expect("the jet exists");
    let spend = |input: &[bool], times| {
        Case::new([Input::new(&programs::jet_calls(jet, &[input.to_vec()], times), seed)])
    };
    let succeeds = |case: Case| simval_oracle::verify(&case.transaction, &case.spent, false)[0].name == "OK";
    // Of a few inputs, the one whose bits change most often, since zeros and ones have shortcuts.
    let inputs =
        std::iter::repeat_with(|| random_jet_input(jet, rng)).filter(|input| succeeds(spend(input, 1)));
    let input = inputs
        .take(6)
        .max_by_key(|input| input.windows(2).filter(|pair| pair[0] != pair[1]).count())
        .expect("there are six");
    spend(
        &input,
        1000 * weight
            / u64::from(table.spec(jet).cost.0 + table.types().size(table.arrow(jet).target).0 + 400),
    )
}

fn contest(name: &str, weight: u64) -> (Contest, u32) {
    let case = jet_spend(name, 0, weight);
    let cost = simval_oracle::verify(&case.transaction, &case.spent, true)[0].findings.cost;
    (Contest::validating(name, vec![case], 0, Options::default()), cost)
}

pub(crate) fn families() -> Vec<Contest> {
    let members = [
        "ch_32",
        "left_rotate_64",
        "full_multiply_64",
        "sha_256_block",
        "sha_256_ctx_8_add_32",
        "fe_multiply",
        "fe_invert",
        "fe_square_root",
        "scalar_multiply",
        "gej_add",
        "linear_combination_1",
        "build_taptweak",
        "input_hash",
        "check_lock_height",
    ];
    members.map(|name| contest(name, 40_000).0).into()
}

/// For every jet, how long a block of it takes simval and libsimplicity, scaled up from a small spend; slowest first.
pub fn slowest_jets() -> Vec<(String, [Duration; 2])> {
    let table = simval_jets::bitcoin::jets();
    let scaled = |jet| {
        let (contest, cost) = contest(table.spec(jet).name, 4000);
        (contest.name.clone(), contest.race().map(|time| time.mul_f64(4e9 / f64::from(cost))))
    };
    let mut all: Vec<_> = table.ids().map(scaled).collect();
    all.sort_by_key(|(_, [ours, _])| std::cmp::Reverse(*ours));
    all
}
