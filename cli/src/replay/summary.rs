//! The closing summary of a replay.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use serde::Serialize;
use simval_node::CheckedBlock;
use simval_node::folder::ReplayedBlock;

use crate::terminal::counted;

/// How many of the slowest blocks the summary names.
const SLOWEST: usize = 5;

#[derive(Clone, Copy, Default, Serialize)]
struct Totals {
    blocks: usize,
    bytes: u64,
    spends: usize,
    invalid: usize,
    undecided: usize,
    cost: u64,
    validation_seconds: f64,
    /// Of the whole run.
    seconds: f64,
}

pub(super) struct Summary {
    start: Instant,
    heights: Option<(u32, u32)>,
    totals: Totals,
    /// The time, height and number of spends of the slowest blocks.
    slowest: Vec<(Reverse<Duration>, u32, usize)>,
}

impl Summary {
    pub(super) fn new() -> Self {
        Self { start: Instant::now(), heights: None, totals: Totals::default(), slowest: Vec::new() }
    }

    pub(super) fn add(&mut self, replayed: &ReplayedBlock) {
        let CheckedBlock { height, findings, .. } = &replayed.block;
        self.heights = Some((self.heights.map_or(*height, |(first, _)| first), *height));
        self.totals.blocks += 1;
        self.totals.cost += replayed.cost;
        self.totals.validation_seconds += replayed.time.as_secs_f64();
        self.totals.bytes += u64::from(replayed.size);
        self.totals.spends += findings.spends;
        self.totals.invalid += findings.invalid.len();
        self.totals.undecided += findings.undecided.len();
        if findings.spends > 0 {
            self.slowest.push((Reverse(replayed.time), *height, findings.spends));
            self.slowest.sort_unstable();
            self.slowest.truncate(SLOWEST);
        }
    }

    pub(super) fn last_height(&self) -> Option<u32> {
        self.heights.map(|(_, last)| last)
    }

    fn totals(&self) -> Totals {
        Totals { seconds: self.start.elapsed().as_secs_f64(), ..self.totals }
    }

    pub(super) fn json(&self) -> impl Serialize {
        BTreeMap::from([("summary", self.totals())])
    }

    pub(super) fn print(&self, out: &mut impl Write) -> io::Result<()> {
        let Some((first, last)) = self.heights else { return writeln!(out, "no block was replayed") };
        let Totals { blocks, bytes, spends, invalid, undecided, seconds, .. } = self.totals();
        writeln!(
            out,
            "{}, heights {first} to {last}: {}, {invalid} invalid, {undecided} undecided",
            counted(blocks, "block"),
            counted(spends, "Simplicity spend")
        )?;
        let [blocks, spends, megabytes] =
            [blocks as f64, spends as f64, bytes as f64 / 1e6].map(|all| all / seconds);
        writeln!(out, "{seconds:.2} s: {blocks:.0} blocks/s, {spends:.0} spends/s, {megabytes:.1} MB/s")?;
        self.slowest.iter().try_for_each(|(Reverse(time), height, spends)| {
            let milliseconds = time.as_secs_f64() * 1e3;
            writeln!(out, "slowest: block {height}, {milliseconds:.1} ms for {}", counted(*spends, "spend"))
        })
    }
}
