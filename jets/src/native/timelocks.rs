//! Timelocks. A lock that is not in force reads as 0, so a check for 0 always passes.

use simval_primitives::Common;
use simval_primitives::timelock::Lock;
pub(crate) use simval_primitives::timelock::{parse_lock, parse_sequence};

use crate::{Context, Halt};

pub(crate) fn tx_lock_height(transaction: &Common) -> u32 {
    if let Some(Lock::Blocks(height)) = transaction.absolute_lock() { height } else { 0 }
}

pub(crate) fn tx_lock_time(transaction: &Common) -> u32 {
    if let Some(Lock::Time(time)) = transaction.absolute_lock() { time } else { 0 }
}

pub(crate) fn lock_distance(transaction: &Common, index: u32) -> Option<u16> {
    let lock = transaction.relative_lock(transaction.input_sequence(index)?);
    Some(if let Some(Lock::Blocks(distance)) = lock { distance } else { 0 })
}

pub(crate) fn lock_duration(transaction: &Common, index: u32) -> Option<u16> {
    let lock = transaction.relative_lock(transaction.input_sequence(index)?);
    Some(if let Some(Lock::Time(duration)) = lock { duration } else { 0 })
}

pub(crate) fn check_lock_distance(context: &mut Context, distance: u16) -> Result<(), Halt> {
    Halt::unless(distance <= context.current(lock_distance)?)
}

pub(crate) fn check_lock_duration(context: &mut Context, duration: u16) -> Result<(), Halt> {
    Halt::unless(duration <= context.current(lock_duration)?)
}
