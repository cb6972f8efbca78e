//! `hunt-search FOLDER JOB SECONDS`: breeds the spends that take simval longest. `assurance/hunt` builds and runs it.
//!
//! It keeps the best specimen for each block of code, and not only for their sum. So a path that is cheap at first has
//! a line of its own, in which it can grow.

mod board;
mod counters;

use std::collections::HashSet;
use std::error::Error;
use std::path::Path;
use std::rc::Rc;
use std::time::{Duration, Instant, SystemTime};

use rand::Rng as _;
use simval_search::{Chain, Specimen, Trial, WeightUnits, finds, mutant, ordinary_seeds, timed};
use simval_testkit::{Rng, rng};

use self::board::{Board, Entry};
use self::counters::{Counters, allocated_by};

/// A block of specimens that take less, in estimated nanoseconds for each weight unit, is too quick to compare.
const COMPARED_MIN: f64 = 5.0;

/// How often the finds are saved, and those of other jobs taken in.
const ROUND: Duration = Duration::from_secs(120);

/// The boards of one chain.
struct Boards {
    valid_by_weight: Board,
    invalid_by_weight: Board,
    /// The measure is libsimplicity's time. Noise only lengthens that, so it can hide a record but not make one.
    valid_by_oracle: Board,
}

struct Search {
    counters: Counters,
    boards: [Boards; 2],
    tried: u64,
    valid: u64,
    /// The most that a record holder has taken of the memory that it is allowed.
    memory_percent: u64,
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let [folder, job, seconds] = &arguments[..] else {
        return Err("usage: hunt-search FOLDER JOB SECONDS".into());
    };
    let (folder, start, duration) =
        (Path::new(folder), Instant::now(), Duration::from_secs(seconds.parse()?));
    let counters = Counters::new().ok_or("this build has no counters: run assurance/hunt")?;
    let seed = SystemTime::UNIX_EPOCH.elapsed()?.as_secs() * 1000 + job.parse::<u64>()?;
    let (mut search, mut known, rng) = (Search::new(counters), HashSet::new(), &mut rng(seed));
    let seeds = ordinary_seeds();
    while start.elapsed() < duration {
        for specimen in seeds.iter().cloned().chain(finds::load(folder)?) {
            if !known.contains(&specimen) {
                search.judge(specimen.clone());
                known.insert(specimen);
            }
        }
        let end = duration.min(start.elapsed() + ROUND);
        while start.elapsed() < end {
            let [parent, donor] = [(); 2].map(|()| search.choose(rng).unwrap_or(&seeds[0]));
            search.judge(mutant(parent, donor, rng));
        }
        let holders: HashSet<_> =
            search.boards.iter().flat_map(Boards::all).flat_map(Board::holders).collect();
        finds::save(folder, &format!("job-{job}"), holders.iter().copied())?;
        known.extend(holders.iter().copied().cloned());
        let (seconds, Search { tried, valid, memory_percent, .. }) = (start.elapsed().as_secs(), &search);
        println!(
            "job {job}, {seconds} s: {tried} tried, {valid} valid, {} kept; at most {memory_percent}% of the stated memory",
            holders.len()
        );
    }
    Ok(())
}

impl Boards {
    fn all(&self) -> [&Board; 3] {
        [&self.valid_by_weight, &self.invalid_by_weight, &self.valid_by_oracle]
    }
}

impl Search {
    fn new(counters: Counters) -> Self {
        let board = || Board::new(counters.features());
        let boards = Chain::ALL.map(|_| Boards {
            valid_by_weight: board(),
            invalid_by_weight: board(),
            valid_by_oracle: board(),
        });
        Self { counters, boards, tried: 0, valid: 0, memory_percent: 0 }
    }

    fn choose(&self, rng: &mut Rng) -> Option<&Specimen> {
        let kind = [0, 0, 1, 2, 2][rng.random_range(0..5)];
        self.boards[rng.random_range(0..2)].all()[kind].choose(rng)
    }

    fn judge(&mut self, specimen: Specimen) {
        let Some(trial) = Trial::alone(&specimen, WeightUnits::FIND) else { return };
        let (result, times) = self.counters.during(|| trial.run());
        (self.tried, self.valid) = (self.tried + 1, self.valid + u64::from(result == "OK"));
        let (weight, boards) = (trial.weight().0, &mut self.boards[specimen.chain as usize]);
        let entry = Rc::new(Entry { bulk: weight as usize + 50 * specimen.gene_count(), specimen });

        let oracle = || {
            let (theirs, time) = timed(|| trial.run_oracle());
            assert_eq!(result, theirs, "the verdicts differ: {}", serde_json::json!(entry.specimen));
            time.as_nanos() as f64
        };
        let is_compared = result == "OK" && times.total >= COMPARED_MIN * weight as f64;
        let by_weight =
            if result == "OK" { &mut boards.valid_by_weight } else { &mut boards.invalid_by_weight };
        let mut contests = vec![(by_weight, weight as f64)];
        contests.extend(is_compared.then(|| (&mut boards.valid_by_oracle, oracle())));
        contests.retain(|(board, measure)| !board.broken(&times, *measure, entry.bulk).is_empty());
        if !contests.is_empty() {
            let (taken, allowed) = (allocated_by(|| trial.run()), trial.memory_allowed());
            assert!(taken <= allowed, "{taken} bytes, of {allowed}: {}", serde_json::json!(entry.specimen));
            self.memory_percent = self.memory_percent.max((100 * taken).div_ceil(allowed));
            // Only a second run shows which memory is taken again on every call.
            let (_, times) = self.counters.during(|| trial.run());
            for (board, measure) in contests {
                board.enter(&board.broken(&times, measure, entry.bulk), &entry);
            }
        }
    }
}
