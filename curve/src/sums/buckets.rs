//! Many sums at once, so that their additions can share inversions.
//!
//! A point that meets another in its bucket takes it out, and the two wait in a queue. When the queue is full, its pairs
//! are added together, and each sum goes back to its bucket like any other point. So nothing needs sorting, and the
//! number of additions and inversions does not depend on how the points are spread.

use simval_platform::{OutOfMemory, TryVec};

use super::chords;
use crate::field::FieldElement;
use crate::point::Affine;

/// How many additions share an inversion. It is a multiple of 4.
const QUEUE: usize = 512;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct CacheLine(Affine);

#[derive(Default)]
pub(crate) struct Buckets {
    points: Vec<CacheLine>,
    is_filled: Vec<bool>,
    queue: Vec<[Affine; 2]>,
    /// The bucket of each pair in the queue.
    owners: Vec<usize>,
    scratch: Vec<FieldElement>,
    #[cfg(target_arch = "x86_64")]
    lanes_scratch: Vec<crate::field::lanes::Lanes>,
}

impl Buckets {
    /// Makes `count` empty buckets. Nothing else allocates.
    pub(crate) fn reset(&mut self, count: usize) -> Result<(), OutOfMemory> {
        self.points.try_resize(count, CacheLine(Affine::GENERATOR))?;
        self.is_filled.clear();
        self.is_filled.try_resize(count, false)?;
        self.queue.try_reset(QUEUE)?;
        self.owners.try_reset(QUEUE)?;
        #[cfg(target_arch = "x86_64")]
        self.lanes_scratch.try_reset(QUEUE / 4)?;
        self.scratch.try_reset(QUEUE)
    }

    /// Adds a point of the curve to a bucket.
    #[inline(always)]
    pub(crate) fn add(&mut self, bucket: usize, point: &Affine) {
        if let Some(other) = self.meet(bucket, point) {
            self.queue.push([*point, other]);
            self.owners.push(bucket);
            while self.queue.len() == QUEUE {
                self.work_off();
            }
        }
    }

    /// Completes all additions.
    pub(crate) fn finish(&mut self) {
        while !self.queue.is_empty() {
            self.work_off();
        }
    }

    /// The sum of what was added to a bucket, unless it is infinite. Nothing may have been added to it since `finish`.
    #[inline(always)]
    pub(crate) fn get(&self, bucket: usize) -> Option<Affine> {
        self.is_filled[bucket].then(|| self.points[bucket].0)
    }

    /// Takes the bucket's point out if it has one, and otherwise leaves `point` there.
    #[inline(always)]
    fn meet(&mut self, bucket: usize, point: &Affine) -> Option<Affine> {
        let other = self.get(bucket);
        self.is_filled[bucket] = other.is_none();
        if other.is_none() {
            self.points[bucket].0 = *point;
        }
        other
    }

    /// Adds the pairs of the queue. Those sums that meet another point stay in it.
    #[inline(never)]
    fn work_off(&mut self) {
        if !self.add_in_lanes() {
            self.scratch.resize(self.queue.len(), FieldElement::ZERO);
            chords::add_pairs(&mut self.queue, &mut self.scratch);
        }
        let mut kept = 0;
        for index in 0..self.queue.len() {
            let (bucket, sum) = (self.owners[index], self.queue[index][0]);
            if !sum.y.is_zero()
                && let Some(other) = self.meet(bucket, &sum)
            {
                (self.owners[kept], self.queue[kept]) = (bucket, [sum, other]);
                kept += 1;
            }
        }
        self.queue.truncate(kept);
        self.owners.truncate(kept);
    }

    /// Whether the vector kernel could add the pairs.
    fn add_in_lanes(&mut self) -> bool {
        #[cfg(target_arch = "x86_64")]
        if simval_platform::cpu::features().avx2 {
            let count = self.queue.len();
            self.queue.resize(count.next_multiple_of(4), self.queue[0]);
            let fours = self.queue.as_chunks_mut().0;
            #[allow(unsafe_code)]
            // SAFETY: the CPU has AVX2.
            let is_done = unsafe { super::chords_avx2::add_pairs(fours, &mut self.lanes_scratch) };
            self.queue.truncate(count);
            return is_done;
        }
        false
    }
}
