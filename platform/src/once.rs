//! A value that is made once, by work that may run out of memory.

use std::sync::{Mutex, OnceLock, PoisonError};

use crate::OutOfMemory;

/// Like `OnceLock`, but a failure is not remembered: the next caller tries again.
#[derive(Debug, Default)]
pub struct TryOnce<T> {
    value: OnceLock<T>,
    making: Mutex<()>,
}

impl<T> TryOnce<T> {
    /// Not yet made.
    pub const fn new() -> Self {
        Self { value: OnceLock::new(), making: Mutex::new(()) }
    }

    /// The value, from `make` if there is none yet. Other threads wait meanwhile.
    #[inline]
    pub fn get_or_try(&self, make: impl FnOnce() -> Result<T, OutOfMemory>) -> Result<&T, OutOfMemory> {
        self.value.get().map_or_else(|| self.make(make), Ok)
    }

    #[cold]
    fn make(&self, make: impl FnOnce() -> Result<T, OutOfMemory>) -> Result<&T, OutOfMemory> {
        let _alone = self.making.lock().unwrap_or_else(PoisonError::into_inner);
        self.value.get().map_or_else(|| make().map(|value| self.value.get_or_init(|| value)), Ok)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_success_is_remembered() {
        let once = TryOnce::new();
        assert_eq!(once.get_or_try(|| Err(OutOfMemory)), Err(OutOfMemory));
        assert_eq!(once.get_or_try(|| Ok(1)), Ok(&1));
        assert_eq!(once.get_or_try(|| Ok(2)), Ok(&1));
    }
}
