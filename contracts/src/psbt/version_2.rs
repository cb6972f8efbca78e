//! Version 2, whose maps hold the transaction piece by piece. A PSET is always of this version.

use simval_platform::TryVec;
use simval_primitives::{Input, Reader, Stack};

use super::fields::*;
use super::map::Map;
use super::{PsbtError, complete};
use crate::draft::Fields;

/// Reads the maps that follow `global`. The two functions finish an input, and make an output, of their chain.
pub(super) fn read<'a, I, O>(
    global: &Map<'a>,
    reader: &mut Reader<'a>,
    mut input_of: impl FnMut(Input<'a>, Map<'a>) -> Result<I, PsbtError>,
    mut output_of: impl FnMut(usize, &Map<'a>) -> Result<O, PsbtError>,
) -> Result<Fields<I, O>, PsbtError> {
    global.check(GLOBAL, 2)?;
    let (mut inputs, mut outputs, mut locks) = (Vec::new(), Vec::new(), Vec::new());
    let (input_count, output_count) =
        (global.required(INPUT_COUNT, Reader::length)?, global.required(OUTPUT_COUNT, Reader::length)?);
    for index in 0..input_count {
        let map = global.read_part(reader, ("input", index), INPUT, 2)?;
        let mut input = Input {
            previous_txid: map.required(PREVIOUS_TXID, Reader::array)?,
            previous_index: map.required(OUTPUT_INDEX, Reader::u32)?,
            sequence: map.optional(SEQUENCE, Reader::u32)?.unwrap_or(u32::MAX),
            script_sig: &[],
            witness: Stack::default(),
        };
        complete(&mut input, &map)?;
        locks.try_push([
            map.optional(REQUIRED_HEIGHT, Reader::u32)?,
            map.optional(REQUIRED_TIME, Reader::u32)?,
        ])?;
        inputs.try_push(input_of(input, map)?)?;
    }
    for index in 0..output_count {
        outputs.try_push(output_of(index, &global.read_part(reader, ("output", index), OUTPUT, 2)?)?)?;
    }
    if inputs.is_empty() {
        return Err(global.fault("has no input"));
    }
    let lock_time = lock_time(locks, global.optional(FALLBACK_LOCK_TIME, Reader::u32)?.unwrap_or(0))
        .ok_or_else(|| {
            global.fault("has one input that needs a lock height, and one that needs a lock time")
        })?;
    Ok(Fields { version: global.required(TX_VERSION, Reader::u32)?, lock_time, inputs, outputs })
}

/// Each input may ask for a height, a time, or either. The latest of a kind that suits them all counts; heights first.
fn lock_time(mut locks: Vec<[Option<u32>; 2]>, fallback: u32) -> Option<u32> {
    locks.retain(|lock| *lock != [None; 2]);
    let latest = |kind: usize| locks.iter().try_fold(0, |latest, lock| Some(lock[kind]?.max(latest)));
    if locks.is_empty() { Some(fallback) } else { latest(0).or(latest(1)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lock_time_suits_every_input() {
        const TIME: u32 = 500_000_000;
        let (height, time, either) = ([Some(20), None], [None, Some(TIME)], [Some(10), Some(TIME + 1)]);
        let known = [
            ([[None; 2]; 2], Some(99)),
            ([[None; 2], either], Some(10)),
            ([height, either], Some(20)),
            ([time, either], Some(TIME + 1)),
            ([time, height], None),
        ];
        for (locks, expected) in known {
            assert_eq!(lock_time(locks.into(), 99), expected, "{locks:?}");
        }
    }
}
