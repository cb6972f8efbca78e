//! Takes a spend through the stages once more, to look around where its verdict fell. It never changes that verdict.

use serde::Serialize;
use simval_bitmachine::{Machine, Side};
use simval_consensus::{ProgramError, RunError, Spend, SpendError, Verdict};
use simval_jets::Context;
use simval_language::{Bounded, CostWindow, Node, NodeId, Workspace};
use simval_primitives::{InputEnv, TapLeaf, TransactionEnv};

use super::advice::rule_and_advice;
use super::padding::Padding;
use super::profile::{self, Share};
use super::watcher::Watcher;
use crate::show;

const UNUSED_BRANCHES_MAX: usize = 20;

#[derive(Serialize)]
pub(super) struct Fact {
    pub(super) label: &'static str,
    pub(super) text: String,
}

#[derive(Default, Serialize)]
pub(super) struct Findings {
    pub(super) rule: Option<&'static str>,
    pub(super) evidence: Vec<Fact>,
    pub(super) advice: Option<String>,
    padding: Option<Padding>,
    pub(super) cost_shares: Vec<Share>,
    pub(super) trace: Vec<String>,
}

impl Findings {
    pub(super) fn gather(
        env: &TransactionEnv,
        index: usize,
        spend: &Spend,
        verdict: &Verdict,
        traces: bool,
    ) -> Self {
        let mut findings = Self::default();
        if let Verdict::Invalid(error) = verdict {
            let (rule, advice) = rule_and_advice(error);
            (findings.rule, findings.advice) = (Some(rule), Some(advice.into()));
        }
        // Each of these stops where the spend did, with what it has found by then.
        match verdict {
            Verdict::Invalid(SpendError::Program(error)) => findings.of_program(spend, error),
            Verdict::Invalid(SpendError::Run(error)) => {
                findings.of_run(env, index, spend, Some(error), traces)
            }
            Verdict::Valid(_) => findings.of_run(env, index, spend, None, traces),
            _ => None,
        };
        findings
    }

    fn add(&mut self, label: &'static str, text: String) {
        self.evidence.push(Fact { label, text });
    }

    fn of_program(&mut self, spend: &Spend, error: &ProgramError) -> Option<()> {
        if let ProgramError::OverBudget { cost, .. } | ProgramError::Overweight { cost, .. } = error {
            let padding = Padding::needed(spend, *cost);
            (self.padding, self.advice) = (Some(padding), Some(padding.advice()));
        }
        if let Some(hint) = show::liquid_hint(error) {
            self.add("hint", hint.into());
        }
        let mut workspace = Workspace::default();
        let mut program = workspace.decode(spend.program()?, simval_jets::bitcoin::jets()).ok()?;
        let (label, nodes) = match *error {
            ProgramError::TypeClash { node } | ProgramError::InfiniteType { node } => {
                self.add("node", show::numbered_node(&program, node));
                for (child, [source, target]) in program.sketch_child_types(node).ok()? {
                    self.add(
                        "child",
                        format!("{} : {source} → {target}", show::numbered_node(&program, child)),
                    );
                }
                return Some(());
            }
            ProgramError::Unshared { first, second } => ("twin", vec![first, second]),
            ProgramError::NotProgram { node }
            | ProgramError::WitnessEof { node, .. }
            | ProgramError::WitnessTooLarge { node, .. } => ("node", vec![node]),
            _ => return None,
        };
        let program = program.infer_types().ok()?;
        for node in nodes {
            let [source, target] =
                [program.arrow(node).source, program.arrow(node).target].map(|ty| program.types().sketch(ty));
            self.add(label, format!("{} : {source} → {target}", show::numbered_node(&program, node)));
        }
        Some(())
    }

    fn of_run(
        &mut self,
        env: &TransactionEnv,
        index: usize,
        spend: &Spend,
        error: Option<&RunError>,
        traces: bool,
    ) -> Option<()> {
        let mut workspace = Workspace::default();
        let mut typed =
            workspace.decode(spend.program()?, simval_jets::bitcoin::jets()).ok()?.infer_types().ok()?;
        if error.is_none() {
            let costs = typed.compute_node_costs().ok()?;
            self.cost_shares = profile::shares(&typed, &costs);
            if !traces {
                return Some(());
            }
        }
        let program = typed
            .read_witness(spend.witness_data()?)
            .ok()?
            .check_sharing()
            .ok()?
            .check_bounds(CostWindow::WIDEST)
            .ok()?;
        let env = InputEnv::new(
            env,
            index as u32,
            TapLeaf::new(spend.control_block(), &spend.committed_cmr().to_bytes())?,
        );
        let mut watcher = Watcher::new(&program, traces);
        // The run ends as the verdict already says.
        let _ = Machine::default().observe(&program, &mut Context::new(&env).ok()?, &mut watcher);
        match error {
            Some(&RunError::Jet { node, jet }) => {
                self.of_jet(&program, node, jet, watcher.failed_input.as_deref().unwrap_or_default())
            }
            Some(RunError::Assertion { pruned, .. }) => self.add("pruned", pruned.to_string()),
            Some(_) => self.of_unused_branches(&program, &watcher.sides),
            None => {}
        }
        if matches!(error, Some(RunError::Jet { .. } | RunError::Assertion { .. })) {
            self.add("path", watcher.path());
        }
        self.trace = watcher.into_trace();
        Some(())
    }

    fn of_jet(&mut self, program: &Bounded, node: NodeId, jet: &str, input: &[bool]) {
        let (types, source) = (program.types(), program.arrow(node).source);
        let cell = |at: usize| input.get(at) == Some(&true);
        self.add("jet", jet.into());
        self.add("arguments", format!("{} : {}", show::value(types, source, cell), types.sketch(source)));
        let message_bits = match jet {
            "bip_0340_verify" => 256,
            "check_sig_verify" => 512,
            _ => return,
        };
        for (label, start, len) in
            [("key", 0, 256), ("message", 256, message_bits), ("signature", 256 + message_bits, 512)]
        {
            self.add(label, show::word(len, |at| cell(start + at)));
        }
        self.advice = Some("Sign this message with this key. The message usually changes with the transaction and its spent outputs.".into());
    }

    fn of_unused_branches(&mut self, program: &Bounded, sides: &[[bool; 2]]) {
        let mut unused =
            program.nodes().iter().zip(sides).enumerate().rev().filter_map(|(index, entry)| match entry {
                (&Node::Case(_, t), [true, false]) => Some((index, Side::Right, t)),
                (&Node::Case(s, _), [false, true]) => Some((index, Side::Left, s)),
                _ => None,
            });
        for (case, side, branch) in unused.by_ref().take(UNUSED_BRANCHES_MAX) {
            self.add(
                "unused",
                format!("the {side} branch of node {case}: {}", show::numbered_node(program, branch)),
            );
        }
        if let more @ 1.. = unused.count() {
            self.add("unused", format!("… and {more} more branches"));
        }
    }
}
