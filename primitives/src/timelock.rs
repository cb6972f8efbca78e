//! The meaning of lock times and sequence numbers (BIP-65 and BIP-68).

/// A lock in one of its two units.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lock<T> {
    /// A height, or a distance in blocks.
    Blocks(T),
    /// A time, or a duration in units of 512 seconds.
    Time(T),
}

/// Reads a transaction's lock time.
#[inline]
pub fn parse_lock(lock_time: u32) -> Lock<u32> {
    if lock_time < bitcoin::absolute::LOCK_TIME_THRESHOLD {
        Lock::Blocks(lock_time)
    } else {
        Lock::Time(lock_time)
    }
}

/// Reads an input's sequence number; `None` if it sets no relative lock.
#[inline]
pub fn parse_sequence(sequence: u32) -> Option<Lock<u16>> {
    let (is_disabled, is_time) = (sequence >> 31 == 1, sequence >> 22 & 1 == 1);
    (!is_disabled).then_some(if is_time {
        Lock::Time(sequence as u16)
    } else {
        Lock::Blocks(sequence as u16)
    })
}
