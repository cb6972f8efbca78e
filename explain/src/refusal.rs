//! The evidence for a program that is refused before it runs.

use simval_bitmachine::{Claim, Scratch, Setting, Stage};
use simval_consensus::{Chain, OutOfMemory, ProgramError, Spend};
use simval_language::{Decoded, Failure, NodeId, Typed};

use crate::{Explanation, Padding, Topic, chains, cost, show};

pub(crate) fn examine(
    found: &mut Explanation,
    chain: Chain,
    spend: &Spend,
    error: &ProgramError,
) -> Result<(), OutOfMemory> {
    let claim = Claim::unchecked(spend.program().unwrap_or_default(), &[]);
    let mut decodes = false;
    let at_stage = |stage: Stage| match stage {
        Stage::Decoded(program) => {
            decodes = true;
            if let ProgramError::TypeClash { node } | ProgramError::InfiniteType { node } = *error {
                of_untyped(found, program, node);
            }
            Ok(None)
        }
        Stage::Typed(program) => of_typed(found, chain, spend, program, error).map(Some),
        _ => Ok(Some(())),
    };
    let jets = chain.jets()?;
    if let Err(Failure::OutOfMemory(error)) =
        Scratch::with(|scratch| scratch.process(&claim, Setting::Table(jets), at_stage))
    {
        return Err(error);
    }
    if decodes && !matches!(error, ProgramError::Cmr { .. }) {
        return Ok(());
    }
    if let Some(other) = chains::where_cmr_fits(chain, claim.program, spend.committed_cmr()) {
        let (other, own) = (chains::name(other), chains::name(chain));
        found.add(
            Topic::Hint,
            format!("The leaf holds this program's CMR on {other}, where jets have other roots."),
        );
        found.advise(format!(
            "This leaf cannot be spent on {own}. `simval inspect` moves a compiler's program onto {own}'s jets, and gives the address for it."
        ));
    } else if let Some(hint) = chains::unknown_jet_hint(chain, error) {
        found.add(Topic::Hint, hint);
    }
    Ok(())
}

fn of_untyped(found: &mut Explanation, program: &mut Decoded, node: NodeId) {
    found.add(Topic::Node, show::numbered_node(program, node));
    for (child, [source, target]) in program.sketch_child_types(node).unwrap_or_default() {
        found.add(Topic::Child, format!("{} : {source} → {target}", show::numbered_node(program, child)));
    }
}

fn of_typed(
    found: &mut Explanation,
    chain: Chain,
    spend: &Spend,
    program: &mut Typed,
    error: &ProgramError,
) -> Result<(), OutOfMemory> {
    let mut add = |topic, node| {
        found.add(topic, format!("{} : {}", show::numbered_node(program, node), show::arrow(program, node)));
    };
    match *error {
        ProgramError::Unshared { first, second } => {
            [first, second].into_iter().for_each(|twin| add(Topic::Twin, twin))
        }
        ProgramError::NotProgram { node }
        | ProgramError::WitnessEof { node, .. }
        | ProgramError::WitnessTooLarge { node, .. } => add(Topic::Node, node),
        ProgramError::OverBudget { cost, .. } | ProgramError::Overweight { cost, .. } => {
            let padding = Padding::needed(chain, spend, cost);
            (found.padding, found.advice) = (Some(padding), Some(padding.advice()));
            cost::account(found, program)?;
        }
        _ => {}
    }
    Ok(())
}
