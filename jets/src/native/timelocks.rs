//! Timelocks. A lock that is not in force reads as 0, so a check for 0 always passes.

use simval_primitives::timelock::Lock;
pub(crate) use simval_primitives::timelock::{parse_lock, parse_sequence};

use super::fields::current_sequence;
use crate::{Context, Halt};

fn at_most<T: Ord>(demanded: T, lock: T) -> Result<(), Halt> {
    if demanded <= lock { Ok(()) } else { Err(Halt::Failed) }
}

pub(crate) fn tx_is_final(context: &mut Context, (): ()) -> Result<bool, Halt> {
    Ok(context.env.shared().is_final())
}

pub(crate) fn tx_lock_height(context: &mut Context, (): ()) -> Result<u32, Halt> {
    Ok(match context.env.absolute_lock() {
        Some(Lock::Blocks(height)) => height,
        _ => 0,
    })
}

pub(crate) fn check_lock_height(context: &mut Context, height: u32) -> Result<(), Halt> {
    at_most(height, tx_lock_height(context, ())?)
}

pub(crate) fn tx_lock_time(context: &mut Context, (): ()) -> Result<u32, Halt> {
    Ok(match context.env.absolute_lock() {
        Some(Lock::Time(time)) => time,
        _ => 0,
    })
}

pub(crate) fn check_lock_time(context: &mut Context, time: u32) -> Result<(), Halt> {
    at_most(time, tx_lock_time(context, ())?)
}

pub(crate) fn tx_lock_distance(context: &mut Context, (): ()) -> Result<u16, Halt> {
    Ok(match context.env.relative_lock(current_sequence(context, ())?) {
        Some(Lock::Blocks(distance)) => distance,
        _ => 0,
    })
}

pub(crate) fn check_lock_distance(context: &mut Context, distance: u16) -> Result<(), Halt> {
    at_most(distance, tx_lock_distance(context, ())?)
}

pub(crate) fn tx_lock_duration(context: &mut Context, (): ()) -> Result<u16, Halt> {
    Ok(match context.env.relative_lock(current_sequence(context, ())?) {
        Some(Lock::Time(duration)) => duration,
        _ => 0,
    })
}

pub(crate) fn check_lock_duration(context: &mut Context, duration: u16) -> Result<(), Halt> {
    at_most(duration, tx_lock_duration(context, ())?)
}
