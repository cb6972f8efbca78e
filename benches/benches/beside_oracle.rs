//! Every contest under criterion: `cargo bench -p simval-benches`.

use criterion::{Criterion, SamplingMode};

fn main() {
    simval_benches::use_one_thread();
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    for (name, [ours, theirs], contests) in simval_benches::GROUPS {
        let mut group = criterion.benchmark_group(name);
        group.sampling_mode(SamplingMode::Flat);
        for contest in contests() {
            group.bench_function(format!("{}/{ours}", contest.name), |bencher| bencher.iter(&contest.ours));
            group.bench_function(format!("{}/{theirs}", contest.name), |bencher| {
                bencher.iter(&contest.theirs)
            });
        }
    }
    criterion.final_summary();
}
