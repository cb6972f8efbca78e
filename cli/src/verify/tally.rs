//! The counts behind the summary line and the exit status.

use std::io::{self, Write};

use simval_consensus::{Admission, Verdict};

use super::Outcome;
use crate::report::NO_SPEND;
use crate::terminal::{Status, counted};

#[derive(Default)]
pub(super) struct Tally {
    transactions: usize,
    non_standard: usize,
    unreadable: usize,
    valid: usize,
    invalid: usize,
    undecided: usize,
    others: usize,
    cost: u64,
}

impl Tally {
    pub(super) fn add(&mut self, outcome: &Outcome, status: &mut Status) {
        self.transactions += 1;
        match outcome.admission {
            Some(Admission::Accepted { cost_milliweight, .. }) => self.cost += cost_milliweight,
            Some(Admission::NonStandard(_)) => {
                self.non_standard += 1;
                status.raise(Status::NonStandard);
            }
            _ => {}
        }
        for verdict in outcome.verdicts {
            status.raise(Status::of(verdict));
            match verdict {
                Verdict::Valid(_) => self.valid += 1,
                Verdict::Invalid(_) => self.invalid += 1,
                Verdict::NotSimplicity => self.others += 1,
                _ => self.undecided += 1,
            }
        }
    }

    pub(super) fn add_unreadable(&mut self, count: usize, status: &mut Status) {
        self.unreadable += count;
        status.raise(if count > 0 { Status::Unjudged } else { Status::Clean });
    }

    pub(super) fn met_no_spend(&self) -> bool {
        self.transactions > 0 && self.valid + self.invalid + self.undecided + self.non_standard == 0
    }

    pub(super) fn print(&self, out: &mut impl Write, with_cost: bool) -> io::Result<()> {
        let inputs = counted(self.valid + self.invalid + self.undecided + self.others, "input");
        write!(
            out,
            "{}, {inputs}: {} valid, {} invalid, {} not Simplicity",
            counted(self.transactions, "transaction"),
            self.valid,
            self.invalid,
            self.others
        )?;
        if self.undecided > 0 {
            write!(out, ", {} undecided", self.undecided)?;
        }
        if with_cost {
            write!(
                out,
                "; {} non-standard; the accepted ones cost {} milli-WU",
                counted(self.non_standard, "transaction"),
                self.cost
            )?;
        }
        if self.unreadable > 0 {
            write!(out, "; {} could not be read", counted(self.unreadable, "record"))?;
        }
        writeln!(out)?;
        if self.met_no_spend() { writeln!(out, "{NO_SPEND}") } else { Ok(()) }
    }
}
