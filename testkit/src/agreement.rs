//! Holding simval against the oracle.

use simval_consensus::{Options, Verdict, verify_transaction};
use simval_oracle::Findings;

use crate::Case;

/// Asserts that both give each input the same result, roots, cost and cells, batched or not. Returns the results.
pub fn assert_agreement(case: &Case) -> Vec<&'static str> {
    let answers = simval_oracle::verify(&case.transaction, &case.spent, true);
    let [batched, alone] = [true, false].map(|batching| {
        let mut options = Options::default();
        (options.batching, options.roots) = (batching, true);
        verify_transaction(&case.transaction, &case.spent, &options)
            .expect("a case has all its spent outputs")
    });
    assert_eq!(batched, alone, "batching changed a verdict of {}", case.record());
    for (index, (verdict, answer)) in batched.iter().zip(&answers).enumerate() {
        assert_eq!(verdict.name(), answer.name, "input {index} of {}", case.record());
        if let Verdict::Valid(report) = verdict {
            let (ihr, amr) = report.ihr.zip(report.amr).expect("roots were asked for");
            let findings = Findings {
                cost: report.cost.0,
                cells: report.cells.0,
                cmr: report.cmr.to_bytes(),
                ihr: ihr.to_bytes(),
                amr: amr.to_bytes(),
            };
            assert_eq!(
                (findings, report.budget.to_wu()),
                (answer.findings, answer.budget),
                "input {index} of {}",
                case.record()
            );
        }
    }
    answers.iter().map(|answer| answer.name).collect()
}
