//! Vectors that report a lack of memory instead of aborting, so that it can become "could not decide".

use std::collections::TryReserveError;

use crate::pages::prefer_huge_pages;

/// An allocation failed. It says nothing about the input being checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("out of memory")]
pub struct OutOfMemory;

impl From<TryReserveError> for OutOfMemory {
    fn from(_: TryReserveError) -> Self {
        Self
    }
}

/// Scratch vectors up to this size keep their memory from one use to the next.
pub const RETAINED_BYTES: usize = 1 << 20;

/// Fallible growth, and reuse, of a vector whose size depends on input.
pub trait TryVec<T>: Sized {
    /// An empty vector with room for `capacity` values.
    fn try_with_room(capacity: usize) -> Result<Self, OutOfMemory>;

    /// A vector of `values`.
    fn try_collect(values: impl IntoIterator<Item = T>) -> Result<Self, OutOfMemory>;

    /// Appends `value`.
    fn try_push(&mut self, value: T) -> Result<(), OutOfMemory>;

    /// Empties the vector and makes room for `capacity` values.
    fn try_reset(&mut self, capacity: usize) -> Result<(), OutOfMemory>;

    /// Sets the length, appending copies of `value` if that lengthens it.
    fn try_resize(&mut self, len: usize, value: T) -> Result<(), OutOfMemory>
    where
        T: Clone;

    /// Empties the vector, and frees its memory if that is large.
    fn release(&mut self);
}

impl<T> TryVec<T> for Vec<T> {
    #[inline]
    fn try_with_room(capacity: usize) -> Result<Self, OutOfMemory> {
        let mut values = Self::new();
        values.try_reserve_exact(capacity)?;
        Ok(values)
    }

    fn try_collect(values: impl IntoIterator<Item = T>) -> Result<Self, OutOfMemory> {
        let mut values = values.into_iter();
        let mut all = Self::try_with_room(values.size_hint().0)?;
        values.try_for_each(|value| all.try_push(value))?;
        Ok(all)
    }

    #[inline]
    fn try_push(&mut self, value: T) -> Result<(), OutOfMemory> {
        if self.len() == self.capacity() {
            grow(self, self.len() + 1)?;
        }
        self.push(value);
        Ok(())
    }

    #[inline]
    fn try_reset(&mut self, capacity: usize) -> Result<(), OutOfMemory> {
        self.clear();
        if capacity > self.capacity() {
            // Growing in place would copy what is no longer needed.
            *self = Vec::new();
            self.try_reserve_exact(capacity)?;
            prefer_huge_pages(self.spare_capacity_mut());
        }
        Ok(())
    }

    #[inline]
    fn try_resize(&mut self, len: usize, value: T) -> Result<(), OutOfMemory>
    where
        T: Clone,
    {
        if len > self.capacity() {
            grow(self, len)?;
            prefer_huge_pages(self.spare_capacity_mut());
        }
        self.resize(len, value);
        Ok(())
    }

    #[inline]
    fn release(&mut self) {
        if self.capacity() * size_of::<T>() > RETAINED_BYTES {
            *self = Vec::new();
        }
        self.clear();
    }
}

/// Makes room for `len` values by doubling, but passes [`RETAINED_BYTES`] only if they do. Otherwise an input could have
/// a vector freed, and faulted in again on the next call, with half of the memory that this is meant to take.
#[cold]
fn grow<T>(values: &mut Vec<T>, len: usize) -> Result<(), OutOfMemory> {
    let retained = RETAINED_BYTES / size_of::<T>().max(1);
    if len <= retained && retained < 2 * values.capacity() {
        Ok(values.try_reserve_exact(retained - values.len())?)
    } else {
        Ok(values.try_reserve(len - values.len())?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_buffer_that_grew_to_a_size_that_is_kept_is_kept() {
        let (mut resized, mut pushed) = (Vec::new(), Vec::new());
        for len in [RETAINED_BYTES / 8 * 5, RETAINED_BYTES / 8 * 6, RETAINED_BYTES] {
            resized.try_resize(len, 0u8).unwrap();
        }
        (0..RETAINED_BYTES / 12).for_each(|_| pushed.try_push([0u8; 12]).unwrap());
        resized.release();
        pushed.release();
        assert_eq!([resized.capacity(), pushed.capacity()], [RETAINED_BYTES, RETAINED_BYTES / 12]);
    }

    #[test]
    fn an_impossible_size_is_an_error() {
        assert_eq!(Vec::<u64>::new().try_reset(usize::MAX / 8), Err(OutOfMemory));
        assert_eq!(Vec::<u64>::new().try_resize(usize::MAX / 8, 0), Err(OutOfMemory));
    }

    #[test]
    fn releasing_keeps_only_small_buffers() {
        for (len, kept) in [(RETAINED_BYTES, RETAINED_BYTES), (RETAINED_BYTES + 1, 0)] {
            let mut buffer = vec![0u8; len];
            buffer.release();
            assert_eq!((buffer.len(), buffer.capacity()), (0, kept));
        }
    }
}
