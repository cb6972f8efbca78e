//! For each feature, the specimen that has most of it.

use std::rc::Rc;

use rand::Rng as _;
use simval_search::Specimen;
use simval_testkit::Rng;

use crate::counters::Times;

/// A smaller gain is not worth a larger specimen.
const GAIN_MIN: f64 = 1.02;

#[derive(Clone)]
struct Record {
    score: f64,
    holder: Rc<Entry>,
}

/// A specimen, with what it takes to try it.
pub(crate) struct Entry {
    pub(crate) specimen: Specimen,
    /// Its weight, and more for each of its genes.
    pub(crate) bulk: usize,
}

pub(crate) struct Board {
    records: Vec<Option<Record>>,
    /// The features that have a record.
    held: Vec<usize>,
}

impl Board {
    pub(crate) fn new(features: usize) -> Self {
        Self { records: vec![None; features], held: Vec::new() }
    }

    /// The records that these times would break, as a share of `measure`. A smaller specimen need only equal one.
    pub(crate) fn broken(&self, times: &Times, measure: f64, bulk: usize) -> Vec<(usize, f64)> {
        let scores = times.features.iter().map(|&(feature, time)| (feature, time / measure));
        let breaks = |&(feature, score): &(usize, f64)| {
            self.records[feature].as_ref().is_none_or(|record| {
                score > GAIN_MIN * record.score
                    || (GAIN_MIN * score > record.score && bulk < record.holder.bulk)
            })
        };
        scores.filter(breaks).collect()
    }

    pub(crate) fn enter(&mut self, broken: &[(usize, f64)], holder: &Rc<Entry>) {
        for &(feature, score) in broken {
            let known = self.records[feature].as_ref().map(|record| record.score);
            self.held.extend(known.is_none().then_some(feature));
            // A record never falls, or many small steps down would lose it.
            self.records[feature] =
                Some(Record { score: score.max(known.unwrap_or(0.0)), holder: holder.clone() });
        }
    }

    /// A holder, more likely one of a high record, and one that is quick to try.
    pub(crate) fn choose(&self, rng: &mut Rng) -> Option<&Specimen> {
        let leader = |_| {
            let draws = [1, 1, 4, 16, 256][rng.random_range(0..5)];
            let draw =
                |_| self.records[*self.held.get(rng.random_range(0..self.held.len().max(1)))?].as_ref();
            (0..draws).filter_map(draw).max_by(|a, b| a.score.total_cmp(&b.score))
        };
        Some(&(0..2).filter_map(leader).min_by_key(|record| record.holder.bulk)?.holder.specimen)
    }

    pub(crate) fn holders(&self) -> impl Iterator<Item = &Specimen> {
        self.records.iter().flatten().map(|record| &record.holder.specimen)
    }
}
