//! Timelocks: the three fields that decide them, and which of them stands in the way.

use simval_primitives::timelock::{Lock, parse_lock, parse_sequence};

use crate::{Explainer, Explanation, Topic};

/// Liquid's relative timelocks look at all inputs.
const OF_ALL_INPUTS: &str = "broken_do_not_use_";

/// Adds the findings if `jet` reads or checks a timelock. `demanded` is what a checking jet was given.
pub(crate) fn examine(
    found: &mut Explanation,
    explainer: &Explainer,
    index: usize,
    jet: &str,
    demanded: Option<u64>,
) {
    let (name, is_of_all) = jet.strip_prefix(OF_ALL_INPUTS).map_or((jet, false), |name| (name, true));
    let Some(kind) = name.strip_prefix("check_lock_").or(name.strip_prefix("tx_lock_")) else { return };
    let (common, sequence) = (explainer.env.common(), explainer.inputs[index].input.sequence);
    let (lock_time, version) = (common.lock_time(), common.version());
    let unit = |is_time| if is_time { "units of 512 seconds" } else { "blocks" };
    let absolute = if matches!(parse_lock(lock_time), Lock::Time(_)) { "time" } else { "height" };
    let relative = |sequence| {
        parse_sequence(sequence).map(|lock| match lock {
            Lock::Blocks(length) => (length, false),
            Lock::Time(length) => (length, true),
        })
    };
    let meaning = match relative(sequence) {
        _ if sequence == u32::MAX => "final".into(),
        None => "no relative lock".into(),
        Some((length, is_time)) => format!("a relative lock of {length} {}", unit(is_time)),
    };
    found.add(Topic::LockTime, format!("{lock_time}, a {absolute}"));
    found.add(Topic::Sequence, format!("{sequence:#010x}, {meaning}"));
    found.add(Topic::Version, version.to_string());

    let wants_time = kind == "duration";
    let sequences =
        explainer.inputs.iter().map(|entry| entry.input.sequence).filter(|_| is_of_all).chain([sequence]);
    let cause = match kind {
        "height" | "time" if common.tx_is_final() => {
            "Every input has the sequence 0xffffffff, which switches the lock time off.".into()
        }
        "height" | "time" if absolute != kind => {
            format!(
                "The lock time is a {absolute}, and counts as 0 where a {kind} is asked for. Times start at 500000000."
            )
        }
        "height" | "time" => format!("The lock time is on, and reaches the {kind} {lock_time}."),
        _ if version < 2 => format!("The version is {version}, which switches relative locks off."),
        _ => match sequences.filter_map(relative).filter(|&(_, is_time)| is_time == wants_time).max() {
            Some((length, _)) => {
                format!("The relative lock is on, and reaches {length} {}.", unit(wants_time))
            }
            None if relative(sequence).is_none() => {
                "Bit 31 of the sequence switches its relative lock off.".into()
            }
            None => format!(
                "Bit 22 of the sequence makes it count {}, not {}.",
                unit(!wants_time),
                unit(wants_time)
            ),
        },
    };
    let Some(demanded) = demanded else { return found.add(Topic::Lock, cause) };
    found.add(Topic::Lock, format!("The program demands a {kind} of {demanded}. {cause}"));
    found.advise(match kind {
        "height" | "time" => {
            format!("Set the lock time to a {kind} of at least {demanded}, and a sequence below 0xffffffff. Then sign again.")
        }
        _ => format!(
            "Set the version to 2, and the sequence to {:#010x}. Then sign again.",
            demanded | u64::from(wants_time) << 22
        ),
    });
}
