//! The command's reader of files, for the fuzz targets. In any other build this library is empty.

#![cfg_attr(fuzzing, allow(dead_code, reason = "only the reader is called"))]

#[cfg(fuzzing)]
mod input;
#[cfg(fuzzing)]
mod options;
#[cfg(fuzzing)]
mod terminal;

/// How many records in `bytes` can be read, and how many cannot.
#[cfg(fuzzing)]
pub fn count_records(bytes: &[u8]) -> [usize; 2] {
    let mut counts = [0; 2];
    // Counting does not fail.
    let reading = input::Reading::new(Default::default(), input::Needs::Everything, &[]);
    let _ = input::read_stream("", Ok(bytes), &reading, &mut |items| {
        items.iter().for_each(|item| counts[usize::from(item.final_record().is_err())] += 1);
        Ok(())
    });
    counts
}
