//! `hunt-blocks FOLDER`: times the best finds of a search as full blocks, beside libsimplicity.
//!
//! Every find is timed alone. The leaders of each list are timed as a part of a block, both as many small spends and as
//! one large one, and the leader of each of those as a full block.

mod race;
mod scale;
mod worst_case;

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use simval_search::{Chain, Specimen, Trial, WeightUnits, finds};

use self::race::Race;
use self::scale::Growth;

const LEADERS: usize = 8;
const PART_OF_A_BLOCK: WeightUnits = WeightUnits(200_000);

/// What a list is ordered by.
#[derive(Clone, Copy, PartialEq)]
enum Order {
    SlowestValid,
    SlowestInvalid,
    ClosestValid,
}

impl Order {
    /// The entries that belong on the list, the worst for simval first.
    fn sort<T>(self, entries: impl Iterator<Item = (T, Race)>) -> Vec<T> {
        let badness =
            |race: &Race| if self == Self::ClosestValid { -race.ratio() } else { race.ours.as_secs_f64() };
        let mut list =
            Vec::from_iter(entries.filter(|(_, race)| race.is_valid() != (self == Self::SlowestInvalid)));
        list.sort_by(|(_, a), (_, b)| badness(b).total_cmp(&badness(a)));
        list.into_iter().map(|(entry, _)| entry).collect()
    }

    fn name(self) -> &'static str {
        match self {
            Self::SlowestValid => "slowest valid",
            Self::SlowestInvalid => "slowest invalid",
            Self::ClosestValid => "closest valid",
        }
    }
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let folder = std::env::args().nth(1).ok_or("usage: hunt-blocks FOLDER")?;
    let (specimens, worst_case) = (finds::load(Path::new(&folder))?, worst_case::stated());
    let alone = Vec::from_iter(specimens.iter().filter_map(|specimen| race_alone(specimen, 2)));
    if alone.is_empty() {
        return Err(format!("{folder} holds no finds: give assurance/hunt some seconds").into());
    }
    println!(
        "{} finds. The stated worst case is {} ms on this machine.\n",
        alone.len(),
        worst_case.as_millis()
    );
    println!("| Chain | List | Spends | Result | simval, ms | libsimplicity, ms | Ratio | Specimen |");
    println!("|---|---|--:|---|--:|--:|--:|---|");

    let mut too_slow = Vec::new();
    for chain in Chain::ALL {
        for order in [Order::SlowestValid, Order::SlowestInvalid, Order::ClosestValid] {
            let leaders = order.sort(alone.iter().copied().filter(|(specimen, _)| specimen.chain == chain));
            // Among thousands of short races, noise alone puts some in front.
            let again = leaders.into_iter().take(8 * LEADERS).filter_map(|leader| race_alone(leader, 5));
            let leaders = order.sort(again);
            for (specimen, block) in full_blocks(order, &leaders[..LEADERS.min(leaders.len())]) {
                let mut race = Race::of(&block, 1);
                // A short race is repeated at little cost, and a busy moment must not fail the run.
                if race.ours + race.theirs < Duration::from_secs(2) || fault(&race, worst_case).is_some() {
                    race = Race::of(&block, 5);
                }
                let [ours, theirs] = [race.ours, race.theirs].map(|time| time.as_millis());
                println!(
                    "| {chain:?} | {} | {} | {} | {ours} | {theirs} | {:.2}x | {specimen} |",
                    order.name(),
                    block.spends(),
                    race.result,
                    race.ratio()
                );
                too_slow.extend(fault(&race, worst_case).map(|fault| (fault, specimen)));
            }
        }
    }
    println!();
    for (fault, specimen) in &too_slow {
        println!("{fault}: {}", serde_json::to_string(specimen)?);
    }
    Ok(if too_slow.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn race_alone(specimen: &Specimen, turns: usize) -> Option<(&Specimen, Race)> {
    Some((specimen, Race::of(&Trial::alone(specimen, WeightUnits::FIND)?, turns)))
}

/// A block of many small spends and one of a few large ones, each of the leader that does worst in that form.
fn full_blocks(order: Order, leaders: &[&Specimen]) -> impl Iterator<Item = (Specimen, Trial)> {
    let small = leaders
        .iter()
        .filter_map(|&leader| Some((leader, Race::of(&Trial::filling(leader, PART_OF_A_BLOCK)?, 2))));
    let small = order
        .sort(small)
        .into_iter()
        .find_map(|best| Some((best.clone(), Trial::filling(best, WeightUnits::BLOCK)?)));
    let large = leaders.iter().filter_map(|leader| {
        let growth = Growth::of(leader)?;
        let race = Race::of(&growth.fill(PART_OF_A_BLOCK)?.1, 2);
        Some((growth, race))
    });
    small.into_iter().chain(order.sort(large).iter().find_map(|best| best.fill(WeightUnits::BLOCK)))
}

fn fault(race: &Race, worst_case: Duration) -> Option<&'static str> {
    if race.is_valid() && race.ratio() < 1.0 {
        Some("A valid block is slower than in libsimplicity")
    } else {
        (race.ours > worst_case)
            .then_some("A block is slower than the worst case that docs/threats.md states")
    }
}
