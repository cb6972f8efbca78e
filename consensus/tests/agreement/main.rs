//! simval beside libsimplicity, and the promises of the library's entry points.

mod batches;
mod blocks;
mod boundaries;
mod bytes;
mod jets;
mod limits;
#[cfg(feature = "liquid")]
mod liquid_entry_points;
#[cfg(feature = "liquid")]
mod liquid_jets;
#[cfg(feature = "liquid")]
mod liquid_spends;
mod options;
mod policy;
mod programs;
#[cfg(feature = "liquid")]
mod shared_liquid;

/// The records of a file of the shared vectors.
fn shared_records(name: &str) -> Vec<serde_json::Value> {
    let folder = std::env::var("SIMVAL_SHARED").expect("SIMVAL_SHARED names the shared folder");
    let file = std::fs::File::open(format!("{folder}/vectors/{name}.jsonl.gz")).unwrap();
    let text = std::io::read_to_string(flate2::read::GzDecoder::new(file)).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// How many times the usual number of seeds to try.
fn effort() -> u64 {
    std::env::var("SIMVAL_TEST_EFFORT")
        .map_or(1, |effort| effort.parse().expect("SIMVAL_TEST_EFFORT is a number"))
}
