//! The closing summary of a replay.

use std::cmp::Reverse;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use simval_node::CheckedBlock;
use simval_node::folder::ReplayedBlock;

use crate::terminal::counted;

/// How many of the slowest blocks the summary names.
const SLOWEST: usize = 5;

pub(super) struct Summary {
    start: Instant,
    heights: Option<(u32, u32)>,
    bytes: u64,
    spends: usize,
    invalid: usize,
    undecided: usize,
    /// The time, height and number of spends of the slowest blocks.
    slowest: Vec<(Reverse<Duration>, u32, usize)>,
}

impl Summary {
    pub(super) fn new() -> Self {
        Self {
            start: Instant::now(),
            heights: None,
            bytes: 0,
            spends: 0,
            invalid: 0,
            undecided: 0,
            slowest: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, replayed: &ReplayedBlock) {
        let CheckedBlock { height, findings, .. } = &replayed.block;
        self.heights = Some((self.heights.map_or(*height, |(first, _)| first), *height));
        self.bytes += u64::from(replayed.size);
        self.spends += findings.spends;
        self.invalid += findings.invalid.len();
        self.undecided += findings.undecided.len();
        if findings.spends > 0 {
            self.slowest.push((Reverse(replayed.time), *height, findings.spends));
            self.slowest.sort_unstable();
            self.slowest.truncate(SLOWEST);
        }
    }

    pub(super) fn print(&self, out: &mut impl Write) -> io::Result<()> {
        let Some((first, last)) = self.heights else { return writeln!(out, "no block was replayed") };
        let (blocks, seconds) = ((last - first) as usize + 1, self.start.elapsed().as_secs_f64());
        let (invalid, undecided) = (self.invalid, self.undecided);
        let spends = counted(self.spends, "Simplicity spend");
        writeln!(
            out,
            "{}, heights {first} to {last}: {spends}, {invalid} invalid, {undecided} undecided",
            counted(blocks, "block")
        )?;
        let [blocks, spends, megabytes] =
            [blocks as f64, self.spends as f64, self.bytes as f64 / 1e6].map(|all| all / seconds);
        writeln!(out, "{seconds:.2} s: {blocks:.0} blocks/s, {spends:.0} spends/s, {megabytes:.1} MB/s")?;
        self.slowest.iter().try_for_each(|(Reverse(time), height, spends)| {
            let milliseconds = time.as_secs_f64() * 1e3;
            writeln!(out, "slowest: block {height}, {milliseconds:.1} ms for {}", counted(*spends, "spend"))
        })
    }
}
