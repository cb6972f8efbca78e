//! Holding simval against the oracle.

use bitcoin::hex::DisplayHex;
use simval_consensus::{Options, SpendError, Spending, Verdict};
use simval_language::{Bounds, Failure, ProgramError, Workspace};
use simval_oracle::{Answer, Findings, Stage};

use crate::assembler::Program;
use crate::liquid;
use crate::spends::Case;
use crate::table::Table;

/// Asserts that both give each input the same result, roots, cost and cells, batched or not. Returns the results.
pub fn assert_agreement(case: &Case) -> Vec<&'static str> {
    let answers = simval_oracle::verify(&case.transaction, &case.spent, true);
    assert_answers(case.spending(), &answers, || case.record())
}

impl liquid::Case {
    /// See [`assert_agreement`].
    pub fn assert_agreement(&self) -> Vec<&'static str> {
        assert_answers(self.serialised().spending(), &self.judge().verify(true), || self.record())
    }
}

fn assert_answers(
    spending: Spending,
    answers: &[Answer],
    record: impl Fn() -> serde_json::Value,
) -> Vec<&'static str> {
    let [batched, alone] = [true, false].map(|batching| {
        let mut options = Options::default();
        (options.batching, options.roots) = (batching, true);
        spending.verify(&options).expect("there is memory")
    });
    assert_eq!(batched.len(), answers.len());
    assert_eq!(batched, alone, "batching changed a verdict of {}", record());
    for (index, (verdict, answer)) in batched.iter().zip(answers).enumerate() {
        assert_eq!(verdict.name(), answer.name, "input {index} of {}", record());
        match verdict {
            Verdict::Invalid(SpendError::Program(error)) => {
                assert_eq!(simval_oracle::name(error.code()), answer.name)
            }
            Verdict::Invalid(SpendError::Run(error)) => {
                assert_eq!(simval_oracle::name(error.code()), answer.name)
            }
            _ => {}
        }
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
                record()
            );
        }
    }
    answers.iter().map(|answer| answer.name).collect()
}

/// Asserts that both come to the same error before the limits on cost and memory, or else to the same roots, cost and
/// cells. So it also compares the figures of programs that are too dear to run, or whose run fails.
pub fn assert_analysis_agreement(
    program: &Program,
    workspace: &mut Workspace,
) -> Result<Bounds, ProgramError> {
    Table::Bitcoin.assert_analysis_agreement(program, workspace)
}

impl Table {
    /// See [`assert_analysis_agreement`].
    pub fn assert_analysis_agreement(
        self,
        program: &Program,
        workspace: &mut Workspace,
    ) -> Result<Bounds, ProgramError> {
        let mut found = Findings::default();
        let ours = workspace.decode(&program.code, self.jets()).and_then(|decoded| {
            found.cmr = decoded.cmr().to_bytes();
            let mut typed = decoded.infer_types()?;
            let bounds = typed.compute_bounds()?;
            let mut shared = typed.read_witness(&program.witness)?.check_sharing()?;
            (found.ihr, found.amr) = (shared.compute_ihr()?.to_bytes(), shared.compute_amr()?.to_bytes());
            (found.cost, found.cells) = (bounds.cost.0, bounds.cells.0);
            Ok(bounds)
        });
        let ours = ours.map_err(|failure| match failure {
            Failure::Invalid(error) => error,
            undecided => panic!("{undecided}"),
        });
        let (name, mut findings) = self.analyse(&program.code, &program.witness, Stage::Bound, true);
        // The oracle has a CMR before it looks at the end of the last byte.
        if matches!(name, "BITSTREAM_TRAILING_BYTES" | "BITSTREAM_ILLEGAL_PADDING") {
            findings.cmr = [0; 32];
        }
        assert_eq!(
            (ours.as_ref().map_or_else(ProgramError::name, |_| "OK"), found),
            (name, findings),
            "the program {} with the witness {}",
            program.code.as_hex(),
            program.witness.as_hex()
        );
        ours
    }
}
